/* Orders the valleys by their text, and those that stay tied through the next level.
 *
 * Tied valleys sort as the valleys after them do. Only those two kinds need names, so a text with few repeats
 * gives the next level little to do. If many are tied, it is faster to name all. */
#include <string.h>

#include "sort/induced/level.h"

/* Many are tied if one in so many is, with the one before. */
enum { VALLEYS_A_TIE = 3 };

/* Names all the sorted valleys, the tied ones alike, in text order at the array's end. Valleys are at least
 * two apart, so half of its position gives each a slot on the way. */
SAPQ_INLINE void name_all_sorted(sapq_slots_t array, uint64_t length, uint64_t count, bool wide) {
    array.wide = wide;
    const uint64_t flag = sapq_flag_of(array);
    const sapq_slots_t spread = sapq_slots_from(array, count);
    memset(spread.items, 0, length / 2 * sapq_slot_bytes(array));

    uint64_t names = 0;
    for (uint64_t rank = 0; rank < count; rank++) {
        const uint64_t later = sapq_slot(array, sapq_lesser(rank + SAPQ_READS_AHEAD, count - 1));
        sapq_slot_prefetch(spread, (later & ~flag) / 2);
        const uint64_t slot = sapq_slot(array, rank);
        names += slot < flag;
        sapq_slot_set(spread, (slot & ~flag) / 2, names);
    }

    uint64_t to = length - 1;
    for (uint64_t at = length / 2; at-- > 0;) {
        const uint64_t name = sapq_slot(spread, at);
        sapq_slot_set(array, to, name - 1);
        to -= name != 0;
    }
}

/* Marks the tied valleys among the `count` in `order`. */
SAPQ_INLINE void mark_tied(sapq_slots_t order, uint64_t count, const sapq_bitvector_t *named) {
    enum { AT_ONCE = 32 };
    const uint64_t flag = sapq_flag_of(order);
    for (uint64_t first = 0; first + 1 < count; first += AT_ONCE) {
        uint64_t with_next = 0;
        for (uint64_t bit = 0; bit < sapq_lesser(AT_ONCE, count - first - 1); bit++)
            with_next |= (uint64_t)(sapq_slot(order, first + bit + 1) >= flag) << bit;
        for (uint64_t rest = with_next | with_next << 1; rest != 0; rest &= rest - 1)
            sapq_bit_set(named, sapq_slot(order, first + sapq_lowest_bit(rest)) & ~flag);
    }
}

/* Also marks the valley after each marked one. An addition carries a bit through the gap before that. */
static void mark_successors(const sapq_bitvector_t *named, const sapq_bitvector_t *valleys) {
    uint64_t carry = 0;
    for (uint64_t word = 0; word <= valleys->length / 64; word++) {
        const uint64_t marked = named->words[word];
        uint64_t sum = 0;
        const bool overflows = __builtin_add_overflow(~valleys->words[word], marked << 1 | carry, &sum);
        named->words[word] |= sum & valleys->words[word];
        carry = overflows || marked >> 63;
    }
}

/* Takes the named valleys out of `order`, whose others move up, and marks their ranks in `gaps`. Writes their
 * names in text order, and spoils one slot more. Returns how many names there are. Nothing here branches on
 * whether a valley is named. */
SAPQ_INLINE uint64_t take_named(sapq_slots_t order, uint64_t count, const sapq_bitvector_t *named,
                                const sapq_bitvector_t *gaps, sapq_slots_t names) {
    const uint64_t flag = sapq_flag_of(order);
    const sapq_bitvector_t set = *named;
    uint64_t sigma = 0;
    uint64_t others = 0;
    for (uint64_t first = 0; first < count; first += 64) {
        uint64_t gap_bits = 0;
        for (uint64_t rank = first; rank < sapq_lesser(first + 64, count); rank++) {
            const uint64_t later = sapq_slot(order, sapq_lesser(rank + SAPQ_READS_AHEAD / 4, count - 1));
            sapq_ones_prefetch(&set, later & ~flag);

            const uint64_t slot = sapq_slot(order, rank);
            const uint64_t position = slot & ~flag;
            const uint64_t is_named = sapq_bit(&set, position);
            const uint64_t number = set.ones + ((sapq_ones_before(&set, position) - set.ones) & -is_named);
            sigma += is_named & (slot < flag);
            sapq_slot_set(names, number, sigma - 1);

            sapq_slot_set(order, others, position);
            others += !is_named;
            gap_bits |= is_named << (rank % 64);
        }
        gaps->words[first / 64] = gap_bits;
    }
    return sigma;
}

/* Undoes that, with the named valleys now in `sorted`. */
SAPQ_INLINE void put_back(sapq_slots_t order, uint64_t count, const sapq_bitvector_t *gaps,
                          sapq_slots_t sorted, uint64_t named) {
    for (uint64_t rank = count; named > 0 && rank-- > 0;) {
        const uint64_t is_gap = sapq_bit(gaps, rank);
        const uint64_t other = sapq_slot(order, rank - named + is_gap);
        const uint64_t filler = sapq_slot(sorted, named - 1);
        sapq_slot_set(order, rank, other ^ ((other ^ filler) & -is_gap));
        named -= is_gap;
    }
}

/* Names only the tied valleys and those after them. */
SAPQ_INLINE sapq_status_t break_few_ties(const sapq_level_t *level, const sapq_bitvector_t *valleys,
                                         uint64_t count, bool wide) {
    const sapq_slots_t order = {level->array.items, wide};
    sapq_bitvector_t named;
    sapq_bitvector_t gaps;
    SAPQ_TRY(sapq_bitvector_init(&named, level->scratch, level->length));
    SAPQ_TRY(sapq_bitvector_init(&gaps, level->scratch, count));
    mark_tied(order, count, &named);
    mark_successors(&named, valleys);
    SAPQ_TRY(sapq_bitvector_index(&named, level->scratch, 0));

    const uint64_t size = named.ones;
    const sapq_slots_t names = sapq_slots_from(order, level->length - size - 1);
    const sapq_slots_t array = sapq_slots_from(order, count - size);
    const uint64_t sigma = take_named(order, count, &named, &gaps, names);
    SAPQ_TRY(sapq_sort_names(level, names, size, sigma, array, count));

    sapq_list_positions(&named, names);
    sapq_look_up(array, size, names);
    memcpy(names.items, array.items, size * sapq_slot_bytes(order));
    put_back(order, count, &gaps, names, size);

    sapq_bitvector_free(&named);
    sapq_bitvector_free(&gaps);
    return SAPQ_OK;
}

sapq_status_t sapq_order_by_text(const sapq_level_t *level, const sapq_bitvector_t *valleys, uint64_t count) {
    const bool wide = level->array.wide;
    uint64_t tied = 0;
    sapq_list_positions(valleys, level->array);
    SAPQ_TRY(sapq_sort_by_text(level, count, &tied));
    if (tied == 0) return SAPQ_OK;

    const bool are_few = tied * VALLEYS_A_TIE < count;
    sapq_task_count(level->task, are_few ? "by some names" : "by all names", 1);
    if (are_few)
        return wide ? break_few_ties(level, valleys, count, true)
                    : break_few_ties(level, valleys, count, false);

    if (wide) {
        name_all_sorted(level->array, level->length, count, true);
    } else {
        name_all_sorted(level->array, level->length, count, false);
    }
    return sapq_order_by_names(level, valleys, count, count - tied);
}
