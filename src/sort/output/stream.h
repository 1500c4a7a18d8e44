/* Gives a whole array to a sink, in as little memory as the sink and the source allow. */
#ifndef SAPQ_SORT_OUTPUT_STREAM_H
#define SAPQ_SORT_OUTPUT_STREAM_H

#include <sapq/suffix_array.h>

#include "sort/output/source.h"

/* Fails unless `width` is at most 8 bytes, and holds numbers up to `largest`. */
sapq_status_t sapq_check_width(uint32_t width, uint64_t largest, sapq_error_t *error);

/* As sapq_stream_array. `separator` is for an LCP array, as in sapq_lcp_of. */
sapq_status_t sapq_stream_rows(sapq_row_source_t *source, sapq_array_kind_t kind, uint64_t separator,
                               uint32_t width, const sapq_sink_t *sink, uint64_t *primary);

#endif
