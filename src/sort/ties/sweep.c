#include "sort/ties/sweep.h"

#include <string.h>

#include "core/long_spans.h"
#include "core/sort.h"

/* The words that a sweep may read: some for each anchor of the text, and more for each that it meets. A
 * comparison costs a few. */
enum { WORDS_IN_ADVANCE = 32, WORDS_AN_ANCHOR = 128, WORDS_A_COMPARISON = 8 };

/* Only suffixes that share 2^NEAR_LEVEL bits are worth remembering. */
enum { NEAR_LEVEL = 12, NEAR_BITS = 1 << NEAR_LEVEL, MOST_HASH_BITS = 16, MOST_LEVELS = 32 };

enum { MEMBERS_AHEAD = 8, LINES_AHEAD = 3, TANDEM_FROM = 64 };

sapq_status_t sapq_sweep_init(sapq_sweep_t *sweep, sapq_account_t *account, const sapq_scan_t *scan,
                              uint64_t capacity) {
    const sapq_text_t *text = scan->text;
    uint64_t *words = sapq_alloc(account, 5 * capacity + SAPQ_SORT_PADDING, sizeof *words);
    uint32_t *numbers = sapq_alloc(account, 3 * capacity + 1, sizeof *numbers);
    const uint32_t hash_bits = (uint32_t)sapq_lesser(
        MOST_HASH_BITS, sapq_bit_width(text->length * text->bits / NEAR_BITS / scan->threads | 16));
    sapq_diagonal_t *diagonals = sapq_alloc(account, UINT64_C(1) << hash_bits, sizeof *diagonals);
    if (!words || !numbers || !diagonals) return SAPQ_ERR_MEMORY;
    *sweep = (sapq_sweep_t){text,
                            sapq_tied_bits(scan) / text->bits,
                            WORDS_IN_ADVANCE * (scan->anchor_count + text->length * text->bits / 64),
                            .capacity = capacity,
                            .members = words,
                            .sorted = words + capacity,
                            .depths = words + 2 * capacity,
                            .keys = words + 3 * capacity,
                            .order = numbers,
                            .renumbered = numbers + capacity,
                            .newcomers = numbers + 2 * capacity,
                            .diagonals = diagonals,
                            .hash_shift = 64 - hash_bits};
    return SAPQ_OK;
}

/* How a suffix parts from another: the bits that they share, whether it is the lower, and its word from
 * there. */
typedef struct parting {
    uint64_t shared, is_below, word;
} parting_t;

/* Takes the bits at which two suffixes begin, and some that they are known to share. It stops to look up the
 * diagonal at ever rounder places, so it soon meets the stops of any earlier reading nearby. */
static parting_t part_along_diagonal(sapq_sweep_t *sweep, uint64_t own, uint64_t other, uint64_t known) {
    const uint64_t *words = sweep->text->words, early = sapq_lesser(own, other),
                   distance = sapq_greater(own, other) - early, end = sweep->text->length * sweep->text->bits;
    sapq_diagonal_t *entries[MOST_LEVELS];
    uint64_t stops[MOST_LEVELS], until = early + known;
    uint32_t count = 0;
    for (;; count++) {
        const uint64_t stop = stops[count] = (until | sapq_low_mask(NEAR_LEVEL + count)) + 1,
                       read = sapq_long_common_bits((sapq_span_t){words, until, stop},
                                                    (sapq_span_t){words, until + distance, end});
        sweep->read_words += read / 64;
        if ((until += read) < stop) break;
        const sapq_diagonal_t *entry = entries[count] =
            &sweep->diagonals[sapq_scramble(distance + sapq_scramble(stop)) >> sweep->hash_shift];
        if (entry->distance != distance || entry->from != stop) continue;
        until = entry->until;
        break;
    }
    while (count-- > 0)
        *entries[count] = (sapq_diagonal_t){distance, stops[count], until};
    const uint64_t shared = until - early;
    sweep->comparisons++;
    return (parting_t){
        shared,
        sapq_span_below_after((sapq_span_t){words, own, end}, (sapq_span_t){words, other, end}, shared),
        sapq_bits_window(words, own + shared)};
}

