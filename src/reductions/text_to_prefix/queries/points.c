/* sa and isa. Outside the runs each makes one prefix query. */
#include "reductions/text_to_prefix/index.h"

enum { CHUNK = 128 };

static uint64_t periodic_sa(const sapq_sampled_t *index, uint64_t entry, uint64_t regular) {
    const sapq_periodic_bucket_t *bucket = sapq_periodic_bucket(&index->runs, entry);
    return sapq_runs_sa(&index->runs, bucket, regular - bucket->start);
}

/* base + rank - start: which match of the entry's X the suffix's anchor is. */
static inline uint64_t match_of(const sapq_directory_t *directory, uint64_t entry, uint64_t regular) {
    return (regular + sapq_field(directory, entry, SAPQ_FIELD_SHIFT)) &
           directory->places[SAPQ_FIELD_SHIFT].mask;
}

uint64_t sapq_sampled_sa(const void *self, uint64_t rank) {
    const sapq_sampled_t *index = self;
    const sapq_directory_t *directory = &index->directory;
    const uint64_t on_edge = sapq_edge_take_rank(&index->edge, &rank);
    if (on_edge != SAPQ_NONE) return on_edge;
    const uint64_t entry = sapq_entries_through(directory, SAPQ_FIELD_RANK,
                                                sapq_entries_near(directory, SAPQ_FIELD_RANK, rank), rank) -
                           1;
    sapq_context_t context;
    if (!sapq_entry_context(directory, entry, &context)) return periodic_sa(index, entry, rank);
    uint64_t anchor = 0;
    sapq_prefix_select(index->prefix, context.word, match_of(directory, entry, rank), &anchor);
    return sapq_position_before(index, anchor, context.offset);
}

/* Takes up to CHUNK queries through each stage together, so that every load was started a stage earlier. */
static void sa_chunk(const sapq_sampled_t *index, const uint64_t *ranks, uint64_t count,
                     uint64_t *positions) {
    const sapq_directory_t *directory = &index->directory;
    const sapq_entry_table_t *table = &directory->tables[SAPQ_FIELD_RANK];
    uint64_t regular[CHUNK], matches[CHUNK], anchors[CHUNK], anchored = 0;
    uint32_t owners[CHUNK], offsets[CHUNK];
    sapq_entries_t near[CHUNK];
    sapq_word_t words[CHUNK];
    for (uint32_t at = 0; at < count; at++) {
        regular[at] = ranks[at];
        positions[at] = sapq_edge_take_rank(&index->edge, &regular[at]);
        sapq_int_prefetch(table->firsts, regular[at] >> table->low_bits);
    }
    for (uint32_t at = 0; at < count; at++) {
        near[at] = sapq_entries_near(directory, SAPQ_FIELD_RANK, regular[at]);
        sapq_entries_prefetch(directory, near[at]);
    }
    for (uint32_t at = 0; at < count; at++) {
        if (positions[at] != SAPQ_NONE) continue;
        const uint64_t entry = sapq_entries_through(directory, SAPQ_FIELD_RANK, near[at], regular[at]) - 1;
        sapq_context_t context;
        if (sapq_entry_context(directory, entry, &context)) {
            words[anchored] = context.word;
            offsets[anchored] = context.offset;
            matches[anchored] = match_of(directory, entry, regular[at]);
            owners[anchored++] = at;
        } else {
            positions[at] = periodic_sa(index, entry, regular[at]);
        }
    }
    if (anchored == 0) return;
    sapq_prefix_select_batch(index->prefix, words, matches, anchored, anchors);
    for (uint64_t at = 0; at < anchored; at++)
        sapq_int_prefetch(index->anchors.positions, sapq_lesser(anchors[at], index->anchors.count));
    for (uint64_t at = 0; at < anchored; at++)
        positions[owners[at]] = sapq_position_before(index, anchors[at], offsets[at]);
}

void sapq_sampled_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    for (uint64_t done = 0; done < count; done += CHUNK)
        sa_chunk(self, ranks + done, sapq_lesser(CHUNK, count - done), positions + done);
}

/* An isa query between its stages. */
typedef struct inverse_query {
    uint64_t entry, anchor;
    sapq_context_t context;
} inverse_query_t;

static inline void prefetch_isa(const sapq_sampled_t *index, uint64_t position) {
    sapq_prefetch(index->text.words + position * index->text.bits / 64);
    sapq_anchor_rank_prefetch(&index->anchors, position);
}

/* Returns the rank if the suffix has no anchor to look up, else SAPQ_NONE. */
static inline uint64_t begin_isa(const sapq_sampled_t *index, uint64_t position, inverse_query_t *query) {
    if (position < index->tau || position + index->window_length > index->text.length) {
        const uint64_t on_edge = sapq_edge_rank_at(&index->edge, position);
        if (on_edge != SAPQ_NONE) return on_edge;
    }
    query->entry = sapq_keys_through(&index->directory,
                                     sapq_bits_window(index->text.words, position * index->text.bits) >>
                                         sapq_bits_past_window(index)) -
                   1;
    if (sapq_entry_context(&index->directory, query->entry, &query->context)) return SAPQ_NONE;
    const sapq_periodic_bucket_t *bucket = sapq_periodic_bucket(&index->runs, query->entry);
    return sapq_edge_merge_rank(&index->edge, bucket->start + sapq_runs_isa(&index->runs, bucket, position));
}

static inline uint64_t finish_isa(const sapq_sampled_t *index, const inverse_query_t *query) {
    uint64_t matches = 0;
    sapq_prefix_special_rank(index->prefix, query->anchor, query->context.word.length, &matches);
    return sapq_edge_merge_rank(&index->edge, sapq_regular_rank(&index->directory, query->entry, matches));
}

uint64_t sapq_sampled_isa(const void *self, uint64_t position) {
    const sapq_sampled_t *index = self;
    inverse_query_t query = {0};
    prefetch_isa(index, position);
    const uint64_t rank = begin_isa(index, position, &query);
    if (rank != SAPQ_NONE) return rank;
    query.anchor = sapq_anchor_rank(&index->anchors, position + query.context.offset);
    return finish_isa(index, &query);
}

void sapq_sampled_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks) {
    const sapq_sampled_t *index = self;
    inverse_query_t queries[CHUNK] = {{0}};
    for (uint64_t done = 0; done < count; done += CHUNK, positions += CHUNK, ranks += CHUNK) {
        const uint64_t size = sapq_lesser(CHUNK, count - done);
        for (uint64_t at = 0; at < size; at++)
            prefetch_isa(index, positions[at]);
        for (uint64_t at = 0; at < size; at++)
            ranks[at] = begin_isa(index, positions[at], &queries[at]);
        for (uint64_t at = 0; at < size; at++) {
            if (ranks[at] != SAPQ_NONE) continue;
            queries[at].anchor =
                sapq_anchor_rank(&index->anchors, positions[at] + queries[at].context.offset);
            if (queries[at].context.word.length > 0) sapq_prefix_prefetch(index->prefix, queries[at].anchor);
        }
        for (uint64_t at = 0; at < size; at++) {
            if (ranks[at] == SAPQ_NONE) ranks[at] = finish_isa(index, &queries[at]);
        }
    }
}
