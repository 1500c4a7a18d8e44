/* An anchor serves the buckets whose X it matches: those of its context's node and of that one's ancestors.
 * The buckets of one node take disjoint ranges of anchors, so at any time a node has at most one that is
 * open, and that gets its suffixes in order. A suffix therefore costs one step up the tree, and no lookup. */
#include "reductions/text_to_prefix/rows.h"

#include "reductions/text_to_prefix/stages/ends.h"
#include "reductions/text_to_prefix/stages/sorting.h"

enum { CHUNK = SAPQ_WORDS_AT_ONCE, MOST_ROWS = 1024, LONGEST_PATH = 64 };

/* A node, with the ranks that its open bucket has left. */
typedef struct outlet {
    uint64_t next, end;
    uint32_t parent, length;
} outlet_t;

struct sapq_row_source {
    sapq_account_t *account;
    sapq_survey_t survey;
    sapq_anchors_t anchors;
    sapq_runs_t runs;
    sapq_ends_t ends;
    sapq_slots_t starts; /* by bucket: its first rank, past its edge suffixes */
    sapq_row_t edges[SAPQ_MOST_EDGES];
    outlet_t *outlets;
};

/* Rows on their way to the taker. */
typedef struct stream {
    const sapq_text_t *text;
    sapq_take_rows_t take;
    void *user;
    uint64_t count;
    uint64_t rank, step; /* of the next suffix in a run, and from one to the next */
    sapq_row_t rows[MOST_ROWS + LONGEST_PATH];
} stream_t;

static void flush(stream_t *stream) {
    stream->take(stream->user, stream->rows, stream->count);
    stream->count = 0;
}

/* All edge suffixes are at the text's end. Each is a prefix of the longer ones in its bucket. */
static sapq_status_t place_buckets(sapq_row_source_t *source) {
    const sapq_scan_t *scan = &source->survey.scan;
    sapq_pair_t edges[SAPQ_MOST_EDGES];
    for (uint64_t at = 0; at < scan->edge_count; at++) {
        const uint64_t position = scan->edges[scan->edge_count - 1 - at];
        edges[at] = (sapq_pair_t){sapq_bucket_at(scan, position), position};
    }
    SAPQ_TRY(sapq_sort_pairs(scan->scratch, edges, scan->edge_count));
    SAPQ_TRY(sapq_slots_init(&source->starts, scan->scratch, scan->buckets.keys.count, scan->text->length));
    for (uint64_t bucket = 0, rank = 0, edge = 0; bucket < scan->buckets.keys.count; bucket++) {
        for (; edge < scan->edge_count && edges[edge].key == bucket; edge++)
            source->edges[edge] = sapq_row_of_text(scan->text, rank++, edges[edge].value);
        sapq_slot_set(source->starts, bucket, rank);
        rank += sapq_slot(scan->sizes, bucket);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_rows_prepare(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                sapq_row_source_t **out) {
    sapq_row_source_t *source = *out = sapq_alloc(build->account, 1, sizeof *source);
    if (!source) return SAPQ_ERR_MEMORY;
    source->account = build->account;
    sapq_build_phase(build, "scan");
    SAPQ_TRY(sapq_survey_text(&source->survey, build, kind, text));
    SAPQ_TRY(sapq_sort_text(build, &source->survey, &source->anchors, &source->runs, NULL));
    sapq_build_phase(build, "rows");
    source->outlets = sapq_alloc(build->account, source->survey.contexts.count, sizeof *source->outlets);
    if (!source->outlets) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_ends_sort(&source->ends, build->account, &source->survey.scan, false));
    return place_buckets(source);
}

void sapq_rows_free(sapq_row_source_t *source) {
    if (source) sapq_account_destroy(source->account);
}

static void open_bucket(const sapq_row_source_t *source, uint64_t bucket) {
    const sapq_scan_t *scan = &source->survey.scan;
    outlet_t *outlet = &source->outlets[sapq_context_node(&source->survey.contexts, scan, bucket)];
    outlet->next = sapq_slot(source->starts, bucket);
    outlet->end = outlet->next + sapq_slot(scan->sizes, bucket);
}

static void open_first_buckets(const sapq_row_source_t *source) {
    const sapq_scan_t *scan = &source->survey.scan;
    const sapq_context_tree_t *tree = &source->survey.contexts;
    for (uint64_t node = 0; node < tree->count; node++)
        source->outlets[node] = (outlet_t){0, 0, tree->nodes[node].parent, tree->nodes[node].length};
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket) && sapq_end_of(&source->ends, bucket) == 0)
            open_bucket(source, bucket);
    }
}

