/* While the pass merges the anchors with the buckets' ends, a tree of counters sums, for any subtree of
 * contexts, the anchors so far. */
#include "reductions/text_to_prefix/stages/contexts.h"

#include "bits/batch.h"
#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/parts/anchor_reader.h"
#include "reductions/text_to_prefix/stages/ends.h"
#include "reductions/text_to_prefix/stages/outcomes.h"

enum { CHUNK = SAPQ_ANCHOR_BATCH, FAN_BITS = 6, FAN_OUT = 1 << FAN_BITS, MOST_LEVELS = 6 };

/* A level of counters costs an anchor about as much as summing this many costs an end. */
enum { SUMMED_A_LEVEL = 32 };

typedef struct counters {
    uint32_t *level[MOST_LEVELS]; /* level l counts by node >> (l * FAN_BITS) */
    uint32_t levels;
} counters_t;

/* One share of the anchors. It counts matches from its own start, and the earlier shares' are added
 * afterwards. */
typedef struct gatherer {
    sapq_contexts_t *contexts;
    const sapq_ordered_t *ordered;
    counters_t counters;
    sapq_ends_t ends[2]; /* lower, upper */
    const sapq_anchors_t *anchors;
    const uint64_t *anchors_below;
    sapq_outcomes_t outcomes;
    uint64_t first_end; /* the first of its lower ends */
    bool has_edge[SAPQ_MOST_EDGES];
} gatherer_t;

static sapq_status_t make_counters(counters_t *counters, sapq_account_t *scratch,
                                   const sapq_ordered_t *ordered) {
    const uint64_t widest =
        sapq_greater(FAN_OUT, SUMMED_A_LEVEL * ordered->scan->anchor_count / (ordered->scan->occupied + 1));
    for (uint64_t size = ordered->tree.count;; size >>= FAN_BITS) {
        counters->level[counters->levels] = sapq_alloc(scratch, size + 1, sizeof(uint32_t));
        if (!counters->level[counters->levels++]) return SAPQ_ERR_MEMORY;
        if (size <= widest) return SAPQ_OK;
    }
}

static inline void count_nodes(const counters_t *counters, const uint32_t *nodes, uint64_t count) {
    for (uint32_t level = 0; level < counters->levels; level++) {
        uint32_t *counts = counters->level[level];
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++)
            counts[(uint64_t)nodes[at] >> (level * FAN_BITS)]++;
    }
}

static inline uint32_t sum_of(const uint32_t *counts, uint64_t begin, uint64_t end) {
    uint32_t sum = 0;
    for (uint64_t at = begin; at < end; at++)
        sum += counts[at];
    return sum;
}

/* The matches of the bucket's X among the anchors that were counted, and then among nodes[0, count). */
static uint64_t count_matches(const gatherer_t *gatherer, uint64_t bucket, const uint32_t *nodes,
                              uint64_t count) {
    const counters_t *counters = &gatherer->counters;
    const sapq_context_tree_t *tree = &gatherer->ordered->tree;
    uint64_t begin = sapq_context_node(tree, gatherer->ordered->scan, bucket), end = tree->nodes[begin].end,
             sum = 0;
    for (uint64_t at = 0; at < count; at++)
        sum += nodes[at] - (uint32_t)begin < (uint32_t)(end - begin);
    for (uint32_t level = 0; begin < end; level++, begin >>= FAN_BITS, end >>= FAN_BITS) {
        const uint64_t whole_begin = (begin + FAN_OUT - 1) / FAN_OUT * FAN_OUT,
                       whole_end = end / FAN_OUT * FAN_OUT;
        if (level + 1 == counters->levels || whole_begin >= whole_end)
            return sum + sum_of(counters->level[level], begin, end);
        sum += sum_of(counters->level[level], begin, whole_begin) +
               sum_of(counters->level[level], whole_end, end);
        begin = whole_begin;
    }
    return sum;
}

/* Notes that the next end lies before anchor number `first` + `within` of the chunk that has `nodes`. */
static void reach_end(gatherer_t *gatherer, sapq_ends_t *ends, uint64_t first, const uint32_t *nodes,
                      uint64_t within) {
    sapq_contexts_t *contexts = gatherer->contexts;
    const uint64_t bucket = sapq_ends_take(ends);
    if (contexts->low)
        (ends->are_upper ? contexts->high : contexts->low)[bucket] = (uint32_t)(first + within);
    if (!ends->are_upper) contexts->base[bucket] = (uint32_t)count_matches(gatherer, bucket, nodes, within);
}

