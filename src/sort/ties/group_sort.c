#include "sort/ties/group_sort.h"

#include <string.h>

#include "bits/long_spans.h"
#include "bits/radix_sort.h"

/* The words that a sorter may read: some for each anchor of the text, and more for each that it meets. A
 * comparison costs a few. */
enum { WORDS_IN_ADVANCE = 32, WORDS_AN_ANCHOR = 128, WORDS_A_COMPARISON = 8 };

/* Only suffixes that share 2^NEAR_LEVEL bits are worth remembering. */
enum { NEAR_LEVEL = 12, NEAR_BITS = 1 << NEAR_LEVEL, MOST_HASH_BITS = 16, MOST_LEVELS = 32 };

enum { MEMBERS_AHEAD = 8, LINES_AHEAD = 3 };

/* So many newcomers at once may be a tandem repeat, whose suffixes are in text order or its reverse. */
enum { TANDEM_FROM = 64 };

/* Stands for a member of the last group that has none in this one. */
#define GONE UINT32_MAX

sapq_status_t sapq_group_sorter_init(sapq_group_sorter_t *sorter, sapq_account_t *account,
                                     const sapq_scan_t *scan, uint64_t capacity) {
    const sapq_text_t *text = scan->text;
    const uint64_t text_bits = text->length * text->bits;
    const uint64_t stops_a_thread = text_bits / NEAR_BITS / scan->threads;
    const uint32_t hash_bits = (uint32_t)sapq_lesser(MOST_HASH_BITS, sapq_bit_width(stops_a_thread | 16));

    uint64_t *words = sapq_alloc(account, 5 * capacity + SAPQ_SORT_PADDING, sizeof *words);
    uint32_t *numbers = sapq_alloc(account, 3 * capacity + 1, sizeof *numbers);
    sapq_diagonal_t *diagonals = sapq_alloc(account, UINT64_C(1) << hash_bits, sizeof *diagonals);
    if (!words || !numbers || !diagonals) return SAPQ_ERR_MEMORY;

    *sorter = (sapq_group_sorter_t){
        .text = text,
        .shared = sapq_tied_bits(scan) / text->bits,
        .credit = WORDS_IN_ADVANCE * (scan->anchor_count + text_bits / 64),
        .capacity = capacity,
        .members = words,
        .sorted = words + capacity,
        .depths = words + 2 * capacity,
        .keys = words + 3 * capacity,
        .order = numbers,
        .renumbered = numbers + capacity,
        .newcomers = numbers + 2 * capacity,
        .diagonals = diagonals,
        .hash_shift = 64 - hash_bits,
    };
    return SAPQ_OK;
}

static bool is_spent(const sapq_group_sorter_t *sorter) {
    return sorter->read_words + WORDS_A_COMPARISON * sorter->comparisons > sorter->credit;
}

/* How a suffix parts from another. */
typedef struct parting {
    uint64_t shared;   /* in bits */
    uint64_t is_below; /* 0 or 1 */
    uint64_t word;     /* of the suffix, from there on */
} parting_t;

/* Takes the bits at which two suffixes begin, and some that they are known to share. It stops to look up the
 * diagonal at ever rounder places, so it soon meets the stops of any earlier reading nearby. */
static parting_t part_along_diagonal(sapq_group_sorter_t *sorter, uint64_t own, uint64_t other,
                                     uint64_t known) {
    const uint64_t *words = sorter->text->words;
    const uint64_t end = sorter->text->length * sorter->text->bits;
    const uint64_t early = sapq_lesser(own, other);
    const uint64_t distance = sapq_greater(own, other) - early;

    /* The stops that it passes, which nothing was known of, and their entries. */
    uint64_t stops[MOST_LEVELS];
    sapq_diagonal_t *entries[MOST_LEVELS];
    uint32_t passed = 0;
    uint64_t until = early + known;
    for (;; passed++) {
        const uint64_t stop = (until | sapq_low_mask(NEAR_LEVEL + passed)) + 1;
        const uint64_t equal = sapq_long_common_bits((sapq_span_t){words, until, stop},
                                                     (sapq_span_t){words, until + distance, end});
        sorter->read_words += equal / 64;
        until += equal;
        if (until < stop) break;

        const uint64_t hash = sapq_scramble(distance + sapq_scramble(stop));
        sapq_diagonal_t *entry = &sorter->diagonals[hash >> sorter->hash_shift];
        if (entry->distance == distance && entry->from == stop) {
            until = entry->until;
            break;
        }
        stops[passed] = stop;
        entries[passed] = entry;
    }

    while (passed-- > 0)
        *entries[passed] = (sapq_diagonal_t){.distance = distance, .from = stops[passed], .until = until};

    sorter->comparisons++;
    const uint64_t shared = until - early;
    return (parting_t){
        .shared = shared,
        .is_below =
            sapq_span_below_after((sapq_span_t){words, own, end}, (sapq_span_t){words, other, end}, shared),
        .word = sapq_bits_window(words, own + shared),
    };
}

