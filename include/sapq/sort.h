/* Sorts the suffixes of a buffer of bytes, or of integers, in one call.
 *
 * Every byte is a symbol, 0 too. There is no sentinel: a suffix sorts before those that it begins. A call
 * chooses the sorter that suits the text, and may use up to `threads` threads, 1 to SAPQ_MAX_THREADS. The
 * results do not depend on either. No buffers may overlap unless it says so, and all may be NULL if `length`
 * is 0. `error` may be NULL.
 *
 * A call fails with SAPQ_ERR_ARGUMENT on a null buffer or a number of threads out of range, SAPQ_ERR_LIMIT on
 * a length that does not fit, or SAPQ_ERR_MEMORY. The outputs' contents are then not set. */
#ifndef SAPQ_SORT_H
#define SAPQ_SORT_H

#include <sapq/text.h>

/* Writes the positions of text[0, length), in the order of their suffixes, to array[0, length). If `lcp` is
 * not NULL, lcp[0] becomes 0, and lcp[i] the number of symbols that the suffixes of ranks i - 1 and i share.
 * `length` is at most 2^32. */
SAPQ_API sapq_status_t sapq_sort32(const uint8_t *text, uint64_t length, uint32_t *array, uint32_t *lcp,
                                   uint32_t threads, sapq_error_t *error);

/* The same for a length of up to SAPQ_MAX_LENGTH. */
SAPQ_API sapq_status_t sapq_sort64(const uint8_t *text, uint64_t length, uint64_t *array, uint64_t *lcp,
                                   uint32_t threads, sapq_error_t *error);

/* As sapq_sort32, for symbols of 32 bits, which may have any values. `length` is below 2^31. Only the LCP
 * array uses threads. */
SAPQ_API sapq_status_t sapq_sort_integers(const uint32_t *text, uint64_t length, uint32_t *array,
                                          uint32_t *lcp, uint32_t threads, sapq_error_t *error);

/* Writes the BWT as libdivsufsort's divbwt does, to out[0, length): the text's last symbol, and then the one
 * before each suffix but the whole text. *primary is that suffix's rank plus 1, or 0 if `length` is 0, and
 * `primary` is never NULL. `out` may be `text`. */
SAPQ_API sapq_status_t sapq_bwt(const uint8_t *text, uint64_t length, uint8_t *out, uint64_t *primary,
                                uint32_t threads, sapq_error_t *error);

#endif
