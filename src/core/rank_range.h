/* Turns a range of ranks into the starts of their suffixes. */
#ifndef SAPQ_CORE_RANK_RANGE_H
#define SAPQ_CORE_RANK_RANGE_H

#include <sapq/plugin.h>

#include "core/word.h"

/* Visits sa of each rank in [begin, end), through `sa_batch` unless that is NULL. */
static inline sapq_status_t sapq_visit_ranks(uint64_t (*sa)(const void *, uint64_t),
                                             void (*sa_batch)(const void *, const uint64_t *, uint64_t,
                                                              uint64_t *),
                                             const void *self, uint64_t begin, uint64_t end,
                                             sapq_visit_t visit, void *user) {
    enum { CHUNK = 128 };
    uint64_t ranks[CHUNK], positions[CHUNK];
    for (; begin < end; begin += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, end - begin);
        const bool together = sa_batch && count > 1;
        for (uint64_t at = 0; at < count; at++)
            ranks[at] = begin + at;
        if (together) sa_batch(self, ranks, count, positions);
        for (uint64_t at = 0; at < count; at++) {
            if (!visit(user, together ? positions[at] : sa(self, ranks[at]))) return SAPQ_STOPPED;
        }
    }
    return SAPQ_OK;
}

#endif