/* Sets the place of each edge suffix whose anchor would stand in [first, end) to the matches before that. */
static void place_edges(gatherer_t *gatherer, uint64_t first, uint64_t end, const uint32_t *nodes) {
    const uint64_t *anchors_below = gatherer->anchors_below;
    const sapq_scan_t *scan = gatherer->ordered->scan;
    for (uint64_t edge = 0; edge < scan->edge_count; edge++) {
        const uint64_t bucket = sapq_bucket_at(scan, scan->edges[edge]),
                       anchor = scan->edges[edge] + scan->buckets.offsets[bucket];
        if (anchor >= sapq_lesser(scan->reach, scan->text->length) || !sapq_is_anchored(scan, bucket) ||
            anchors_below[anchor] < first || anchors_below[anchor] >= end)
            continue;
        gatherer->contexts->edge_places[edge] =
            count_matches(gatherer, bucket, nodes, anchors_below[anchor] - first);
        gatherer->has_edge[edge] = true;
    }
}

/* The least of `anchors_below` from `first` on, which spares most chunks the search for edge suffixes. */
static uint64_t next_left_out(const uint64_t *anchors_below, uint32_t reach, uint64_t first) {
    uint64_t least = UINT64_MAX;
    for (uint32_t position = 0; position < reach; position++)
        least = anchors_below[position] >= first ? sapq_lesser(least, anchors_below[position]) : least;
    return least;
}

/* Moves past the ends that the anchors before `first` reach. */
static void skip_ends(gatherer_t *gatherer, uint64_t first) {
    const sapq_text_t *text = gatherer->ordered->scan->text;
    const uint64_t word =
        first == 0
            ? 0
            : sapq_bits_window(text->words, sapq_int(gatherer->anchors->positions, first - 1) * text->bits);
    for (sapq_ends_t *ends = gatherer->ends; ends < gatherer->ends + 2; ends++) {
        while (word > ends->last_before)
            sapq_ends_take(ends);
    }
    gatherer->first_end = gatherer->ends[0].next;
}

/* A chunk's strings fill whole words, so the shares write apart. */
static sapq_status_t pass_anchors(void *user, sapq_share_t share) {
    gatherer_t *gatherer = (gatherer_t *)user + share.number;
    const sapq_anchors_t *anchors = gatherer->anchors;
    const sapq_stretch_t stretch = sapq_stretch_of(share, anchors->count, CHUNK);
    const uint32_t reach = gatherer->ordered->scan->reach;
    const uint64_t *anchors_below = gatherer->anchors_below;
    uint64_t left_out = next_left_out(anchors_below, reach, stretch.begin), strings[CHUNK] = {0};
    uint32_t nodes[CHUNK] = {0};
    sapq_writer_t writer = {.next = (uint64_t *)gatherer->contexts->strings.words +
                                    stretch.begin * gatherer->ordered->tree.string_bits / 64};
    skip_ends(gatherer, stretch.begin);
    sapq_anchor_reader_t chunk;
    sapq_anchor_reader_open(&chunk, gatherer->ordered->scan->text, anchors->positions, stretch, reach);
    while (sapq_anchor_reader_next(&chunk)) {
        const uint64_t first = chunk.first, count = chunk.count,
                       last_word = sapq_anchor_word(&chunk, count - 1);
        sapq_outcomes_find(&gatherer->outcomes, chunk.windows, count, nodes, strings);
        sapq_write_numbers(&writer, strings, count, gatherer->ordered->tree.string_bits);
        const bool is_last = first + count == anchors->count;
        for (sapq_ends_t *ends = gatherer->ends; ends < gatherer->ends + 2; ends++) {
            for (uint64_t within = 0; is_last ? ends->next < ends->count : last_word > ends->last_before;) {
                while (within < count && sapq_anchor_word(&chunk, within) <= ends->last_before)
                    within++;
                reach_end(gatherer, ends, first, nodes, within);
            }
        }
        if (left_out < first + count + is_last) {
            place_edges(gatherer, first, first + count + is_last, nodes);
            left_out = next_left_out(anchors_below, reach, first + count);
        }
        count_nodes(&gatherer->counters, nodes, count);
    }
    if (writer.used > 0) sapq_writer_finish(&writer);
    return SAPQ_OK;
}

