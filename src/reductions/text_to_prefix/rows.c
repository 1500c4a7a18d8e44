/* An anchor serves the buckets whose X it matches: those of its context's node and of that one's ancestors.
 * The buckets of one node take disjoint ranges of anchors, so at any time a node has at most one that is
 * open, and that gets its suffixes in order. A suffix therefore costs one step up the tree, and no lookup. */
#include "reductions/text_to_prefix/rows.h"

#include "reductions/text_to_prefix/parts/anchor_reader.h"
#include "reductions/text_to_prefix/stages/ends.h"
#include "reductions/text_to_prefix/stages/outcomes.h"
#include "reductions/text_to_prefix/stages/sorting.h"

enum { CHUNK = SAPQ_ANCHOR_BATCH, MOST_ROWS = 512, LONGEST_PATH = 64 };

/* A node, with the ranks that its open bucket has left. */
typedef struct outlet {
    uint64_t next, end;
    uint32_t parent, length, bucket;
} outlet_t;

struct sapq_row_source {
    sapq_account_t *account;
    sapq_survey_t survey;
    sapq_anchors_t anchors;
    sapq_runs_t runs;
    sapq_ends_t ends;
    sapq_outcomes_t outcomes;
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
            source->edges[edge] = sapq_row_of_text(scan->text, rank++, edges[edge].value, bucket);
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
    SAPQ_TRY(sapq_survey_text(&source->survey, build, kind, text));
    SAPQ_TRY(sapq_sort_text(build, &source->survey, &source->anchors, &source->runs, NULL));
    sapq_build_phase(build, "rows");
    source->outlets = sapq_alloc(build->account, source->survey.contexts.count, sizeof *source->outlets);
    if (!source->outlets) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_ends_sort(&source->ends, build->account, &source->survey.scan, false));
    SAPQ_TRY(sapq_outcomes_init(&source->outcomes, build->account, &source->survey));
    return place_buckets(source);
}

void sapq_rows_free(sapq_row_source_t *source) {
    if (source) sapq_account_destroy(source->account);
}

uint64_t sapq_rows_lanes(const sapq_row_source_t *source) {
    return source->survey.scan.buckets.keys.count;
}

uint64_t sapq_lane_of(const sapq_row_source_t *source, uint64_t position) {
    return sapq_bucket_at(&source->survey.scan, position);
}

static void open_bucket(const sapq_row_source_t *source, uint64_t bucket) {
    const sapq_scan_t *scan = &source->survey.scan;
    outlet_t *outlet = &source->outlets[sapq_context_node(&source->survey.contexts, scan, bucket)];
    outlet->bucket = (uint32_t)bucket;
    outlet->next = sapq_slot(source->starts, bucket);
    outlet->end = outlet->next + sapq_slot(scan->sizes, bucket);
}

static void open_first_buckets(const sapq_row_source_t *source) {
    const sapq_scan_t *scan = &source->survey.scan;
    const sapq_context_tree_t *tree = &source->survey.contexts;
    for (uint64_t node = 0; node < tree->count; node++)
        source->outlets[node] = (outlet_t){0, 0, tree->nodes[node].parent, tree->nodes[node].length, 0};
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket) && sapq_end_of(&source->ends, bucket) == 0)
            open_bucket(source, bucket);
    }
}

/* The symbols before an anchor near the start, as a number. The one before the text is its last. */
static uint64_t symbols_round_start(const sapq_text_t *text, uint64_t anchor) {
    const uint32_t known = (uint32_t)anchor * text->bits;
    return (uint64_t)sapq_text_at(text, text->length - 1) << known | sapq_bits_read(text->words, 0, known);
}

/* Sets symbols[i] to the reach and one more before each anchor, as a number, and finds its node. */
static inline void read_contexts(const sapq_row_source_t *source, const sapq_anchor_reader_t *chunk,
                                 uint64_t *symbols, uint32_t *nodes) {
    const sapq_scan_t *scan = &source->survey.scan;
    const uint32_t reach = scan->reach, bits = scan->text->bits, shift = 64 - (reach + 1) * bits;
    uint64_t windows[CHUNK], strings[CHUNK], near_start = 0;
    for (uint64_t at = 0; at < CHUNK; at++) {
        symbols[at] = chunk->windows[at] >> shift;
        windows[at] = chunk->windows[at] << bits;
        near_start |= chunk->positions[at] - reach - 1;
    }
    for (uint64_t at = 0; near_start >> 63 && at < chunk->count; at++) {
        if (chunk->positions[at] > reach) continue;
        symbols[at] = symbols_round_start(scan->text, chunk->positions[at]);
        windows[at] = symbols[at] << shift << bits;
    }
    sapq_outcomes_find(&source->outcomes, windows, chunk->count, nodes, strings);
    for (uint64_t at = 0; near_start >> 63 && at < chunk->count; at++) {
        while (source->outlets[nodes[at]].length > chunk->positions[at])
            nodes[at] = source->outlets[nodes[at]].parent;
    }
}

