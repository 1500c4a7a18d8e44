/* An interval from two ranks. */
#ifndef SAPQ_REDUCTIONS_RANK_INTERVAL_H
#define SAPQ_REDUCTIONS_RANK_INTERVAL_H

#include <sapq/plugin.h>

typedef sapq_status_t (*sapq_rank_function_t)(const void *self, const sapq_string_t *pattern, uint64_t *rank);

/* The interval ends at the rank of the least string above all that begin with the pattern. Of `text`, only
 * the length and the alphabet's size are read. */
sapq_status_t sapq_interval_by_rank(sapq_rank_function_t rank, const void *self, const sapq_text_t *text,
                                    const sapq_string_t *pattern, uint64_t *begin, uint64_t *end);

#endif
