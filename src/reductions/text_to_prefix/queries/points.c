/* sa, isa, rank and interval. On an anchored key each makes one prefix query, and interval two. */
#include "reductions/rank_interval.h"
#include "reductions/text_to_prefix/index.h"

enum { CHUNK = 128 };

static uint64_t periodic_sa(const sapq_sampled_t *index, uint64_t row, uint64_t regular) {
    const sapq_periodic_key_t *key = sapq_periodic_key(&index->runs, row);
    return sapq_runs_sa(&index->runs, key, regular - key->start);
}

/* base + rank - start: which match of the row's X the suffix's anchor is. */
static inline uint64_t match_of(const sapq_directory_t *directory, uint64_t row, uint64_t regular) {
    return (regular + sapq_cell(directory, row, SAPQ_COLUMN_SHIFT)) &
           sapq_low_mask(directory->width[SAPQ_COLUMN_SHIFT]);
}

uint64_t sapq_sampled_sa(const void *self, uint64_t rank) {
    const sapq_sampled_t *index = self;
    const sapq_directory_t *directory = &index->directory;
    const uint64_t on_edge = sapq_edge_take_rank(&index->edge, &rank);
    if (on_edge != SAPQ_NONE) return on_edge;
    const uint64_t row = sapq_row_of_rank(directory, sapq_bucket_of(directory, SAPQ_COLUMN_RANK, rank), rank);
    sapq_word_t context;
    if (!sapq_row_context(directory, row, &context)) return periodic_sa(index, row, rank);
    uint64_t anchor = 0;
    sapq_prefix_select(index->prefix, context, match_of(directory, row, rank), &anchor);
    return sapq_position_before(index, anchor, context.length);
}

/* Takes up to CHUNK queries through each stage together, so that every load was started a stage earlier. */
static void sa_chunk(const sapq_sampled_t *index, const uint64_t *ranks, uint64_t count,
                     uint64_t *positions) {
    const sapq_directory_t *directory = &index->directory;
    uint64_t regular[CHUNK], matches[CHUNK], anchors[CHUNK], owners[CHUNK], anchored = 0;
    sapq_bucket_t buckets[CHUNK];
    sapq_word_t contexts[CHUNK];
    for (uint64_t at = 0; at < count; at++) {
        regular[at] = ranks[at];
        positions[at] = sapq_edge_take_rank(&index->edge, &regular[at]);
        sapq_int_prefetch(directory->buckets[SAPQ_COLUMN_RANK],
                          regular[at] >> directory->width[SAPQ_COLUMN_RANK]);
    }
    for (uint64_t at = 0; at < count; at++) {
        buckets[at] = sapq_bucket_of(directory, SAPQ_COLUMN_RANK, regular[at]);
        sapq_prefetch(directory->rows + (sapq_greater(buckets[at].begin, 1) - 1) * directory->row_bits / 64);
        sapq_prefetch(directory->rows + buckets[at].end * directory->row_bits / 64);
    }
    for (uint64_t at = 0; at < count; at++) {
        if (positions[at] != SAPQ_NONE) continue;
        const uint64_t row = sapq_row_of_rank(directory, buckets[at], regular[at]);
        if (sapq_row_context(directory, row, &contexts[anchored])) {
            matches[anchored] = match_of(directory, row, regular[at]);
            owners[anchored++] = at;
        } else {
            positions[at] = periodic_sa(index, row, regular[at]);
        }
    }
    if (anchored == 0) return;
    sapq_prefix_select_batch(index->prefix, contexts, matches, anchored, anchors);
    for (uint64_t at = 0; at < anchored; at++)
        sapq_int_prefetch(index->anchors.positions, sapq_lesser(anchors[at], index->anchors.count));
    for (uint64_t at = 0; at < anchored; at++)
        positions[owners[at]] = sapq_position_before(index, anchors[at], contexts[at].length);
}

void sapq_sampled_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    for (uint64_t done = 0; done < count; done += CHUNK)
        sa_chunk(self, ranks + done, sapq_lesser(CHUNK, count - done), positions + done);
}

/* An isa query between its stages. */
typedef struct inverse_query {
    uint64_t row, anchor;
    uint32_t offset;
} inverse_query_t;

/* Returns the rank if the suffix has no anchor to look up, else SAPQ_NONE. */
static inline uint64_t begin_isa(const sapq_sampled_t *index, uint64_t position, inverse_query_t *query) {
    if (position < index->sampler.tau || position + index->sampler.key_length > index->text.length) {
        const uint64_t on_edge = sapq_edge_rank_at(&index->edge, position);
        if (on_edge != SAPQ_NONE) return on_edge;
    }
    sapq_word_t context;
    sapq_prefetch(index->anchors.marks.words + position / 64);
    sapq_prefetch(index->anchors.marks.counts + position / 256);
    sapq_row_of_key(&index->directory, sapq_key_at(&index->sampler, index->text.words, position),
                    &query->row);
    if (sapq_row_context(&index->directory, query->row, &context)) {
        query->offset = context.length;
        return SAPQ_NONE;
    }
    const sapq_periodic_key_t *key = sapq_periodic_key(&index->runs, query->row);
    return sapq_edge_merge_rank(&index->edge, key->start + sapq_runs_isa(&index->runs, key, position));
}