/* The same, and faster for the many that soon part. */
SAPQ_INLINE parting_t part(sapq_sweep_t *sweep, const uint64_t *words, uint64_t end, uint64_t own,
                           uint64_t other, uint64_t known) {
    if (sapq_greater(own, other) + known + NEAR_BITS > end)
        return part_along_diagonal(sweep, own, other, known);
    const uint64_t read =
        sapq_long_common_bits((sapq_span_t){words, own + known, own + known + NEAR_BITS},
                              (sapq_span_t){words, other + known, other + known + NEAR_BITS});
    sweep->read_words += read / 64;
    if (read == NEAR_BITS) return part_along_diagonal(sweep, own, other, known + read);
    sweep->comparisons++;
    const uint64_t word = sapq_bits_window(words, own + known + read);
    return (parting_t){known + read, ~word >> 63, word};
}

static bool is_spent(const sapq_sweep_t *sweep) {
    return sweep->read_words + WORDS_A_COMPARISON * sweep->comparisons > sweep->credit;
}

/* Takes the numbers of two members. */
static bool is_below(sapq_sweep_t *sweep, uint32_t left, uint32_t right, uint64_t known) {
    const sapq_text_t *text = sweep->text;
    return part(sweep, text->words, text->length * text->bits, sweep->members[left] * text->bits,
                sweep->members[right] * text->bits, known)
        .is_below;
}

/* Orders a group whose suffixes rise or fall from each to the next. Any other it leaves as it is. */
static bool order_monotone(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    const uint64_t bits = sweep->text->bits;
    bool rises = false;
    for (uint64_t at = 0; at + 1 < size;) {
        const uint64_t first = sapq_slot(group, at), distance = sapq_slot(group, at + 1) - first;
        const parting_t parting = part_along_diagonal(sweep, first * bits, (first + distance) * bits, 0);
        if ((at > 0 && parting.is_below != rises) || is_spent(sweep)) return false;
        rises = parting.is_below;
        /* The later pairs within that stretch of the diagonal part at the same symbol. */
        const uint64_t stretch = parting.shared / bits;
        for (at++; at + 1 < size && sapq_slot(group, at + 1) - sapq_slot(group, at) == distance &&
                   sapq_slot(group, at) - first <= stretch;)
            at++;
    }
    for (uint64_t left = 0, right = size - 1; !rises && left < right; left++, right--) {
        const uint64_t position = sapq_slot(group, left);
        sapq_slot_set(group, left, sapq_slot(group, right));
        sapq_slot_set(group, right, position);
    }
    return true;
}

/* Orders a group that is the last one, moved along. */
SAPQ_INLINE bool inherit_whole(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    const uint64_t *members = sweep->members, *sorted = sweep->sorted,
                   moved = members[0] - sapq_slot(group, 0);
    if (size != sweep->size || moved - sweep->moved > sweep->shared) return false;
    uint64_t differing = 0;
    for (uint64_t at = 0; at < size; at++)
        differing |= members[at] - moved - sapq_slot(group, at);
    if (differing != 0) return false;
    for (uint64_t at = 0; at < size; at++)
        sapq_slot_set(group, at, sorted[at] - moved);
    sweep->moved = moved;
    return true;
}

/* Makes the group the members. Lists in `order` those that go on from the last group, and the others as
 * newcomers. Returns how many of the first there are. */
