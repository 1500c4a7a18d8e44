/* Turns a range of ranks into the starts of their suffixes. */
#ifndef SAPQ_API_RANK_RANGE_H
#define SAPQ_API_RANK_RANGE_H

#include <sapq/plugin.h>

#include "base/word.h"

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

/* Makes the visitor of a batch that of one of its patterns. */
typedef struct sapq_hit_relay {
    sapq_visit_hit_t visit;
    void *user;
    uint64_t pattern;
} sapq_hit_relay_t;

static inline bool sapq_relay_hit(void *user, uint64_t position) {
    const sapq_hit_relay_t *relay = user;
    return relay->visit(relay->user, relay->pattern, position);
}

/* In a batch, a pattern that its visitor stopped is done. */
static inline sapq_status_t sapq_unless_stopped(sapq_status_t status) {
    return status == SAPQ_STOPPED ? SAPQ_OK : status;
}

/* As sapq_visit_ranks, for up to SAPQ_MOST_BATCHED ranges. Most have one rank or none, so their first ranks
 * go together. */
static inline void sapq_visit_intervals(uint64_t (*sa)(const void *, uint64_t),
                                        void (*sa_batch)(const void *, const uint64_t *, uint64_t,
                                                         uint64_t *),
                                        const void *self, const uint64_t *begins, const uint64_t *ends,
                                        uint64_t count, sapq_visit_hit_t visit, void *user) {
    uint64_t owners[SAPQ_MOST_BATCHED], ranks[SAPQ_MOST_BATCHED], firsts[SAPQ_MOST_BATCHED], found = 0;
    for (uint64_t at = 0; at < count; at++) {
        owners[found] = at;
        ranks[found] = begins[at];
        found += begins[at] < ends[at];
    }
    const bool together = sa_batch && found > 0;
    if (together) sa_batch(self, ranks, found, firsts);
    for (uint64_t at = 0; at < found; at++) {
        if (visit(user, owners[at], together ? firsts[at] : sa(self, ranks[at])))
            sapq_visit_ranks(sa, sa_batch, self, ranks[at] + 1, ends[owners[at]], sapq_relay_hit,
                             &(sapq_hit_relay_t){visit, user, owners[at]});
    }
}

#endif
