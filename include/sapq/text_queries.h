/* The queries of a text index.
 *
 * Each writes its answer to caller-owned memory and returns SAPQ_OK, or fails with SAPQ_ERR_ARGUMENT on a
 * null pointer, SAPQ_ERR_UNSUPPORTED if the index was not built for it, SAPQ_ERR_RANGE on a number of n or
 * more, or SAPQ_ERR_MEMORY if a long pattern had to be copied and could not be. */
#ifndef SAPQ_TEXT_QUERIES_H
#define SAPQ_TEXT_QUERIES_H

#include <sapq/structure.h>

typedef enum sapq_pattern_form {
    SAPQ_PATTERN_EXACT,    /* `string` is the pattern */
    SAPQ_PATTERN_FOREIGN,  /* it has a symbol that the text lacks, and ranks where `string` does */
    SAPQ_PATTERN_ABOVE_ALL /* it is above every suffix; `string` is unused */
} sapq_pattern_form_t;

typedef struct sapq_pattern {
    sapq_string_t string;
    sapq_pattern_form_t form;
} sapq_pattern_t;

/* The words that a pattern of `length` symbols needs, for any alphabet. */
#define SAPQ_PATTERN_WORDS(length) SAPQ_WORDS(16 * (length))

/* Packs bytes[0, length) for an index that was built for a query on patterns. *out points into `words`,
 * which is caller-owned and holds SAPQ_PATTERN_WORDS(length). It serves every index of the same text. */
SAPQ_API sapq_status_t sapq_pattern_from_bytes(const sapq_structure_t *index, const uint8_t *bytes,
                                               uint64_t length, uint64_t *words, sapq_pattern_t *out);

/* As sapq_pattern_from_bytes, for integer symbols. */
SAPQ_API sapq_status_t sapq_pattern_from_symbols(const sapq_structure_t *index, const uint16_t *symbols,
                                                 uint64_t length, uint64_t *words, sapq_pattern_t *out);

/* The start of the suffix of rank `rank`. */
SAPQ_API sapq_status_t sapq_sa(const sapq_structure_t *index, uint64_t rank, uint64_t *position);

/* The rank of the suffix at `position`. */
SAPQ_API sapq_status_t sapq_isa(const sapq_structure_t *index, uint64_t position, uint64_t *rank);

/* sapq_sa of ranks[0, count) into positions[0, count), overlapping the cache misses of many queries where
 * the index can. The arrays must not overlap. On failure nothing is written. */
SAPQ_API sapq_status_t sapq_sa_batch(const sapq_structure_t *index, const uint64_t *ranks, uint64_t count,
                                     uint64_t *positions);

/* As sapq_sa_batch, for sapq_isa. */
SAPQ_API sapq_status_t sapq_isa_batch(const sapq_structure_t *index, const uint64_t *positions,
                                      uint64_t count, uint64_t *ranks);

/* The number of suffixes below `pattern`. */
SAPQ_API sapq_status_t sapq_rank(const sapq_structure_t *index, const sapq_pattern_t *pattern,
                                 uint64_t *rank);

/* The ranks [*begin, *end) of the suffixes that begin with `pattern`; both are its rank if there is none. */
SAPQ_API sapq_status_t sapq_interval(const sapq_structure_t *index, const sapq_pattern_t *pattern,
                                     uint64_t *begin, uint64_t *end);

/* sapq_interval of patterns[0, count) into begins[0, count) and ends[0, count), overlapping the cache misses
 * of many queries where the index can. The arrays must not overlap. On failure their contents are not set. */
SAPQ_API sapq_status_t sapq_interval_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns,
                                           uint64_t count, uint64_t *begins, uint64_t *ends);

/* The number of occurrences of `pattern`; n for the empty one. An index built for `interval` answers it too.
 */
SAPQ_API sapq_status_t sapq_count(const sapq_structure_t *index, const sapq_pattern_t *pattern,
                                  uint64_t *count);

/* Visits the start of each occurrence of `pattern` once, in no set order. Returns SAPQ_STOPPED if `visit`
 * returned false. An index built for `interval` and `sa` answers it too. */
SAPQ_API sapq_status_t sapq_locate(const sapq_structure_t *index, const sapq_pattern_t *pattern,
                                   sapq_visit_t visit, void *user);

/* sapq_count of patterns[0, count) into counts[0, count), overlapping the cache misses of many queries where
 * the index can. On failure the counts are not set. */
SAPQ_API sapq_status_t sapq_count_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns,
                                        uint64_t count, uint64_t *counts);

/* Receives one occurrence of pattern number `pattern`. Returns false to get no more of that pattern. */
typedef bool (*sapq_visit_hit_t)(void *user, uint64_t pattern, uint64_t position);

/* sapq_locate of patterns[0, count), likewise. The occurrences of different patterns may come mixed. It never
 * returns SAPQ_STOPPED. */
SAPQ_API sapq_status_t sapq_locate_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns,
                                         uint64_t count, sapq_visit_hit_t visit, void *user);

/* Visits the start of each suffix in [low, high) once, in no set order, at a cost that follows the number
 * visited. The range is empty if low >= high. Returns SAPQ_STOPPED if `visit` returned false. */
SAPQ_API sapq_status_t sapq_report(const sapq_structure_t *index, const sapq_pattern_t *low,
                                   const sapq_pattern_t *high, sapq_visit_t visit, void *user);

/* Whether no suffix lies in [low, high). */
SAPQ_API sapq_status_t sapq_empty(const sapq_structure_t *index, const sapq_pattern_t *low,
                                  const sapq_pattern_t *high, bool *empty);

/* The smallest start of a suffix in [low, high), or SAPQ_NONE. */
SAPQ_API sapq_status_t sapq_min(const sapq_structure_t *index, const sapq_pattern_t *low,
                                const sapq_pattern_t *high, uint64_t *position);

/* Writes the `length` symbols from `position` to SAPQ_WORDS(length * bits) caller-owned words, packed as the
 * text is, with zeros after them. Fails with SAPQ_ERR_RANGE if they pass the text's end. sapq_string_unpack
 * and the letters of sapq_structure_text turn them into bytes. */
SAPQ_API sapq_status_t sapq_extract(const sapq_structure_t *index, uint64_t position, uint64_t length,
                                    uint64_t *words);

/* Returns the static name of the way that `index` ranks `pattern`, such as "anchored" or "periodic"; NULL if
 * it has one way only or was built for no query on patterns. */
SAPQ_API const char *sapq_pattern_path(const sapq_structure_t *index, const sapq_pattern_t *pattern);

#endif