static uint64_t inherit_some(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    uint64_t *last = sweep->members, *members = sweep->members = sweep->sorted, newcomers = 0, kept = 0;
    sweep->sorted = last;
    bool ascends = true;
    for (uint64_t at = 0; at < size; at++) {
        members[at] = sapq_slot(group, at);
        ascends &= at == 0 || members[at - 1] < members[at];
    }
    const uint64_t moved = last[0] - members[0],
                   last_size = ascends && moved - sweep->moved <= sweep->shared ? sweep->size : 0;
    memset(sweep->renumbered, 0xff, last_size * sizeof *sweep->renumbered);
    for (uint64_t at = 0, match = 0; at < size; at++) {
        while (match < last_size && last[match] < members[at] + moved)
            match++;
        if (match < last_size && last[match] == members[at] + moved) {
            sweep->renumbered[match++] = (uint32_t)at;
            continue;
        }
        sweep->newcomers[newcomers++] = (uint32_t)at;
    }
    for (uint64_t rank = 0; rank < last_size; rank++)
        kept += (sweep->order[kept] = sweep->renumbered[sweep->order[rank]]) != UINT32_MAX;
    return kept;
}

static inline void prefetch_suffix(const uint64_t *words, uint64_t bit) {
    for (uint64_t line = 0; line < LINES_AHEAD; line++)
        sapq_prefetch(words + bit / 64 + 8 * line);
}

/* Sorts some newcomers that share depths[0] bits by where and how they part from the middle one, which gives
 * a long repeat one reading and no round for each of its words. Sets the depth of each to what it shares with
 * the next, or to SAPQ_NONE if that has told them apart. */
static void split_at_pivot(sapq_sweep_t *sweep, uint32_t *numbers, uint64_t *depths, uint64_t count) {
    const uint64_t *words = sweep->text->words, *members = sweep->members, bits = sweep->text->bits,
                   end = sweep->text->length * bits, depth = depths[0];
    const uint32_t number_bits = sapq_bit_width(sweep->capacity - 1), place_shift = 63 - sapq_bit_width(end),
                   middle = numbers[count / 2];
    const uint64_t pivot = members[middle] * bits,
                   next_mask = sapq_low_mask(place_shift) & ~sapq_low_mask(number_bits);
    uint64_t *keys = sweep->keys;
    numbers[count / 2] = numbers[count - 1];
    keys[count - 1] = end << place_shift | middle;
    for (uint64_t at = 0; depth == 0 && at < sapq_lesser(count - 1, MEMBERS_AHEAD); at++)
        prefetch_suffix(words, members[numbers[at]] * bits);
    for (uint64_t at = 0; at < count - 1; at++) {
        prefetch_suffix(words, members[numbers[sapq_lesser(at + MEMBERS_AHEAD, count - 2)]] * bits + depth);
        const parting_t parting = part(sweep, words, end, members[numbers[at]] * bits, pivot, depth);
        const uint64_t place = parting.shared + ((2 * (end - parting.shared)) & (parting.is_below - 1));
        keys[at] = place << place_shift | (parting.word >> (64 - place_shift) & next_mask) | numbers[at];
        if (is_spent(sweep)) return;
    }
    sapq_sort_distinct(keys, keys + count, count, number_bits);
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t place = keys[at] >> place_shift;
        numbers[at] = (uint32_t)(keys[at] & sapq_low_mask(number_bits));
        depths[at] = at + 1 < count && (keys[at] ^ keys[at + 1]) >> number_bits == 0
                         ? sapq_lesser(place, 2 * end - place)
                         : SAPQ_NONE;
    }
}

static void sort_newcomers(sapq_sweep_t *sweep, uint64_t count) {
    uint32_t *numbers = sweep->newcomers;
    uint64_t *depths = sweep->depths;
    memset(depths, 0, count * sizeof *depths);
    for (uint64_t first = 0; first + 1 < count && !is_spent(sweep);) {
        uint64_t last = first;
        while (last + 1 < count && depths[last] != SAPQ_NONE)
            last++;
        if (last > first + 1) {
            split_at_pivot(sweep, numbers + first, depths + first, last - first + 1);
            continue;
        }
        const uint32_t one = numbers[first], other = numbers[last];
        const bool stays = last == first || is_below(sweep, one, other, depths[first]);
        numbers[first] = stays ? one : other;
        numbers[last] = stays ? other : one;
        first = last + 1;
    }
}