/* As sapq_context_at, going on from the text's end where its start is near. */
static inline uint64_t cyclic_context(const sapq_text_t *text, uint32_t length, uint64_t anchor) {
    if (anchor >= length) return sapq_context_at(text, length, anchor);
    const uint32_t known = (uint32_t)anchor;
    return sapq_context_at(text, known, anchor) |
           sapq_shift_left(sapq_text_at(text, text->length - 1), 64 - (known + 1) * text->bits);
}

/* A chunk of anchors, with one more symbol of context than any X has. */
typedef struct chunk {
    uint64_t positions[CHUNK], contexts[CHUNK], first_words[CHUNK];
    uint32_t parts[CHUNK];
} chunk_t;

static inline void read_chunk(const sapq_row_source_t *source, uint64_t first, uint64_t count,
                              chunk_t *chunk) {
    const sapq_text_t text = *source->survey.scan.text;
    const sapq_ints_t positions = source->anchors.positions;
    const uint32_t length = source->survey.scan.reach + 1;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t position = chunk->positions[at] = sapq_int(positions, first + at);
        chunk->contexts[at] = cyclic_context(&text, length, position);
        chunk->first_words[at] = sapq_bits_window(text.words, position * text.bits);
    }
    sapq_parts_of(&source->survey.contexts.parts, chunk->contexts, count, chunk->parts);
}

static void give_anchored(const sapq_row_source_t *source, stream_t *stream) {
    outlet_t *const outlets = source->outlets;
    const uint32_t bits = stream->text->bits, *stops = source->survey.contexts.stops;
    sapq_ends_t ends = source->ends;
    chunk_t chunk = {0};
    open_first_buckets(source);
    for (uint64_t first = 0; first < source->anchors.count; first += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, source->anchors.count - first);
        read_chunk(source, first, count, &chunk);
        for (uint64_t at = 0; at < count; at++) {
            /* Here, and not as the chunk is read, there is work to do while it loads. */
            sapq_prefetch_around(stream->text, source->survey.scan.reach + 1,
                                 sapq_int(source->anchors.positions,
                                          sapq_lesser(first + at + CHUNK, source->anchors.count - 1)));
            while (chunk.first_words[at] > ends.last_before)
                open_bucket(source, sapq_ends_take(&ends));
            const uint64_t position = chunk.positions[at], context = chunk.contexts[at];
            outlet_t *outlet = &outlets[stops[chunk.parts[at]]];
            while (outlet->length > position)
                outlet = &outlets[outlet->parent];
            sapq_row_t *row = stream->rows + stream->count;
            for (;; outlet = &outlets[outlet->parent]) {
                const uint64_t rank = outlet->next, is_open = rank < outlet->end;
                outlet->next = rank + is_open;
                *row = sapq_row(rank, position - outlet->length,
                                context << (outlet->length * bits) >> (64 - bits));
                row += is_open;
                if (outlet == outlets) break;
            }
            stream->count = (uint64_t)(row - stream->rows);
            if (stream->count >= MOST_ROWS) flush(stream);
        }
    }
}

static bool add_periodic(void *user, uint64_t position) {
    stream_t *stream = user;
    stream->rows[stream->count++] = sapq_row_of_text(stream->text, stream->rank, position);
    stream->rank += stream->step;
    if (stream->count >= MOST_ROWS) flush(stream);
    return true;
}

/* A side is reported as it is stored, which for the rising one is from the bucket's end. */
static void give_periodic(const sapq_row_source_t *source, stream_t *stream) {
    const sapq_scan_t *scan = &source->survey.scan;
    const sapq_periodic_bucket_t *periodic = source->runs.buckets;
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (!sapq_has_runs(scan, bucket)) continue;
        const uint64_t falling = periodic->side[0].size, size = sapq_bucket_size(periodic);
        stream->rank = sapq_slot(source->starts, bucket);
        stream->step = 1;
        sapq_runs_report(&source->runs, periodic, 0, falling, add_periodic, stream);
        stream->rank = sapq_slot(source->starts, bucket) + size - 1;
        stream->step = UINT64_MAX;
        sapq_runs_report(&source->runs, periodic++, falling, size, add_periodic, stream);
    }
}

void sapq_rows_give(const sapq_row_source_t *source, sapq_take_rows_t take, void *user) {
    stream_t stream = {.text = source->survey.scan.text, .take = take, .user = user};
    take(user, source->edges, source->survey.scan.edge_count);
    give_anchored(source, &stream);
    give_periodic(source, &stream);
    flush(&stream);
}
