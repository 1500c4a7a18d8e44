#include "prefix/trie/dealer.h"

#include <pthread.h>

#include "core/batch.h"
#include "core/shares.h"

enum { CHUNK = 512, MOST_TABLED_BITS = 20, STRINGS_AN_ENTRY = 32, NO_NODE = UINT16_MAX };

static inline uint32_t width_of(const sapq_strings_t *strings) {
    return strings->length * strings->bits;
}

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

static sapq_status_t count_share(void *user, sapq_share_t share) {
    counter_t *counter = user;
    const sapq_strings_t *strings = counter->dealer->strings;
    const sapq_stretch_t stretch = sapq_stretch_of(share, strings->count, 1);
    const uint32_t width = width_of(strings);
    uint32_t *table = counter->tables ? counter->tables + ((uint64_t)share.number << width) : NULL;
    for (uint64_t first = stretch.begin; first < stretch.end; first += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, stretch.end - first);
        uint64_t numbers[CHUNK];
        sapq_read_numbers(strings->words, width, first, count, numbers);
        for (uint64_t at = 0; table && at < count; at++)
            table[numbers[at]]++;
        for (uint64_t at = 0; !table && at < count; at++)
            SAPQ_TRY(add_count(counter, share, sapq_shift_left(numbers[at], 64 - width), 1));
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
    const uint32_t width = width_of(dealer->strings);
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
    uint32_t top, bottom;
    uint16_t entrances[1 << (SAPQ_DEEPEST_TOP * SAPQ_DIGIT_BITS)]; /* by the digits above `top`: their node */
    cursor_t *cursors[SAPQ_TRIE_LEVELS];                           /* by share and node */
} deal_t;

/* The strings of a chunk that reach a level: their nodes, and their digits from there on. */
typedef struct hand {
    uint64_t count, rests[CHUNK];
    uint32_t nodes[CHUNK];
} hand_t;

static inline void take_hand(const deal_t *deal, uint64_t first, uint64_t count, hand_t *hand) {
    const uint32_t width = width_of(deal->strings), above = deal->top * SAPQ_DIGIT_BITS;
    uint64_t numbers[CHUNK], kept = 0;
    sapq_read_numbers(deal->strings->words, width, first, count, numbers);
    /* A level below the first exists only if the strings are long enough to reach it. */
    const uint32_t below = width - above;
    for (uint64_t at = 0; at < count; at++) {
        const uint32_t node = deal->entrances[above == 0 ? 0 : numbers[at] >> below];
        hand->rests[kept] = numbers[at] << (64 - below);
        hand->nodes[kept] = node;
        kept += node != NO_NODE;
    }
    hand->count = kept;
}

static inline void put_digits(const sapq_level_t *level, cursor_t *cursors, const hand_t *hand) {
    for (uint64_t at = 0, count = hand->count; at < count; at++) {
        cursor_t *cursor = &cursors[hand->nodes[at]];
        const uint64_t recent = cursor->recent >> SAPQ_DIGIT_BITS |
                                (hand->rests[at] & ~(UINT64_MAX >> SAPQ_DIGIT_BITS)),
                       next = cursor->next + 1;
        cursor->recent = recent;
        cursor->next = next;
        if (next % 16 == 0) *sapq_level_word(level, next - 1) = recent;
    }
}

static inline void pass_down(const sapq_trie_node_t *nodes, const hand_t *hand, hand_t *lower) {
    uint64_t kept = 0;
    for (uint64_t at = 0, count = hand->count; at < count; at++) {
        const sapq_trie_node_t node = nodes[hand->nodes[at]];
        const uint32_t digit = (uint32_t)(hand->rests[at] >> (64 - SAPQ_DIGIT_BITS));
        lower->rests[kept] = hand->rests[at] << SAPQ_DIGIT_BITS;
        lower->nodes[kept] = sapq_child_of(&node, digit);
        kept += sapq_has_child(&node, digit);
    }
    lower->count = kept;
}

