/* While the pass merges the anchors with the buckets' ends, a tree of counters sums, for any subtree of
 * contexts, the anchors so far. */
#include "reductions/text_to_prefix/stages/contexts.h"

#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/stages/ends.h"

enum { CHUNK = SAPQ_WORDS_AT_ONCE, FAN_BITS = 4, FAN_OUT = 1 << FAN_BITS, MOST_LEVELS = 9 };

typedef struct counters {
    uint32_t *level[MOST_LEVELS]; /* level l counts by node >> (l * FAN_BITS) */
    uint32_t levels;
} counters_t;

typedef struct gatherer {
    sapq_contexts_t *contexts;
    const sapq_survey_t *survey;
    counters_t counters;
    sapq_ends_t ends[2]; /* lower, upper */
} gatherer_t;

static sapq_status_t make_counters(counters_t *counters, sapq_account_t *scratch, uint64_t size) {
    do {
        counters->level[counters->levels] = sapq_alloc(scratch, size + 1, sizeof(uint32_t));
        if (!counters->level[counters->levels++]) return SAPQ_ERR_MEMORY;
        size >>= FAN_BITS;
    } while (size > 1);
    return SAPQ_OK;
}

static inline void count_nodes(const counters_t *counters, const uint32_t *nodes, uint64_t count) {
    for (uint32_t level = 0; level < counters->levels; level++) {
        uint32_t *counts = counters->level[level];
        for (uint64_t at = 0; at < count; at++)
            counts[(uint64_t)nodes[at] >> (level * FAN_BITS)]++;
    }
}

/* The matches of the bucket's X among the anchors that were counted, and then among nodes[0, count). */
static uint64_t count_matches(const gatherer_t *gatherer, uint64_t bucket, const uint32_t *nodes,
                              uint64_t count) {
    const counters_t *counters = &gatherer->counters;
    const sapq_context_tree_t *tree = &gatherer->survey->contexts;
    uint64_t begin = sapq_context_node(tree, &gatherer->survey->scan, bucket), end = tree->nodes[begin].end,
             sum = 0;
    for (uint64_t at = 0; at < count; at++)
        sum += nodes[at] - (uint32_t)begin < (uint32_t)(end - begin);
    for (uint32_t level = 0; begin < end; level++, begin >>= FAN_BITS, end >>= FAN_BITS) {
        const bool top = level + 1 == counters->levels;
        for (; begin < end && (top || begin % FAN_OUT != 0); begin++)
            sum += counters->level[level][begin];
        for (; begin < end && end % FAN_OUT != 0; end--)
            sum += counters->level[level][end - 1];
    }
    return sum;
}

/* Notes that the next end lies before anchor number `first` + `within` of the chunk that has `nodes`. */
static void reach_end(gatherer_t *gatherer, sapq_ends_t *ends, uint64_t first, const uint32_t *nodes,
                      uint64_t within) {
    sapq_contexts_t *contexts = gatherer->contexts;
    const uint64_t bucket = sapq_ends_take(ends);
    if (contexts->low.words)
        sapq_int_put(ends->are_upper ? contexts->high : contexts->low, bucket, first + within);
    if (!ends->are_upper)
        sapq_int_put(contexts->base, bucket, count_matches(gatherer, bucket, nodes, within));
}

/* Sets the place of each edge suffix whose anchor would stand in [first, end) to the matches before that. */
static void place_edges(const gatherer_t *gatherer, const uint64_t *anchors_below, uint64_t first,
                        uint64_t end, const uint32_t *nodes) {
    const sapq_scan_t *scan = &gatherer->survey->scan;
    for (uint64_t edge = 0; edge < scan->edge_count; edge++) {
        const uint64_t bucket = sapq_bucket_at(scan, scan->edges[edge]),
                       anchor = scan->edges[edge] + scan->buckets.offsets[bucket];
        if (anchor < sapq_lesser(scan->reach, scan->text->length) && sapq_is_anchored(scan, bucket) &&
            first <= anchors_below[anchor] && anchors_below[anchor] < end)
            gatherer->contexts->edge_places[edge] =
                count_matches(gatherer, bucket, nodes, anchors_below[anchor] - first) -
                sapq_int(gatherer->contexts->base, bucket);
    }
}

/* The least of `anchors_below` from `first` on, which spares most chunks the search for edge suffixes. */
static uint64_t next_left_out(const uint64_t *anchors_below, uint32_t reach, uint64_t first) {
    uint64_t least = UINT64_MAX;
    for (uint32_t position = 0; position < reach; position++)
        least = anchors_below[position] >= first ? sapq_lesser(least, anchors_below[position]) : least;
    return least;
}