/* The same, and faster for the many that soon part. */
SAPQ_INLINE parting_t part(sapq_group_sorter_t *sorter, const uint64_t *words, uint64_t end, uint64_t own,
                           uint64_t other, uint64_t known) {
    if (sapq_greater(own, other) + known + NEAR_BITS > end)
        return part_along_diagonal(sorter, own, other, known);

    const sapq_span_t own_next = {words, own + known, own + known + NEAR_BITS};
    const sapq_span_t other_next = {words, other + known, other + known + NEAR_BITS};
    const uint64_t equal = sapq_long_common_bits(own_next, other_next);
    sorter->read_words += equal / 64;
    if (equal == NEAR_BITS) return part_along_diagonal(sorter, own, other, known + equal);

    /* The lower suffix is the one whose first differing bit is 0. */
    sorter->comparisons++;
    const uint64_t word = sapq_bits_window(words, own + known + equal);
    return (parting_t){.shared = known + equal, .is_below = ~word >> 63, .word = word};
}

/* Takes the numbers of two members. */
static bool is_below(sapq_group_sorter_t *sorter, uint32_t left, uint32_t right, uint64_t known) {
    const sapq_text_t *text = sorter->text;
    const uint64_t own = sorter->members[left] * text->bits;
    const uint64_t other = sorter->members[right] * text->bits;
    return part(sorter, text->words, text->length * text->bits, own, other, known).is_below;
}

static void reverse(sapq_slots_t group, uint64_t size) {
    for (uint64_t left = 0, right = size - 1; left < right; left++, right--) {
        const uint64_t position = sapq_slot(group, left);
        sapq_slot_set(group, left, sapq_slot(group, right));
        sapq_slot_set(group, right, position);
    }
}

/* Orders a group whose suffixes rise or fall from each to the next. Any other it leaves as it is. */
static bool order_monotone(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    const uint64_t bits = sorter->text->bits;
    bool rises = false;
    for (uint64_t at = 0; at + 1 < size;) {
        const uint64_t first = sapq_slot(group, at);
        const uint64_t distance = sapq_slot(group, at + 1) - first;
        const parting_t parting = part_along_diagonal(sorter, first * bits, (first + distance) * bits, 0);
        const bool turns = at > 0 && parting.is_below != rises;
        if (turns || is_spent(sorter)) return false;
        rises = parting.is_below;

        /* The later pairs within that stretch of the diagonal part at the same symbol. */
        const uint64_t stretch = parting.shared / bits;
        for (at++; at + 1 < size; at++) {
            const uint64_t position = sapq_slot(group, at);
            if (sapq_slot(group, at + 1) - position != distance || position - first > stretch) break;
        }
    }

    if (!rises) reverse(group, size);
    return true;
}

/* Whether a group that lies `moved` before the members reads the same symbols up to the last group. */
static inline bool leads_into_last(const sapq_group_sorter_t *sorter, uint64_t moved) {
    return moved - sorter->moved <= sorter->shared;
}

/* Orders a group that is the last one, moved along. */
SAPQ_INLINE bool inherit_whole(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    const uint64_t *members = sorter->members;
    const uint64_t *sorted = sorter->sorted;
    const uint64_t moved = members[0] - sapq_slot(group, 0);
    if (size != sorter->size || !leads_into_last(sorter, moved)) return false;

    uint64_t differing = 0;
    for (uint64_t at = 0; at < size; at++)
        differing |= members[at] - moved - sapq_slot(group, at);
    if (differing != 0) return false;

    for (uint64_t at = 0; at < size; at++)
        sapq_slot_set(group, at, sorted[at] - moved);
    sorter->moved = moved;
    return true;
}

/* Makes the group the members. Lists in `order` those that go on from the last group, and the others as
 * newcomers. Returns how many of the first there are. */
static uint64_t inherit_some(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    uint64_t *last = sorter->members;
    uint64_t *members = sorter->sorted;
    sorter->members = members;
    sorter->sorted = last;

    bool ascends = true;
    for (uint64_t at = 0; at < size; at++) {
        members[at] = sapq_slot(group, at);
        ascends &= at == 0 || members[at - 1] < members[at];
    }
    const uint64_t moved = last[0] - members[0];
    const uint64_t last_size = ascends && leads_into_last(sorter, moved) ? sorter->size : 0;

    /* Both ascend, so one merge matches them. */
    memset(sorter->renumbered, 0xff, last_size * sizeof *sorter->renumbered); /* all GONE */
    uint64_t newcomers = 0;
    for (uint64_t at = 0, match = 0; at < size; at++) {
        const uint64_t wanted = members[at] + moved;
        while (match < last_size && last[match] < wanted)
            match++;
        if (match < last_size && last[match] == wanted) {
            sorter->renumbered[match++] = (uint32_t)at;
        } else {
            sorter->newcomers[newcomers++] = (uint32_t)at;
        }
    }

    uint64_t kept = 0;
    for (uint64_t rank = 0; rank < last_size; rank++) {
        const uint32_t number = sorter->renumbered[sorter->order[rank]];
        sorter->order[kept] = number;
        kept += number != GONE;
    }
    return kept;
}

