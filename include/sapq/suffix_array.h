/* The whole suffix array of a packed text, and what follows from it, by a sorter of the caller's choice.
 * <sapq/sort.h> has the simpler calls, for bytes.
 *
 * A sorter is "auto", "induced", "divsufsort", or a spec of `sync` or `minimizer` without `prefix`. NULL
 * stands for "auto", which takes `minimizer` where that suits the text and the threads, and else "induced".
 *
 * Each number is written as `width` bytes, 1 to 8, the lowest first. `options` may be NULL, and the peaks of
 * its phases leave out the text and the buffer. Only the last phase, "rows" or "sort suffixes", touches the
 * buffer.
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

typedef enum sapq_array_kind {
    SAPQ_SUFFIX_ARRAY,
    SAPQ_BWT,
    SAPQ_LCP_ARRAY,    /* as sapq_sort32 has it */
    SAPQ_INVERSE_ARRAY /* by position, the rank of its suffix */
} sapq_array_kind_t;

/* Takes an array in pieces, each byte once. It is called by one thread at a time, but not always the
 * caller's. */
typedef struct sapq_sink {
    /* `bytes` live for the call, and belong at `offset`. A failure, with its message in `error`, ends the
     * writing. */
    sapq_status_t (*write)(void *user, uint64_t offset, const void *bytes, uint64_t count,
                           sapq_error_t *error);
    void *user;
    bool is_in_order; /* whether each piece must follow the last, as in a pipe */
} sapq_sink_t;

/* Gives `sink` the n * width bytes of one array. A sampling sorter holds little of a suffix array or a BWT at
 * a time, unless the sink is in order. `threads` is from 1 to SAPQ_MAX_THREADS, and the key of `sorter`
 * overrides it. `primary` may be NULL, and is set for a BWT. It also fails as the sink does. For an LCP array
 * `width` need only hold the values, so a width that does not is refused after the sort, and before the first
 * write. */
SAPQ_API sapq_status_t sapq_stream_array(const sapq_text_t *text, sapq_array_kind_t kind, const char *sorter,
                                         uint32_t threads, const sapq_options_t *options, uint32_t width,
                                         const sapq_sink_t *sink, uint64_t *primary, sapq_error_t *error);

/* The same for the LCP array of records that the symbol `separator` parts. No shared prefix holds that
 * symbol, so none runs from one record into the next. */
SAPQ_API sapq_status_t sapq_stream_parted_lcp(const sapq_text_t *text, uint32_t separator, const char *sorter,
                                              uint32_t threads, const sapq_options_t *options, uint32_t width,
                                              const sapq_sink_t *sink, sapq_error_t *error);

/* Returns the static spec of the sorter that "auto" starts with on one thread, or NULL if `text` is. */
SAPQ_API const char *sapq_default_sorter(const sapq_text_t *text);

#endif
