#include "prefix/trie/dealer.h"

#include <pthread.h>

#include "core/shares.h"

enum { CHUNK = 512 };

static inline uint64_t aligned_string(const sapq_strings_t *strings, uint64_t index) {
    const uint32_t width = strings->length * strings->bits;
    return sapq_bits_window(strings->words, index * width) & ~sapq_low_mask(64 - width);
}

typedef struct counter {
    const sapq_dealer_t *dealer;
    pthread_mutex_t lock; /* for taking memory */
} counter_t;

static sapq_status_t count_share(void *user, sapq_share_t share) {
    counter_t *counter = user;
    const sapq_strings_t strings = *counter->dealer->strings;
    const sapq_stretch_t stretch = sapq_stretch_of(share, strings.count, 1);
    sapq_hash_t *counts = &counter->dealer->counts[share.number];
    for (uint64_t index = stretch.begin; index < stretch.end; index++) {
        const uint64_t string = aligned_string(&strings, index);
        sapq_pair_t *slot = sapq_hash_find(counts, string);
        if (slot->value != 0) {
            slot->value++;
            continue;
        }
        pthread_mutex_lock(&counter->lock);
        const sapq_status_t status = sapq_hash_insert(counts, string, 1);
        pthread_mutex_unlock(&counter->lock);
        SAPQ_TRY(status);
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
    SAPQ_TRY(sapq_share_out(shares, count_share, &(counter_t){dealer, PTHREAD_MUTEX_INITIALIZER}));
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

/* Where one share writes in one node. It stores only the words that it completes, so no two shares store the
 * same. */
typedef struct cursor {
    uint64_t recent; /* its last 16 digits, the latest highest */
    uint64_t next;
} cursor_t;

/* The cursors of one share in a level. They end with a spare cache line, which keeps them off the next
 * share's. */
static uint64_t stride_of(const sapq_trie_level_t *level) {
    return level->node_count + 64 / sizeof(cursor_t);
}

typedef struct deal {
    const sapq_trie_t *trie;
    const sapq_strings_t *strings;
    cursor_t *cursors[SAPQ_TRIE_LEVELS]; /* by share and node */
} deal_t;

/* Takes a chunk of strings down level by level, which needs no branch on where each ends. */
static sapq_status_t deal_share(void *user, sapq_share_t share) {
    const deal_t *deal = user;
    const sapq_strings_t strings = *deal->strings;
    const sapq_stretch_t stretch = sapq_stretch_of(share, strings.count, 1);
    uint64_t rests[CHUNK];
    uint32_t numbers[CHUNK];
    for (uint64_t first = stretch.begin; first < stretch.end; first += CHUNK) {
        uint64_t count = sapq_lesser(CHUNK, stretch.end - first);
        for (uint64_t at = 0; at < count; at++) {
            rests[at] = aligned_string(&strings, first + at);
            numbers[at] = 0;
        }
        for (uint32_t depth = 0; count > 0; depth++) {
            const sapq_trie_level_t *level = &deal->trie->levels[depth];
            const sapq_trie_node_t *nodes = level->nodes;
            cursor_t *cursors = deal->cursors[depth] + share.number * stride_of(level);
            uint64_t kept = 0;
            for (uint64_t at = 0; at < count; at++) {
                const sapq_trie_node_t *node = &nodes[numbers[at]];
                cursor_t *cursor = &cursors[numbers[at]];
                const uint64_t rest = rests[at], digit = rest >> (64 - SAPQ_DIGIT_BITS);
                cursor->recent = cursor->recent >> SAPQ_DIGIT_BITS | digit << (64 - SAPQ_DIGIT_BITS);
                if (++cursor->next % 16 == 0)
                    *sapq_level_word(&level->digits, cursor->next - 1) = cursor->recent;
                rests[kept] = rest << SAPQ_DIGIT_BITS;
                numbers[kept] = sapq_child_of(node, (uint32_t)digit);
                kept += sapq_has_child(node, (uint32_t)digit);
            }
            count = kept;
        }
    }
    return SAPQ_OK;
}

/* In each node, a share begins where the one before it will end. */
static void place_cursors(const deal_t *deal, const sapq_hash_t *counts, uint32_t share) {
    const sapq_trie_level_t *levels = deal->trie->levels;
    for (uint32_t depth = 0; depth < deal->trie->level_count; depth++) {
        cursor_t *cursors = deal->cursors[depth] + share * stride_of(&levels[depth]);
        for (uint64_t node = 0; node < levels[depth].node_count; node++)
            cursors[node].next = share == 0 ? levels[depth].nodes[node].start
                                            : (cursors - stride_of(&levels[depth]))[node].next;
    }
    if (share == 0) return;
    for (const sapq_pair_t *entry = counts[share - 1].slots; entry < sapq_hash_end(&counts[share - 1]);
         entry++) {
        for (uint32_t depth = 0, number = 0; entry->value != 0; depth++) {
            const sapq_trie_node_t *node = &levels[depth].nodes[number];
            const uint32_t digit =
                (uint32_t)(entry->key << (depth * SAPQ_DIGIT_BITS) >> (64 - SAPQ_DIGIT_BITS));
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a child's level exists.
            deal->cursors[depth][share * stride_of(&levels[depth]) + number].next += entry->value;
            if (!sapq_has_child(node, digit)) break;
            number = sapq_child_of(node, digit);
        }
    }
}

sapq_status_t sapq_dealer_deal(const sapq_dealer_t *dealer, const sapq_trie_t *trie) {
    const uint32_t shares = dealer->build->threads;
    deal_t deal = {trie, dealer->strings, {NULL}};
    for (uint32_t depth = 0; depth < trie->level_count; depth++) {
        deal.cursors[depth] =
            sapq_alloc(dealer->build->scratch, shares * stride_of(&trie->levels[depth]), sizeof(cursor_t));
        if (!deal.cursors[depth]) return SAPQ_ERR_MEMORY;
    }
    for (uint32_t share = 0; share < shares; share++)
        place_cursors(&deal, dealer->counts, share);
    SAPQ_TRY(sapq_share_out(shares, deal_share, &deal));
    for (uint32_t depth = 0; depth < trie->level_count; depth++) {
        const cursor_t *cursors = deal.cursors[depth];
        for (const cursor_t *cursor = cursors; cursor < cursors + shares * stride_of(&trie->levels[depth]);
             cursor++) {
            if (cursor->next % 16 != 0)
                *sapq_level_word(&trie->levels[depth].digits, cursor->next) |=
                    cursor->recent >> (64 - cursor->next % 16 * SAPQ_DIGIT_BITS);
        }
        sapq_free(deal.cursors[depth]);
    }
    return SAPQ_OK;
}