/* Writes the rows of one anchor from `row` on, and returns their end. */
static inline sapq_row_t *climb(outlet_t *outlets, uint32_t node, uint64_t position, uint64_t symbols,
                                uint32_t bits, sapq_row_t *row) {
    for (outlet_t *outlet = outlets + node;; outlet = outlets + outlet->parent) {
        const uint64_t rank = outlet->next, is_open = rank < outlet->end, length = outlet->length;
        outlet->next = rank + is_open;
        *row = (sapq_row_t){rank, position - length,
                            (uint32_t)(symbols >> (length * bits)) & ((1U << bits) - 1), outlet->bucket};
        row += is_open;
        if (length == 0) return row;
    }
}

static void give_anchored(const sapq_row_source_t *source, stream_t *stream) {
    const uint32_t bits = stream->text->bits;
    sapq_ends_t ends = source->ends;
    sapq_anchor_reader_t chunk;
    sapq_anchor_reader_open(&chunk, stream->text, source->anchors.positions,
                            (sapq_stretch_t){0, source->anchors.count}, source->survey.scan.reach + 1);
    open_first_buckets(source);
    while (sapq_anchor_reader_next(&chunk)) {
        uint64_t symbols[CHUNK];
        uint32_t nodes[CHUNK];
        read_contexts(source, &chunk, symbols, nodes);
        const bool opens = sapq_anchor_word(&chunk, chunk.count - 1) > ends.last_before;
        for (uint64_t at = 0; at < chunk.count; at++) {
            while (opens && sapq_anchor_word(&chunk, at) > ends.last_before)
                open_bucket(source, sapq_ends_take(&ends));
            stream->count = (uint64_t)(climb(source->outlets, nodes[at], chunk.positions[at], symbols[at],
                                             bits, stream->rows + stream->count) -
                                       stream->rows);
            if (stream->count >= MOST_ROWS) flush(stream);
        }
    }
}

/* Where the next suffix of a run goes. */
typedef struct run_writer {
    const sapq_text_t *text;
    sapq_row_t *rows;
    uint64_t bucket, first_rank;
    uint64_t at, step;
} run_writer_t;

static bool add_periodic(void *user, uint64_t position) {
    run_writer_t *writer = user;
    writer->rows[writer->at] =
        sapq_row_of_text(writer->text, writer->first_rank + writer->at, position, writer->bucket);
    writer->at += writer->step;
    return true;
}

/* A side is reported as it is stored, which for the rising one is backwards. */
static void give_periodic(const sapq_row_source_t *source, stream_t *stream) {
    const sapq_scan_t *scan = &source->survey.scan;
    const sapq_periodic_bucket_t *periodic = source->runs.buckets;
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (!sapq_has_runs(scan, bucket)) continue;
        for (uint64_t begin = 0, end = 0; begin < sapq_bucket_size(periodic); begin = end) {
            const bool rises = begin >= periodic->side[0].size;
            end = sapq_lesser(begin + MOST_ROWS, rises ? sapq_bucket_size(periodic) : periodic->side[0].size);
            run_writer_t writer = {stream->text,
                                   stream->rows,
                                   bucket,
                                   sapq_slot(source->starts, bucket) + begin,
                                   rises ? end - begin - 1 : 0,
                                   rises ? UINT64_MAX : 1};
            sapq_runs_report(&source->runs, periodic, begin, end, add_periodic, &writer);
            stream->take(stream->user, stream->rows, end - begin);
        }
        periodic++;
    }
}

void sapq_rows_give(const sapq_row_source_t *source, sapq_take_rows_t take, void *user) {
    stream_t stream = {.text = source->survey.scan.text, .take = take, .user = user};
    take(user, source->edges, source->survey.scan.edge_count);
    give_anchored(source, &stream);
    flush(&stream);
    give_periodic(source, &stream);
}