static inline uint64_t regular_rank(const sapq_directory_t *directory, uint64_t row,
                                    uint64_t matches_before) {
    return sapq_cell(directory, row, SAPQ_COLUMN_START) + matches_before -
           sapq_cell(directory, row, SAPQ_COLUMN_BASE);
}

static inline uint64_t finish_isa(const sapq_sampled_t *index, const inverse_query_t *query) {
    uint64_t matches = 0;
    sapq_prefix_special_rank(index->prefix, query->anchor, query->offset, &matches);
    return sapq_edge_merge_rank(&index->edge, regular_rank(&index->directory, query->row, matches));
}

uint64_t sapq_sampled_isa(const void *self, uint64_t position) {
    const sapq_sampled_t *index = self;
    inverse_query_t query = {0};
    const uint64_t rank = begin_isa(index, position, &query);
    if (rank != SAPQ_NONE) return rank;
    query.anchor = sapq_anchor_rank(&index->anchors, position + query.offset);
    return finish_isa(index, &query);
}

void sapq_sampled_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks) {
    const sapq_sampled_t *index = self;
    inverse_query_t queries[CHUNK] = {{0}};
    for (uint64_t done = 0; done < count; done += CHUNK, positions += CHUNK, ranks += CHUNK) {
        const uint64_t size = sapq_lesser(CHUNK, count - done);
        for (uint64_t at = 0; at < size; at++)
            sapq_prefetch(index->text.words + positions[at] * index->text.bits / 64);
        for (uint64_t at = 0; at < size; at++)
            ranks[at] = begin_isa(index, positions[at], &queries[at]);
        for (uint64_t at = 0; at < size; at++) {
            if (ranks[at] == SAPQ_NONE)
                queries[at].anchor = sapq_anchor_rank(&index->anchors, positions[at] + queries[at].offset);
        }
        for (uint64_t at = 0; at < size; at++) {
            if (ranks[at] == SAPQ_NONE) ranks[at] = finish_isa(index, &queries[at]);
        }
    }
}

sapq_status_t sapq_sampled_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    const sapq_sampled_t *index = self;
    uint64_t row = 0;
    sapq_word_t context;
    if (!sapq_find_key(index, pattern, &row)) {
        *rank = sapq_cell(&index->directory, row, SAPQ_COLUMN_START);
    } else if (sapq_row_context(&index->directory, row, &context)) {
        SAPQ_TRY(sapq_prefix_rank(index->prefix, context, sapq_anchors_before(index, pattern, context.length),
                                  rank));
        *rank = regular_rank(&index->directory, row, *rank);
    } else {
        const sapq_periodic_key_t *key = sapq_periodic_key(&index->runs, row);
        *rank = key->start + sapq_runs_rank(&index->runs, key, &index->text, pattern);
    }
    *rank += sapq_edge_below(&index->edge, &index->text, pattern);
    return SAPQ_OK;
}

/* Two ranks. On an anchored key they share the key's row and most of the search among the anchors. */
sapq_status_t sapq_sampled_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                    uint64_t *end) {
    const sapq_sampled_t *index = self;
    uint64_t row = 0;
    sapq_word_t context;
    if (!sapq_find_key(index, pattern, &row) || !sapq_row_context(&index->directory, row, &context)) {
        return sapq_interval_by_rank(sapq_sampled_rank, self, &index->text, pattern, begin, end);
    }
    const uint64_t first = sapq_anchors_before(index, pattern, context.length);
    const uint64_t past = sapq_anchors_past(
        &index->anchors, &index->text, sapq_string_span(pattern, context.length, index->text.bits), first);
    SAPQ_TRY(sapq_prefix_rank(index->prefix, context, first, begin));
    SAPQ_TRY(sapq_prefix_rank(index->prefix, context, past, end));
    const uint64_t edges = sapq_edge_below(&index->edge, &index->text, pattern);
    *begin = regular_rank(&index->directory, row, *begin) + edges;
    *end = regular_rank(&index->directory, row, *end) +
           sapq_edge_past(&index->edge, &index->text, pattern, edges);
    return SAPQ_OK;
}

const char *sapq_sampled_path(const void *self, const sapq_string_t *pattern) {
    const sapq_sampled_t *index = self;
    uint64_t row = 0;
    sapq_word_t context;
    if (pattern->length < index->sampler.key_length) return "short";
    if (!sapq_find_key(index, pattern, &row)) return "absent";
    return sapq_row_context(&index->directory, row, &context) ? "anchored" : "periodic";
}