static inline void prefetch_suffix(const uint64_t *words, uint64_t bit) {
    for (uint64_t line = 0; line < LINES_AHEAD; line++)
        sapq_prefetch(words + bit / 64 + 8 * line);
}

/* Where a suffix stands among those that are compared with one pivot, which itself stands at `end`. A lower
 * suffix stands later the more it shares with the pivot, and a higher one earlier. */
static inline uint64_t place_by_pivot(parting_t parting, uint64_t end) {
    const uint64_t if_higher = parting.is_below - 1; /* a mask, since a branch would be a coin's toss */
    return parting.shared + (2 * (end - parting.shared) & if_higher);
}

/* Sorts some newcomers that share depths[0] bits by where and how they part from the middle one, which gives
 * a long repeat one reading and no round for each of its words. Sets the depth of each to what it shares with
 * the next, or to SAPQ_NONE if that has told them apart.
 *
 * A key is the place by the pivot, then the next bits of the suffix, and lowest the member's number. */
static void split_at_pivot(sapq_group_sorter_t *sorter, uint32_t *numbers, uint64_t *depths, uint64_t count) {
    const uint64_t *words = sorter->text->words;
    const uint64_t *members = sorter->members;
    const uint64_t bits = sorter->text->bits;
    const uint64_t end = sorter->text->length * bits;
    const uint64_t depth = depths[0];
    const uint32_t number_bits = sapq_bit_width(sorter->capacity - 1);
    const uint32_t place_shift = 63 - sapq_bit_width(end);
    const uint64_t next_mask = sapq_low_mask(place_shift) & ~sapq_low_mask(number_bits);
    uint64_t *keys = sorter->keys;

    const uint32_t middle = numbers[count / 2];
    const uint64_t pivot = members[middle] * bits;
    numbers[count / 2] = numbers[count - 1];
    keys[count - 1] = end << place_shift | middle;

    for (uint64_t at = 0; depth == 0 && at < sapq_lesser(count - 1, MEMBERS_AHEAD); at++)
        prefetch_suffix(words, members[numbers[at]] * bits);
    for (uint64_t at = 0; at < count - 1; at++) {
        const uint32_t ahead = numbers[sapq_lesser(at + MEMBERS_AHEAD, count - 2)];
        prefetch_suffix(words, members[ahead] * bits + depth);

        const parting_t parting = part(sorter, words, end, members[numbers[at]] * bits, pivot, depth);
        const uint64_t next_bits = parting.word >> (64 - place_shift) & next_mask;
        keys[at] = place_by_pivot(parting, end) << place_shift | next_bits | numbers[at];
        if (is_spent(sorter)) return;
    }

    sapq_sort_distinct(keys, keys + count, count, number_bits);
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t place = keys[at] >> place_shift;
        const bool is_tied = at + 1 < count && (keys[at] ^ keys[at + 1]) >> number_bits == 0;
        numbers[at] = (uint32_t)(keys[at] & sapq_low_mask(number_bits));
        depths[at] = is_tied ? sapq_lesser(place, 2 * end - place) : SAPQ_NONE;
    }
}

/* Splits the first that are still tied, until those are one or two. */
static void sort_newcomers(sapq_group_sorter_t *sorter, uint64_t count) {
    uint32_t *numbers = sorter->newcomers;
    uint64_t *depths = sorter->depths;
    memset(depths, 0, count * sizeof *depths);

    for (uint64_t first = 0; first + 1 < count && !is_spent(sorter);) {
        uint64_t last = first;
        while (last + 1 < count && depths[last] != SAPQ_NONE)
            last++;
        if (last > first + 1) {
            split_at_pivot(sorter, numbers + first, depths + first, last - first + 1);
            continue;
        }

        const uint32_t one = numbers[first];
        const uint32_t other = numbers[last];
        const bool stays = last == first || is_below(sorter, one, other, depths[first]);
        numbers[first] = stays ? one : other;
        numbers[last] = stays ? other : one;
        first = last + 1;
    }
}

/* The first of order[0, end) whose suffix is above the newcomer's. */
static uint64_t place_of(sapq_group_sorter_t *sorter, uint32_t newcomer, uint64_t end) {
    uint64_t low = 0;
    while (low < end) {
        const uint64_t middle = (low + end) / 2;
        const bool is_higher = is_below(sorter, sorter->order[middle], newcomer, 0);
        low = is_higher ? middle + 1 : low;
        end = is_higher ? end : middle;
    }
    return low;
}

