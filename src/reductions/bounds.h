/* The bounds of the paper's theorems, which all allow O(N / log N) words and word operations for the build.
 */
#ifndef SAPQ_REDUCTIONS_BOUNDS_H
#define SAPQ_REDUCTIONS_BOUNDS_H

#include <sapq/plugin.h>

#define SAPQ_PER_WORD \
    { .power = 1, .logs = -1 }

/* `query_log_logs` is 1 if a query may add log log N, and 0 if a constant. */
#define SAPQ_THEOREM(query, section, query_log_logs, added)                                \
    {                                                                                      \
        .queries = SAPQ_SET(query), .source = "Kempa and Kociumaka, section " section,     \
        .space = SAPQ_PER_WORD, .build_time = SAPQ_PER_WORD, .build_space = SAPQ_PER_WORD, \
        .query_time = {.log_logs = (query_log_logs)}, .adds = (added)                      \
    }

#endif
