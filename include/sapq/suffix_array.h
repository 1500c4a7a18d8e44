/* The whole suffix array, or the BWT, in the caller's buffer.
 *
 * A sorter is "divsufsort", or a spec of `sync` or `minimizer` without `prefix`. NULL stands for the one that
 * sapq_default_sorter names. Each number is written as `width` bytes, 1 to 8, the lowest first. `options` may
 * be NULL, and the peaks of its phases leave out the text and the buffer. Only the last phase, "rows" or
 * "sort suffixes", touches the buffer.
 *
 * A call fails with SAPQ_ERR_ARGUMENT on a null pointer or a width that is too small, SAPQ_ERR_SPEC or
 * SAPQ_ERR_LIMIT for the sorter, or SAPQ_ERR_MEMORY. The buffer's contents are then not set. */
#ifndef SAPQ_SUFFIX_ARRAY_H
#define SAPQ_SUFFIX_ARRAY_H

#include <sapq/structure.h>

/* Writes the n positions in the order of their suffixes, without a sentinel, to n * width bytes at `out`. */
SAPQ_API sapq_status_t sapq_write_suffix_array(const sapq_text_t *text, const char *sorter,
                                               const sapq_options_t *options, uint32_t width, void *out,
                                               sapq_error_t *error);

/* Writes the BWT as libdivsufsort's divbwt does, to n * width bytes at `out`: the text's last symbol, and
 * then the one before each suffix but the whole text. *primary is that suffix's rank plus 1, or 0 if n is 0.
 * With a sampling sorter it never holds a suffix array. */
SAPQ_API sapq_status_t sapq_write_bwt(const sapq_text_t *text, const char *sorter,
                                      const sapq_options_t *options, uint32_t width, void *out,
                                      uint64_t *primary, sapq_error_t *error);

/* Returns the static spec of the sorter that a small sample of `text` says is faster, or NULL if `text` is.
 */
SAPQ_API const char *sapq_default_sorter(const sapq_text_t *text);

#endif
