/* What the queries take and give. */
#ifndef HARNESS_BASE_QUERIES_H
#define HARNESS_BASE_QUERIES_H

#include <inttypes.h>
#include <sapq/registry.h>

/* Ends a message, and takes sapq_shortest_pattern. */
#define TAKES_LONG_PATTERNS \
    "takes only those of %" PRIu64 " or more; in `anchored`, lower `length` or add an index as `short`"

/* One pattern, and nothing else. */
static inline bool takes_pattern(sapq_query_t query) {
    return query == SAPQ_RANK || query == SAPQ_INTERVAL || query == SAPQ_COUNT || query == SAPQ_LOCATE;
}

static inline bool takes_range(sapq_query_t query) {
    return (query >= SAPQ_REPORT && query <= SAPQ_MIN) ||
           (query >= SAPQ_PREFIX_REPORT && query <= SAPQ_PREFIX_MIN);
}

/* Whether the answer is a set, given to a visitor. */
static inline bool visits_items(sapq_query_t query) {
    return query == SAPQ_REPORT || query == SAPQ_LOCATE || query == SAPQ_PREFIX_REPORT;
}

#endif
