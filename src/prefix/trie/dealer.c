#include "prefix/trie/dealer.h"

#include <string.h>

#include "base/shares.h"
#include "bits/batch.h"

enum { CHUNK = 512, PILE = 2048, NO_NODE = UINT16_MAX };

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
    const uint32_t width = sapq_string_width(deal->strings), above = deal->top * SAPQ_DIGIT_BITS;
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

/* Of 16 bytes, the first lowest. */
static inline uint64_t low_halves(const uint8_t *bytes) {
    uint64_t words[2];
    memcpy(words, bytes, sizeof words);
    for (uint32_t at = 0; at < 2; at++) {
        uint64_t word = sapq_little_endian(words[at]) & UINT64_C(0x0f0f0f0f0f0f0f0f);
        word = (word | word >> 4) & UINT64_C(0x00ff00ff00ff00ff);
        word = (word | word >> 8) & UINT64_C(0x0000ffff0000ffff);
        words[at] = (uint32_t)(word | word >> 16);
    }
    return words[0] | words[1] << 32;
}

/* Adds the low halves of `count` bytes to a node, a word at a time. It reads up to 15 bytes further. */
static inline void put_bytes(const sapq_level_t *level, cursor_t *cursor, const uint8_t *bytes,
                             uint64_t count) {
    cursor_t local = *cursor;
    while (count > 0) {
        const uint64_t taken = sapq_lesser(count, 16 - local.next % 16), moved = taken * SAPQ_DIGIT_BITS;
        local.recent = local.recent >> 1 >> (moved - 1) | low_halves(bytes) << (64 - moved);
        local.next += taken;
        if (local.next % 16 == 0) *sapq_level_word(level, local.next - 1) = local.recent;
        bytes += taken;
        count -= taken;
    }
    *cursor = local;
}

/* The second level, from strings of two digits. They are first piled up by the other digit, which takes no
 * branch. */
static sapq_status_t deal_bytes(void *user, sapq_share_t share) {
    const deal_t *deal = user;
    const sapq_stretch_t stretch = sapq_stretch_of(share, deal->strings->count, 1);
    const sapq_trie_level_t *level = &deal->trie->levels[1];
    const uint8_t *bytes = (const uint8_t *)deal->strings->words;
    const uint64_t turn = sapq_little_endian(7) & 7; /* a stream begins with the highest byte of a word */
    uint8_t piles[SAPQ_DIGITS][PILE + 64] = {{0}}, *tops[SAPQ_DIGITS];
    for (uint64_t first = stretch.begin, end = 0; first < stretch.end; first = end) {
        end = sapq_lesser(first + PILE, stretch.end);
        for (uint32_t digit = 0; digit < SAPQ_DIGITS; digit++)
            tops[digit] = piles[digit];
#pragma GCC unroll 8
        for (uint64_t at = first; at < end; at++) {
            const uint64_t string = bytes[at ^ turn];
            *tops[string >> SAPQ_DIGIT_BITS]++ = (uint8_t)string;
        }
        for (uint32_t digit = 0; digit < SAPQ_DIGITS; digit++) {
            if (deal->entrances[digit] != NO_NODE)
                put_bytes(&level->digits,
                          deal->cursors[1] + share.number * stride_of(level) + deal->entrances[digit],
                          piles[digit], (uint64_t)(tops[digit] - piles[digit]));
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
static sapq_status_t copy_first_level(void *user, sapq_share_t share) {
    const deal_t *deal = user;
    const sapq_level_t level = deal->trie->levels[0].digits;
    const uint64_t *strings = deal->strings->words, bits = deal->strings->count * SAPQ_DIGIT_BITS;
    const sapq_stretch_t words = sapq_words_of(share, bits);
    for (uint64_t word = words.begin; word < words.end; word++)
        *sapq_level_word(&level, 16 * word) = sapq_reverse_aligned(strings[word], 16, SAPQ_DIGIT_BITS);
    if (words.begin < words.end && 64 * words.end > bits)
        *sapq_level_word(&level, 16 * (words.end - 1)) &= sapq_low_mask(bits % 64);
    return SAPQ_OK;
}

sapq_status_t sapq_dealer_deal(const sapq_dealer_t *dealer, const sapq_trie_t *trie, uint32_t top,
                               uint32_t bottom) {
    const uint32_t shares = dealer->build->threads;
    deal_t deal = {trie, dealer->strings, top, bottom, {0}, {NULL}};
    if (sapq_string_width(dealer->strings) == SAPQ_DIGIT_BITS)
        return sapq_share_out(shares, copy_first_level, &deal);
    find_entrances(&deal);
    for (uint32_t depth = top; depth < bottom; depth++) {
        deal.cursors[depth] =
            sapq_alloc(dealer->build->scratch, shares * stride_of(&trie->levels[depth]), sizeof(cursor_t));
        if (!deal.cursors[depth]) return SAPQ_ERR_MEMORY;
    }
    for (uint32_t share = 0; share < shares; share++)
        place_cursors(&deal, dealer->counts, share);
    SAPQ_TRY(sapq_share_out(
        shares,
        top == 1 && sapq_string_width(dealer->strings) == 2 * SAPQ_DIGIT_BITS ? deal_bytes : deal_share,
        &deal));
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
