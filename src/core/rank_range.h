/* Turns a range of ranks into the starts of their suffixes. */
#ifndef SAPQ_CORE_RANK_RANGE_H
#define SAPQ_CORE_RANK_RANGE_H

#include <sapq/plugin.h>

#include "core/word.h"

/* Visits sa of each rank in [begin, end), through the batch call where there is one. */
static inline sapq_status_t sapq_visit_ranks(const sapq_text_ops_t *ops, const void *self, uint64_t begin,
                                             uint64_t end, sapq_visit_t visit, void *user) {
    enum { CHUNK = 128 };
    uint64_t ranks[CHUNK], positions[CHUNK];
    for (; begin < end; begin += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, end - begin);
        const bool together = ops->sa_batch && count > 1;
        for (uint64_t at = 0; at < count; at++)
            ranks[at] = begin + at;
        if (together) ops->sa_batch(self, ranks, count, positions);
        for (uint64_t at = 0; at < count; at++) {
            if (!visit(user, together ? positions[at] : ops->sa(self, ranks[at]))) return SAPQ_STOPPED;
        }
    }
    return SAPQ_OK;
}

#endif