/* Adds to a share's matches those that `earlier` has counted, and then adds its counts to that. */
static void carry_over(const gatherer_t *earlier, const gatherer_t *later) {
    const sapq_scan_t *scan = earlier->ordered->scan;
    for (uint64_t end = later->first_end; end < later->ends[0].next; end++) {
        const uint64_t bucket = sapq_slot(later->ends[0].order, end);
        later->contexts->base[bucket] += (uint32_t)count_matches(earlier, bucket, NULL, 0);
    }
    for (uint64_t edge = 0; edge < scan->edge_count; edge++) {
        if (later->has_edge[edge])
            later->contexts->edge_places[edge] +=
                count_matches(earlier, sapq_bucket_at(scan, scan->edges[edge]), NULL, 0);
    }
    for (uint32_t level = 0; level < earlier->counters.levels; level++) {
        for (uint64_t at = 0; at <= earlier->ordered->tree.count >> (level * FAN_BITS); at++)
            earlier->counters.level[level][at] += later->counters.level[level][at];
    }
}

static sapq_status_t gather_in_shares(const gatherer_t *model, sapq_account_t *scratch) {
    const sapq_scan_t *scan = model->ordered->scan;
    gatherer_t *gatherers = sapq_alloc(scratch, scan->threads, sizeof *gatherers);
    if (!gatherers) return SAPQ_ERR_MEMORY;
    const gatherer_t *end = gatherers + scan->threads;
    for (gatherer_t *gatherer = gatherers; gatherer < end; gatherer++) {
        *gatherer = *model;
        SAPQ_TRY(make_counters(&gatherer->counters, scratch, model->ordered));
    }
    SAPQ_TRY(sapq_share_out(scan->threads, pass_anchors, gatherers));
    for (const gatherer_t *gatherer = gatherers + 1; gatherer < end; gatherer++)
        carry_over(gatherers, gatherer);
    for (const gatherer_t *gatherer = gatherers; gatherer < end; gatherer++) {
        for (uint64_t edge = 0; edge < scan->edge_count; edge++) {
            if (gatherer->has_edge[edge])
                model->contexts->edge_places[edge] -=
                    model->contexts->base[sapq_bucket_at(scan, scan->edges[edge])];
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_contexts_gather(sapq_contexts_t *contexts, const sapq_build_t *build,
                                   const sapq_ordered_t *ordered, const sapq_anchors_t *anchors) {
    const sapq_scan_t *scan = ordered->scan;
    const sapq_context_tree_t *tree = &ordered->tree;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "ends");
    gatherer_t model = {contexts, ordered, .ends[1].last_before = UINT64_MAX, .anchors = anchors,
                        .anchors_below = ordered->anchors_below};
    *contexts = (sapq_contexts_t){
        .strings = {sapq_stream_alloc(build->scratch, anchors->count * tree->string_bits), anchors->count,
                    tree->string_bits / tree->symbol_bits, tree->symbol_bits, NULL},
        .base = sapq_alloc(scan->scratch, scan->buckets.keys.count, sizeof *contexts->base)};
    if (!contexts->strings.words || !contexts->base) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_ends_sort(&model.ends[0], scratch, scan, false));
    if (build->queries & SAPQ_LISTING_QUERIES) {
        SAPQ_TRY(sapq_ends_sort(&model.ends[1], scratch, scan, true));
        contexts->low = sapq_alloc(scan->scratch, scan->buckets.keys.count, sizeof *contexts->low);
        contexts->high = sapq_alloc(scan->scratch, scan->buckets.keys.count, sizeof *contexts->high);
        if (!contexts->low || !contexts->high) return SAPQ_ERR_MEMORY;
    }
    SAPQ_TRY(sapq_outcomes_init(&model.outcomes, scratch, ordered));
    SAPQ_TRY(gather_in_shares(&model, scratch));
    sapq_build_count(build, model.outcomes.table ? "by table" : "by search", 1);
    sapq_build_count(build, "table entries", model.outcomes.table ? sapq_tabled_contexts(scan) : 0);
    sapq_build_count(build, "anchors", anchors->count);
    sapq_build_count(build, "bucket ends", model.ends[0].count + model.ends[1].count);
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