/* Takes a chunk of strings down level by level, which needs no branch on where each ends. */
static sapq_status_t deal_share(void *user, sapq_share_t share) {
    const deal_t *deal = user;
    const sapq_stretch_t stretch = sapq_stretch_of(share, deal->strings->count, 1);
    hand_t hands[2];
    for (uint64_t first = stretch.begin; first < stretch.end; first += CHUNK) {
        take_hand(deal, first, sapq_lesser(CHUNK, stretch.end - first), &hands[deal->top % 2]);
        for (uint32_t depth = deal->top; depth < deal->bottom; depth++) {
            const sapq_trie_level_t *level = &deal->trie->levels[depth];
            if (depth > deal->top) pass_down(level[-1].nodes, &hands[(depth + 1) % 2], &hands[depth % 2]);
            put_digits(&level->digits, deal->cursors[depth] + share.number * stride_of(level),
                       &hands[depth % 2]);
        }
    }
    return SAPQ_OK;
}

static void find_entrances(deal_t *deal) {
    for (uint32_t digits = 0; digits >> (deal->top * SAPQ_DIGIT_BITS) == 0; digits++) {
        uint32_t number = 0;
        for (uint32_t depth = 0; depth < deal->top && number != NO_NODE; depth++) {
            const sapq_trie_node_t *node = &deal->trie->levels[depth].nodes[number];
            const uint32_t digit = digits >> ((deal->top - 1 - depth) * SAPQ_DIGIT_BITS) & (SAPQ_DIGITS - 1);
            number = sapq_has_child(node, digit) ? sapq_child_of(node, digit) : NO_NODE;
        }
        deal->entrances[digits] = (uint16_t)number;
    }
}

/* In each node, a share begins where the one before it will end. */
static void place_cursors(const deal_t *deal, const sapq_hash_t *counts, uint32_t share) {
    const sapq_trie_level_t *levels = deal->trie->levels;
    for (uint32_t depth = deal->top; depth < deal->bottom; depth++) {
        cursor_t *cursors = deal->cursors[depth] + share * stride_of(&levels[depth]);
        for (uint64_t node = 0; node < levels[depth].node_count; node++)
            cursors[node].next = share == 0 ? levels[depth].nodes[node].start
                                            : (cursors - stride_of(&levels[depth]))[node].next;
    }
    if (share == 0) return;
    for (const sapq_pair_t *entry = counts[share - 1].slots; entry < sapq_hash_end(&counts[share - 1]);
         entry++) {
        for (uint32_t depth = 0, number = 0; entry->value != 0 && depth < deal->bottom; depth++) {
            const sapq_trie_node_t *node = &levels[depth].nodes[number];
            const uint32_t digit =
                (uint32_t)(entry->key << (depth * SAPQ_DIGIT_BITS) >> (64 - SAPQ_DIGIT_BITS));
            if (depth >= deal->top)
                deal->cursors[depth][share * stride_of(&levels[depth]) + number].next += entry->value;
            if (!sapq_has_child(node, digit)) break;
            number = sapq_child_of(node, digit);
        }
    }
}

/* Strings of one digit are the first level already, but for their order within a word. */
static void copy_first_level(const sapq_strings_t *strings, const sapq_level_t *level) {
    for (uint64_t first = 0; first < strings->count; first += 16) {
        const uint64_t word = sapq_first_word(
            (sapq_span_t){strings->words, first * SAPQ_DIGIT_BITS, strings->count * SAPQ_DIGIT_BITS});
        *sapq_level_word(level, first) = sapq_reverse_aligned(word, 16, SAPQ_DIGIT_BITS);
    }
}

sapq_status_t sapq_dealer_deal(const sapq_dealer_t *dealer, const sapq_trie_t *trie, uint32_t top,
                               uint32_t bottom) {
    const uint32_t shares = dealer->build->threads;
    if (width_of(dealer->strings) == SAPQ_DIGIT_BITS) {
        copy_first_level(dealer->strings, &trie->levels[0].digits);
        return SAPQ_OK;
    }
    deal_t deal = {trie, dealer->strings, top, bottom, {0}, {NULL}};
    find_entrances(&deal);
    for (uint32_t depth = top; depth < bottom; depth++) {
        deal.cursors[depth] =
            sapq_alloc(dealer->build->scratch, shares * stride_of(&trie->levels[depth]), sizeof(cursor_t));
        if (!deal.cursors[depth]) return SAPQ_ERR_MEMORY;
    }
    for (uint32_t share = 0; share < shares; share++)
        place_cursors(&deal, dealer->counts, share);
    SAPQ_TRY(sapq_share_out(shares, deal_share, &deal));
    for (uint32_t depth = top; depth < bottom; depth++) {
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
