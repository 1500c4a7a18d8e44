/* Counts the distinct strings, by a table where few are possible and else by hashing. */
#include <pthread.h>

#include "base/shares.h"
#include "bits/batch.h"
#include "prefix/trie/dealer.h"

enum { CHUNK = 512, MOST_TABLED_BITS = 20, STRINGS_AN_ENTRY = 32 };

typedef struct counter {
    const sapq_dealer_t *dealer;
    uint32_t *tables;     /* by share and string, where the possible strings are few; else NULL */
    pthread_mutex_t lock; /* for taking memory */
} counter_t;

static inline sapq_status_t add_count(counter_t *counter, sapq_share_t share, uint64_t string,
                                      uint64_t count) {
    sapq_hash_t *counts = &counter->dealer->counts[share.number];
    sapq_pair_t *slot = sapq_hash_find(counts, string);
    if (slot->value != 0) {
        slot->value += count;
        return SAPQ_OK;
    }
    pthread_mutex_lock(&counter->lock);
    const sapq_status_t status = sapq_hash_insert(counts, string, count);
    pthread_mutex_unlock(&counter->lock);
    return status;
}

/* Counts, with no branch, the strings that are in the first slot tried. Leaves the others in `numbers`, each
 * at the high end of a word, and returns how many. */
static inline uint64_t count_at_home(const sapq_hash_t *counts, uint64_t *numbers, uint64_t count,
                                     uint32_t width) {
    const sapq_hash_t local = *counts;
    uint64_t left = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t string = numbers[left] = numbers[at] << (64 - width) % 64;
        sapq_pair_t *slot = &local.slots[sapq_hash_home(&local, string)];
        const uint64_t is_there = (uint64_t)(slot->key == string) & (uint64_t)(slot->value != 0);
        slot->value += is_there;
        left += 1 - is_there;
    }
    return left;
}

static sapq_status_t count_share(void *user, sapq_share_t share) {
    counter_t *counter = user;
    const sapq_strings_t *strings = counter->dealer->strings;
    const sapq_stretch_t stretch = sapq_stretch_of(share, strings->count, 1);
    const uint32_t width = sapq_string_width(strings);
    uint32_t *table = counter->tables ? counter->tables + ((uint64_t)share.number << width) : NULL;
    for (uint64_t first = stretch.begin; first < stretch.end; first += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, stretch.end - first);
        uint64_t numbers[CHUNK];
        sapq_read_numbers(strings->words, width, first, count, numbers);
        for (uint64_t at = 0; table && at < count; at++)
            table[numbers[at]]++;
        const uint64_t left =
            table ? 0 : count_at_home(&counter->dealer->counts[share.number], numbers, count, width);
        for (uint64_t at = 0; at < left; at++)
            SAPQ_TRY(add_count(counter, share, numbers[at], 1));
    }
    for (uint64_t number = 0; table && number >> width == 0; number++) {
        if (table[number] > 0)
            SAPQ_TRY(add_count(counter, share, sapq_shift_left(number, 64 - width), table[number]));
    }
    return SAPQ_OK;
}

/* Dealing needs no counts of the last share, so its table takes the sums. */
sapq_status_t sapq_dealer_count(sapq_dealer_t *dealer, sapq_pair_t **distinct, uint64_t *count) {
    const uint32_t shares = dealer->build->threads;
    dealer->counts = sapq_alloc(dealer->build->scratch, shares, sizeof *dealer->counts);
    if (!dealer->counts) return SAPQ_ERR_MEMORY;
    for (uint32_t share = 0; share < shares; share++)
        SAPQ_TRY(sapq_hash_init(&dealer->counts[share], dealer->build->scratch));
    counter_t counter = {dealer, NULL, PTHREAD_MUTEX_INITIALIZER};
    const uint32_t width = sapq_string_width(dealer->strings);
    if (width <= MOST_TABLED_BITS && dealer->strings->count >> width >= (uint64_t)STRINGS_AN_ENTRY * shares)
        SAPQ_TRY(sapq_allocated(counter.tables = sapq_alloc(dealer->build->scratch, (uint64_t)shares << width,
                                                            sizeof *counter.tables)));
    SAPQ_TRY(sapq_share_out(shares, count_share, &counter));
    sapq_free(counter.tables);
    sapq_hash_t *sums = &dealer->counts[shares - 1];
    for (const sapq_hash_t *counts = dealer->counts; counts < sums; counts++) {
        for (const sapq_pair_t *entry = counts->slots; entry < sapq_hash_end(counts); entry++) {
            if (entry->value == 0) continue;
            sapq_pair_t *sum = sapq_hash_find(sums, entry->key);
            if (sum->value == 0) {
                SAPQ_TRY(sapq_hash_insert(sums, entry->key, entry->value));
            } else {
                sum->value += entry->value;
            }
        }
    }
    *count = sums->count;
    return sapq_hash_take_sorted(sums, distinct);
}
