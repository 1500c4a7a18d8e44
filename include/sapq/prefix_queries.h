/* The queries of a prefix structure. A string matches when `prefix` is a prefix of it, so that nothing
 * matches a prefix longer than the strings. A range with begin >= end is empty.
 *
 * Each writes its answer to caller-owned memory and returns SAPQ_OK, or fails with SAPQ_ERR_ARGUMENT on a
 * null pointer or a code too wide for its length, SAPQ_ERR_UNSUPPORTED if the structure was not built for
 * it, SAPQ_ERR_RANGE on an index past the strings, or SAPQ_ERR_MEMORY as a text query within may. */
#ifndef SAPQ_PREFIX_QUERIES_H
#define SAPQ_PREFIX_QUERIES_H

#include <sapq/structure.h>

/* The index of match number `rank`, or SAPQ_NONE if there are not that many. */
SAPQ_API sapq_status_t sapq_prefix_select(const sapq_structure_t *structure, sapq_word_t prefix,
                                          uint64_t rank, uint64_t *index);

/* sapq_prefix_select of `count` prefixes and ranks into indexes[0, count), overlapping the cache misses of
 * many queries where the structure can. The arrays must not overlap. On failure nothing is written. */
SAPQ_API sapq_status_t sapq_prefix_select_batch(const sapq_structure_t *structure,
                                                const sapq_word_t *prefixes, const uint64_t *ranks,
                                                uint64_t count, uint64_t *indexes);

/* How many strings before string `index` share its first `length` symbols. */
SAPQ_API sapq_status_t sapq_prefix_special_rank(const sapq_structure_t *structure, uint64_t index,
                                                uint32_t length, uint64_t *rank);

/* The number of matches in [0, end). */
SAPQ_API sapq_status_t sapq_prefix_rank(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t end,
                                        uint64_t *rank);

/* sapq_prefix_rank of `count` prefixes and ends into ranks[0, count), overlapping the cache misses of many
 * queries where the structure can. The arrays must not overlap. On a wrong argument nothing is written. */
SAPQ_API sapq_status_t sapq_prefix_rank_batch(const sapq_structure_t *structure, const sapq_word_t *prefixes,
                                              const uint64_t *ends, uint64_t count, uint64_t *ranks);

/* Visits each match in [begin, end) once, in no set order. Returns SAPQ_STOPPED if `visit` returned false. */
SAPQ_API sapq_status_t sapq_prefix_report(const sapq_structure_t *structure, sapq_word_t prefix,
                                          uint64_t begin, uint64_t end, sapq_visit_t visit, void *user);

/* Whether [begin, end) holds no match. */
SAPQ_API sapq_status_t sapq_prefix_empty(const sapq_structure_t *structure, sapq_word_t prefix,
                                         uint64_t begin, uint64_t end, bool *empty);

/* The match in [begin, end) of least value, the leftmost on a tie, or SAPQ_NONE. */
SAPQ_API sapq_status_t sapq_prefix_min(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t begin,
                                       uint64_t end, uint64_t *index);

/* Tells the structure that a query with an end near `index` is coming, so that it can start to load what that
 * reads. It is no query: it has no answer, and ignores bad arguments. */
SAPQ_API void sapq_prefix_prefetch(const sapq_structure_t *structure, uint64_t index);

#endif