/* The first of newcomers[0, end) whose suffix is above the member's. Most often that is the very first, so it
 * is tried before any bisecting. */
static uint64_t first_newcomer_above(sapq_group_sorter_t *sorter, uint32_t member, uint64_t end) {
    uint64_t first = 0;
    for (uint64_t tried = 0; first < end; tried = (first + end) / 2) {
        if (is_below(sorter, member, sorter->newcomers[tried], 0)) {
            end = tried;
        } else {
            first = tried + 1;
        }
    }
    return first;
}

/* Merges the sorted newcomers into the order, from its end. They mostly come in blocks, each of which goes
 * whole into one gap of the order. */
static void merge_newcomers(sapq_group_sorter_t *sorter, uint64_t kept, uint64_t count) {
    uint32_t *order = sorter->order;
    while (count > 0 && !is_spent(sorter)) {
        const uint64_t gap = place_of(sorter, sorter->newcomers[count - 1], kept);
        const uint64_t block = gap == 0 ? 0 : first_newcomer_above(sorter, order[gap - 1], count - 1);

        memmove(order + gap + count, order + gap, (kept - gap) * sizeof *order);
        memcpy(order + gap + block, sorter->newcomers + block, (count - block) * sizeof *order);
        kept = gap;
        count = block;
    }
}

static bool order_in_arrays(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    const uint64_t kept = inherit_some(sorter, group, size);
    const uint64_t newcomers = size - kept;
    sorter->inherited += kept;

    if (newcomers >= TANDEM_FROM && order_monotone(sorter, group, size)) {
        const bool rises = sapq_slot(group, 0) == sorter->members[0];
        for (uint64_t rank = 0; rank < size; rank++)
            sorter->order[rank] = (uint32_t)(rises ? rank : size - 1 - rank);
    } else {
        sort_newcomers(sorter, newcomers);
        merge_newcomers(sorter, kept, newcomers);
    }
    if (is_spent(sorter)) return false;

    for (uint64_t rank = 0; rank < size; rank++) {
        const uint64_t position = sorter->members[sorter->order[rank]];
        sorter->sorted[rank] = position;
        sapq_slot_set(group, rank, position);
    }
    sorter->size = size;
    sorter->moved = 0;
    return true;
}

/* Moves the suffixes below the middle one before it, and the others after it. Returns where it is then. */
static uint64_t partition(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    const uint64_t *words = sorter->text->words;
    const uint64_t bits = sorter->text->bits;
    const uint64_t end = sorter->text->length * bits;
    const uint64_t last = size - 1;

    const uint64_t pivot = sapq_slot(group, size / 2);
    sapq_slot_set(group, size / 2, sapq_slot(group, last));

    uint64_t lower = 0;
    for (uint64_t at = 0; at < last && !is_spent(sorter); at++) {
        const uint64_t position = sapq_slot(group, at);
        sapq_slot_set(group, at, sapq_slot(group, lower));
        sapq_slot_set(group, lower, position);
        lower += part(sorter, words, end, position * bits, pivot * bits, 0).is_below;
    }

    sapq_slot_set(group, last, sapq_slot(group, lower));
    sapq_slot_set(group, lower, pivot);
    return lower;
}

/* Cuts a group that is too large for the arrays into parts that are not, as quicksort does. It calls itself
 * for the smaller part alone, which keeps the stack short. */
static bool order_in_parts(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    while (size > sorter->capacity) {
        const uint64_t lower_size = partition(sorter, group, size);
        if (is_spent(sorter)) return false;

        const sapq_slots_t upper = sapq_slots_from(group, lower_size + 1);
        const uint64_t upper_size = size - 1 - lower_size;
        if (lower_size < upper_size) {
            if (!order_in_parts(sorter, group, lower_size)) return false;
            group = upper;
            size = upper_size;
        } else {
            if (!order_in_parts(sorter, upper, upper_size)) return false;
            size = lower_size;
        }
    }
    return size < 2 || order_in_arrays(sorter, group, size);
}

bool sapq_sort_group(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size) {
    if (is_spent(sorter)) return false;
    sorter->credit += WORDS_AN_ANCHOR * size;

    /* Each width gets loops of its own, which the compiler can vectorise. */
    const bool inherits = group.wide ? inherit_whole(sorter, (sapq_slots_t){group.items, true}, size)
                                     : inherit_whole(sorter, (sapq_slots_t){group.items, false}, size);
    if (inherits) {
        sorter->inherited += size;
        return true;
    }

    if (size <= sorter->capacity) return order_in_arrays(sorter, group, size);
    return order_monotone(sorter, group, size) || order_in_parts(sorter, group, size);
}
