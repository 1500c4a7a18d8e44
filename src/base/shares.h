/* Splits a pass among threads. Some passes deal out their work as threads come free, but no result depends on
 * timing. */
#ifndef SAPQ_BASE_SHARES_H
#define SAPQ_BASE_SHARES_H

#include <sapq/text.h>

#include "base/word.h"

typedef struct sapq_share {
    uint32_t number, count;
} sapq_share_t;

/* Accounts have no lock, so a share takes no memory unless its pass has a lock for that. */
typedef sapq_status_t (*sapq_share_work_t)(void *user, sapq_share_t share);

/* Does `count` shares at once, 1 to SAPQ_MAX_THREADS, and returns the first failure among them. The caller's
 * thread does share 0, and any for which no thread can be had. */
sapq_status_t sapq_share_out(uint32_t count, sapq_share_work_t work, void *user);

/* Fails with SAPQ_ERR_ARGUMENT outside that range. */
sapq_status_t sapq_check_threads(uint32_t threads, sapq_error_t *error);

/* The items [begin, end). */
typedef struct sapq_stretch {
    uint64_t begin, end;
} sapq_stretch_t;

/* A share's part of `total` items. Unless it is empty, it begins at a multiple of `unit`. */
static inline sapq_stretch_t sapq_stretch_of(sapq_share_t share, uint64_t total, uint64_t unit) {
    const uint64_t units = (total + unit - 1) / unit;
    return (sapq_stretch_t){sapq_lesser(total, units * share.number / share.count * unit),
                            sapq_lesser(total, units * (share.number + 1) / share.count * unit)};
}

/* A share's part of the words that hold `bits` bits. */
static inline sapq_stretch_t sapq_words_of(sapq_share_t share, uint64_t bits) {
    return sapq_stretch_of(share, (bits + 63) / 64, 1);
}

/* For a counting sort. Takes, by share and then by bin, how many items each share has for each bin, and turns
 * that into where the first of them goes. Returns the items of the fullest bin. */
uint64_t sapq_place_shares(uint32_t *cursors, uint32_t shares, uint64_t bins);

/* The number of the next piece of work, which no other share gets. */
static inline uint64_t sapq_claim(uint64_t *claimed) {
    return __atomic_fetch_add(claimed, 1, __ATOMIC_RELAXED);
}

/* Flips some bits of a word that other shares may be changing too, and which no share reads meanwhile. */
static inline void sapq_shared_toggle(sapq_share_t share, uint64_t *word, uint64_t bits) {
    if (share.count > 1) {
        __atomic_fetch_xor(word, bits, __ATOMIC_RELAXED);
    } else {
        *word ^= bits;
    }
}

#endif