/* The first of order[0, end) whose suffix is above the newcomer's. */
static uint64_t place_of(sapq_sweep_t *sweep, uint32_t newcomer, uint64_t end) {
    uint64_t low = 0;
    while (low < end) {
        const uint64_t middle = (low + end) / 2;
        const bool is_higher = is_below(sweep, sweep->order[middle], newcomer, 0);
        low = is_higher ? middle + 1 : low;
        end = is_higher ? end : middle;
    }
    return low;
}

/* Merges the sorted newcomers into the order, from its end. They mostly come in blocks, which a bisection
 * finds whole. */
static void merge_newcomers(sapq_sweep_t *sweep, uint64_t kept, uint64_t count) {
    uint32_t *order = sweep->order;
    while (count > 0 && !is_spent(sweep)) {
        const uint64_t place = place_of(sweep, sweep->newcomers[count - 1], kept);
        uint64_t first = 0;
        for (uint64_t end = place == 0 ? 0 : count - 1, middle = 0; first < end; middle = (first + end) / 2) {
            if (is_below(sweep, order[place - 1], sweep->newcomers[middle], 0)) {
                end = middle;
            } else {
                first = middle + 1;
            }
        }
        memmove(order + place + count, order + place, (kept - place) * sizeof *order);
        memcpy(order + place + first, sweep->newcomers + first, (count - first) * sizeof *order);
        kept = place;
        count = first;
    }
}

static bool order_in_arrays(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    const uint64_t kept = inherit_some(sweep, group, size);
    sweep->inherited += kept;
    if (size - kept >= TANDEM_FROM && order_monotone(sweep, group, size)) {
        for (uint64_t rank = 0; rank < size; rank++)
            sweep->order[rank] =
                (uint32_t)(sapq_slot(group, 0) == sweep->members[0] ? rank : size - 1 - rank);
    } else {
        sort_newcomers(sweep, size - kept);
        merge_newcomers(sweep, kept, size - kept);
    }
    if (is_spent(sweep)) return false;
    for (uint64_t rank = 0; rank < size; rank++)
        sapq_slot_set(group, rank, sweep->sorted[rank] = sweep->members[sweep->order[rank]]);
    sweep->size = size;
    sweep->moved = 0;
    return true;
}

/* Cuts a group that is too large for the arrays into parts that are not, as quicksort does. */
static bool order_in_parts(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    const uint64_t *words = sweep->text->words, bits = sweep->text->bits, end = sweep->text->length * bits;
    while (size > sweep->capacity) {
        const uint64_t pivot = sapq_slot(group, size / 2);
        uint64_t low = 0;
        sapq_slot_set(group, size / 2, sapq_slot(group, size - 1));
        size--;
        for (uint64_t at = 0; at < size && !is_spent(sweep); at++) {
            const uint64_t position = sapq_slot(group, at);
            sapq_slot_set(group, at, sapq_slot(group, low));
            sapq_slot_set(group, low, position);
            low += part(sweep, words, end, position * bits, pivot * bits, 0).is_below;
        }
        sapq_slot_set(group, size, sapq_slot(group, low));
        sapq_slot_set(group, low, pivot);
        const sapq_slots_t upper = sapq_slots_from(group, low + 1);
        const bool is_lower_less = low < size - low;
        if (is_spent(sweep) ||
            !order_in_parts(sweep, is_lower_less ? group : upper, is_lower_less ? low : size - low))
            return false;
        group = is_lower_less ? upper : group;
        size = is_lower_less ? size - low : low;
    }
    return size < 2 || order_in_arrays(sweep, group, size);
}

bool sapq_sweep_group(sapq_sweep_t *sweep, sapq_slots_t group, uint64_t size) {
    if (is_spent(sweep)) return false;
    sweep->credit += WORDS_AN_ANCHOR * size;
    if (group.wide ? inherit_whole(sweep, (sapq_slots_t){group.items, true}, size)
                   : inherit_whole(sweep, (sapq_slots_t){group.items, false}, size)) {
        sweep->inherited += size;
        return true;
    }
    if (size > sweep->capacity)
        return order_monotone(sweep, group, size) || order_in_parts(sweep, group, size);
    return order_in_arrays(sweep, group, size);
}
