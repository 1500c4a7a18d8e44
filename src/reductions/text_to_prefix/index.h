/* Text queries from prefix queries (Kempa and Kociumaka, sections 4.3 to 9.3), for both samplers.
 * docs/reduction.md works through an example. */
#ifndef SAPQ_TEXT_TO_PREFIX_INDEX_H
#define SAPQ_TEXT_TO_PREFIX_INDEX_H

#include "reductions/text_to_prefix/parts/directory.h"
#include "reductions/text_to_prefix/parts/edge.h"
#include "reductions/text_to_prefix/parts/runs.h"

typedef struct sapq_sampled {
    sapq_sampler_t sampler;
    sapq_text_t text; /* without its words in an index for sa alone */
    sapq_structure_t *prefix;
    sapq_edge_t edge;
    sapq_directory_t directory;
    sapq_anchors_t anchors;
    sapq_runs_t runs;
    sapq_ints_t firsts; /* by key, for min: its first occurrence */
    sapq_rmq_t first_minima;
} sapq_sampled_t;

/* Sets *row to the first key that is not below the pattern's, and returns whether the pattern begins with
 * it. Otherwise the pattern falls just before that key's block. NULL is above all keys. */
static inline bool sapq_find_key(const sapq_sampled_t *index, const sapq_string_t *pattern, uint64_t *row) {
    *row = index->directory.count;
    if (!pattern) return false;
    const uint64_t key = sapq_first_word(sapq_string_span(pattern, 0, index->text.bits)) >>
                         (64 - sapq_key_bits(&index->sampler));
    return sapq_row_of_key(&index->directory, key, row) && pattern->length >= index->sampler.key_length;
}

/* The number of anchors below the pattern past its first `offset` symbols. */
static inline uint64_t sapq_anchors_before(const sapq_sampled_t *index, const sapq_string_t *pattern,
                                           uint32_t offset) {
    return sapq_anchors_below(&index->anchors, &index->text,
                              sapq_string_span(pattern, offset, index->text.bits));
}

/* The position `offset` before an anchor. SAPQ_NONE stays so, and a faulty prefix structure's answer becomes
 * so. */
static inline uint64_t sapq_position_before(const sapq_sampled_t *index, uint64_t anchor, uint32_t offset) {
    return anchor < index->anchors.count ? sapq_int(index->anchors.positions, anchor) - offset : SAPQ_NONE;
}

uint64_t sapq_sampled_sa(const void *self, uint64_t rank);
void sapq_sampled_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions);
uint64_t sapq_sampled_isa(const void *self, uint64_t position);
void sapq_sampled_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks);
sapq_status_t sapq_sampled_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank);
sapq_status_t sapq_sampled_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                    uint64_t *end);
const char *sapq_sampled_path(const void *self, const sapq_string_t *pattern);

/* Fills in `firsts` and `first_minima`, once all else is built. */
sapq_status_t sapq_sampled_prepare_min(sapq_sampled_t *index, sapq_build_t *build);

sapq_status_t sapq_sampled_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  sapq_visit_t visit, void *user);
sapq_status_t sapq_sampled_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                 bool *empty);
sapq_status_t sapq_sampled_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               uint64_t *position);

#endif