/* Writes the strings of a chunk, and gives the node and the first word of each of its anchors. */
static inline void read_chunk(const sapq_survey_t *survey, const sapq_anchors_t *anchors, uint64_t first,
                              uint64_t count, sapq_writer_t *shared, uint32_t *nodes, uint64_t *first_words) {
    const sapq_text_t text = *survey->scan.text;
    const sapq_context_tree_t tree = survey->contexts;
    const sapq_ints_t positions = anchors->positions;
    const uint32_t reach = survey->scan.reach;
    sapq_writer_t writer = *shared;
    uint64_t contexts[CHUNK];
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t position = sapq_int(positions, first + at);
        sapq_prefetch_around(&text, reach,
                             sapq_int(positions, sapq_lesser(first + at + CHUNK, anchors->count - 1)));
        contexts[at] = sapq_context_at(&text, reach, position);
        first_words[at] = sapq_bits_window(text.words, position * text.bits);
    }
    sapq_parts_of(&tree.parts, contexts, count, nodes);
    for (uint64_t at = 0; at < count; at++) {
        nodes[at] = tree.stops[nodes[at]];
        sapq_write(
            &writer,
            sapq_shift_right(tree.codes ? tree.codes[nodes[at]].string : contexts[at], 64 - tree.string_bits),
            tree.string_bits);
    }
    *shared = writer;
}

static void pass_anchors(gatherer_t *gatherer, const sapq_anchors_t *anchors, const uint64_t *anchors_below,
                         sapq_writer_t *writer) {
    const uint32_t reach = gatherer->survey->scan.reach;
    uint64_t left_out = next_left_out(anchors_below, reach, 0), first_words[CHUNK] = {0};
    uint32_t nodes[CHUNK] = {0};
    for (uint64_t first = 0, count = 0; first < anchors->count; first += count) {
        count = sapq_lesser(CHUNK, anchors->count - first);
        read_chunk(gatherer->survey, anchors, first, count, writer, nodes, first_words);
        const bool is_last = first + count == anchors->count;
        for (sapq_ends_t *ends = gatherer->ends; ends < gatherer->ends + 2; ends++) {
            for (uint64_t within = 0;
                 is_last ? ends->next < ends->count : first_words[count - 1] > ends->last_before;) {
                while (within < count && first_words[within] <= ends->last_before)
                    within++;
                reach_end(gatherer, ends, first, nodes, within);
            }
        }
        if (left_out < first + count + is_last) {
            place_edges(gatherer, anchors_below, first, first + count + is_last, nodes);
            left_out = next_left_out(anchors_below, reach, first + count);
        }
        count_nodes(&gatherer->counters, nodes, count);
    }
    sapq_writer_finish(writer);
}

sapq_status_t sapq_contexts_gather(sapq_contexts_t *contexts, const sapq_build_t *build,
                                   const sapq_survey_t *survey, const sapq_anchors_t *anchors,
                                   const uint64_t *anchors_below) {
    const sapq_scan_t *scan = &survey->scan;
    const sapq_context_tree_t *tree = &survey->contexts;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "ends");
    gatherer_t gatherer = {contexts, survey, .ends[1].last_before = UINT64_MAX};
    sapq_writer_t writer = {.next = sapq_stream_alloc(build->scratch, anchors->count * tree->string_bits)};
    if (!writer.next) return SAPQ_ERR_MEMORY;
    *contexts =
        (sapq_contexts_t){.strings = {writer.next, anchors->count, tree->string_bits / tree->symbol_bits,
                                      tree->symbol_bits, NULL}};
    SAPQ_TRY(make_counters(&gatherer.counters, scratch, tree->count));
    SAPQ_TRY(sapq_ends_sort(&gatherer.ends[0], scratch, scan, false));
    SAPQ_TRY(sapq_ints_init(&contexts->base, scan->scratch, scan->buckets.keys.count, anchors->count));
    if (build->queries & SAPQ_LISTING_QUERIES) {
        SAPQ_TRY(sapq_ends_sort(&gatherer.ends[1], scratch, scan, true));
        SAPQ_TRY(sapq_ints_init(&contexts->low, scan->scratch, scan->buckets.keys.count, anchors->count));
        SAPQ_TRY(sapq_ints_init(&contexts->high, scan->scratch, scan->buckets.keys.count, anchors->count));
    }
    pass_anchors(&gatherer, anchors, anchors_below, &writer);
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
