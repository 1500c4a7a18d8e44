/* The recursion: each level orders its valleys through the next.
 *
 * A level has at most half as many valleys as slots. So the next level's array fits at the start of this
 * one's, its text at the end, and what lies between is vacant. */
#include "sort/induced/induced.h"

#include <string.h>

#include "sort/induced/level.h"

/* With fewer valleys, or over more symbols, most pieces differ. */
enum { FEWEST_HASHED = 1000, POSITIONS_A_SYMBOL = 32 };

static sapq_status_t sort_level(sapq_level_t *level, uint64_t *whole_rank);

/* Sorts the suffixes of `names`, which lie in the level's array, into `array`. The level keeps its first
 * `kept` slots, and those from the names on. */
static sapq_status_t sort_names(const sapq_level_t *level, sapq_unpacked_t names, sapq_slots_t array,
                                uint64_t kept) {
    sapq_level_t next = *level;
    next.symbols = names.symbols;
    next.length = names.length;
    next.sigma = names.sigma;
    next.width = names.width;
    next.array = array;

    const sapq_slots_t between = sapq_slots_from(level->array, kept);
    const uint64_t between_count =
        (uint64_t)(next.symbols - (uint8_t *)between.items) / sapq_slot_bytes(array);
    if (between_count > level->vacant_count) {
        next.vacant = between;
        next.vacant_count = between_count;
    }
    return sort_level(&next, NULL);
}

/* Makes a string of `count` names in their own slots, each in as few bytes as `sigma` allows. More of it then
 * fits the cache. */
static sapq_unpacked_t string_of(sapq_slots_t names, uint64_t count, uint64_t sigma) {
    enum { AT_ONCE = 1024 };
    const uint32_t width = sigma <= 1 << 8 ? 1 : sigma <= 1 << 16 ? 2 : (uint32_t)sapq_slot_bytes(names);
    for (uint64_t first = 0; width <= 2 && first < count; first += AT_ONCE) {
        const uint64_t size = sapq_lesser(AT_ONCE, count - first);
        uint16_t pairs[AT_ONCE];
        uint8_t bytes[AT_ONCE];
        for (uint64_t at = 0; at < size; at++) {
            pairs[at] = (uint16_t)sapq_slot(names, first + at);
            bytes[at] = (uint8_t)pairs[at];
        }
        memcpy((char *)names.items + first * width, width == 1 ? (void *)bytes : pairs, size * width);
    }
    return (sapq_unpacked_t){.symbols = names.items, .length = count, .width = width, .sigma = sigma};
}

SAPQ_INLINE void look_up_slots(sapq_slots_t items, uint64_t count, sapq_slots_t table, bool wide) {
    items.wide = table.wide = wide;
    for (uint64_t at = 0; at < count; at++) {
        if (at + SAPQ_READS_AHEAD < count) sapq_slot_prefetch(table, sapq_slot(items, at + SAPQ_READS_AHEAD));
        sapq_slot_set(items, at, sapq_slot(table, sapq_slot(items, at)));
    }
}

/* Replaces each item by its entry in `table`. */
static void look_up(sapq_slots_t items, uint64_t count, sapq_slots_t table) {
    if (items.wide) {
        look_up_slots(items, count, table, true);
    } else {
        look_up_slots(items, count, table, false);
    }
}

/* Takes the `distinct` valleys at the array's start where pieces first come, and sets each one's rank. */
static sapq_status_t rank_pieces(const sapq_level_t *level, uint64_t distinct, sapq_slots_t ranks) {
    sapq_bitvector_t firsts;
    SAPQ_TRY(sapq_bitvector_init(&firsts, level->scratch, level->length));
    for (uint64_t name = 0; name < distinct; name++)
        sapq_bit_set(&firsts, sapq_slot(level->array, name));
    SAPQ_TRY(sapq_bitvector_index(&firsts, level->scratch, 0));

    bool has_ties = false;
    SAPQ_TRY(sapq_sort_by_text(level, distinct, &has_ties));
    for (uint64_t rank = 0; rank < distinct; rank++)
        sapq_slot_set(ranks, sapq_ones_before(&firsts, sapq_slot(level->array, rank)), rank);
    sapq_bitvector_free(&firsts);
    return SAPQ_OK;
}

/* Orders the valleys by the string of their pieces' names, which are at the array's end. */
static sapq_status_t order_by_pieces(const sapq_level_t *level, const sapq_bitvector_t *valleys,
                                     uint64_t count, uint64_t distinct) {
    const sapq_slots_t array = level->array;
    const sapq_slots_t names = sapq_slots_from(array, level->length - count);
    const sapq_slots_t ranks = sapq_slots_from(array, distinct);
    SAPQ_TRY(rank_pieces(level, distinct, ranks));
    look_up(names, count, ranks);

    SAPQ_TRY(sort_names(level, string_of(names, count, distinct), array, count));
    sapq_list_positions(valleys, names);
    look_up(array, count, names);
    return SAPQ_OK;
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

/* Tied valleys sort as the valleys after them do. Only those two kinds are named, so a text with few repeats
 * gives the next level little to do. */
SAPQ_INLINE sapq_status_t break_ties(const sapq_level_t *level, const sapq_bitvector_t *valleys,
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
    SAPQ_TRY(sort_names(level, string_of(names, size, sigma), array, count));

    sapq_list_positions(&named, names);
    look_up(array, size, names);
    memcpy(names.items, array.items, size * sapq_slot_bytes(order));
    put_back(order, count, &gaps, names, size);

    sapq_bitvector_free(&named);
    sapq_bitvector_free(&gaps);
    return SAPQ_OK;
}

static sapq_status_t order_by_text(const sapq_level_t *level, const sapq_bitvector_t *valleys,
                                   uint64_t count) {
    bool has_ties = false;
    sapq_list_positions(valleys, level->array);
    SAPQ_TRY(sapq_sort_by_text(level, count, &has_ties));
    if (!has_ties) return SAPQ_OK;
    return level->array.wide ? break_ties(level, valleys, count, true)
                             : break_ties(level, valleys, count, false);
}

/* Leaves the valleys in order at the array's start. */
static sapq_status_t order_valleys(const sapq_level_t *level, const sapq_bitvector_t *valleys,
                                   uint64_t count) {
    const bool has_few_symbols = level->sigma <= sapq_greater(256, level->length / POSITIONS_A_SYMBOL);
    if (count <= FEWEST_HASHED || !has_few_symbols || level->width == 0) {
        sapq_task_count(level->task, "by text", 1);
        return order_by_text(level, valleys, count);
    }

    const sapq_slots_t names = sapq_slots_from(level->array, level->length - count);
    uint64_t distinct = 0;
    sapq_list_positions(valleys, names);
    SAPQ_TRY(sapq_name_pieces(level, names, count, &distinct));

    sapq_task_count(level->task, distinct > 0 ? "by pieces" : "by text", 1);
    if (distinct > 0) return order_by_pieces(level, valleys, count, distinct);
    return order_by_text(level, valleys, count);
}

/* A key holds more symbols if it leaves out the bits that no two differ in. */
static void find_varying_bits(sapq_level_t *level) {
    if (level->width == 1) level->sigma = 256;
    level->varying = sapq_low_mask(sapq_bit_width(level->sigma - 1));
    level->least = 0;
#ifndef SAPQ_HAS_BMI2
    if (level->width == 2) level->varying = UINT16_MAX;
#else
    if (level->width != 1) return;
    uint8_t varying = 0;
    for (uint64_t at = 0; at < level->length; at++)
        varying |= level->symbols[at] ^ level->symbols[0];
    level->varying = varying;
    level->least = level->symbols[0] & ~level->varying;
    level->sigma = (level->least | level->varying) + 1;
#endif
}

static sapq_status_t sort_level(sapq_level_t *level, uint64_t *whole_rank) {
    find_varying_bits(level);
    sapq_bitvector_t valleys;
    SAPQ_TRY(sapq_bitvector_init(&valleys, level->scratch, level->length));
    const uint64_t count = sapq_mark_valleys(level, &valleys);
    sapq_task_count(level->task, "positions", level->length);
    sapq_task_count(level->task, "valleys", count);

    if (count > 0) SAPQ_TRY(order_valleys(level, &valleys, count));
    sapq_bitvector_free(&valleys);
    return sapq_induce_level(level, count, whole_rank);
}

static sapq_level_t top_level(const sapq_task_t *task, sapq_account_t *scratch, sapq_unpacked_t string,
                              sapq_slots_t array) {
    return (sapq_level_t){
        .symbols = string.symbols,
        .length = string.length,
        .sigma = string.sigma,
        .width = string.width,
        .array = array,
        .allowance = string.length / 2 + 8 * (uint64_t)SAPQ_SPARE_BYTES,
        .scratch = scratch,
        .task = task,
    };
}

/* Narrow slots are faster, so the array is made in the second half of the wide ones, and then spread. */
static sapq_status_t sort_narrowly(sapq_level_t *level) {
    enum { AT_ONCE = 1024 };
    const sapq_slots_t wide = level->array;
    level->vacant = (sapq_slots_t){wide.items, false};
    level->vacant_count = level->length;
    level->array = sapq_slots_from(level->vacant, level->length);
    SAPQ_TRY(sort_level(level, NULL));

    uint32_t positions[AT_ONCE];
    for (uint64_t first = 0; first < level->length; first += AT_ONCE) {
        const uint64_t count = sapq_lesser(AT_ONCE, level->length - first);
        memcpy(positions, sapq_slots_from(level->array, first).items, count * sizeof *positions);
        for (uint64_t at = 0; at < count; at++)
            ((uint64_t *)wide.items)[first + at] = positions[at];
    }
    return SAPQ_OK;
}

sapq_status_t sapq_induce_array(const sapq_task_t *task, sapq_account_t *scratch, sapq_unpacked_t string,
                                sapq_slots_t suffixes) {
    if (string.length == 0) return SAPQ_OK;
    sapq_level_t level = top_level(task, scratch, string, suffixes);
    const bool may_narrow = suffixes.wide && string.width <= 4 && !sapq_flags_need_wide_slots(string.length);
    return may_narrow ? sort_narrowly(&level) : sort_level(&level, NULL);
}

sapq_status_t sapq_induce_packed(const sapq_task_t *task, sapq_account_t *scratch, const sapq_text_t *text,
                                 sapq_slots_t suffixes) {
    const sapq_unpacked_t string = {.symbols = text->words, .length = text->length, .sigma = text->sigma};
    sapq_level_t level = top_level(task, scratch, string, suffixes);
    level.packed_bits = text->bits;
    level.allowance = 0;
    return sort_level(&level, NULL);
}

static void copy_bytes(uint8_t *out, sapq_slots_t slots, uint64_t count) {
    for (uint64_t at = 0; at < count; at++)
        out[at] = (uint8_t)sapq_slot(slots, at);
}

sapq_status_t sapq_induce_bwt(const sapq_task_t *task, sapq_account_t *scratch, const uint8_t *bytes,
                              uint64_t length, uint8_t *out, uint64_t *primary) {
    sapq_slots_t array;
    SAPQ_TRY(sapq_slots_init(&array, scratch, length, sapq_flags_need_wide_slots(length) ? UINT64_MAX : 0));
    sapq_level_t level =
        top_level(task, scratch, (sapq_unpacked_t){.symbols = bytes, .length = length, .width = 1}, array);
    uint64_t whole_rank = 0;
    SAPQ_TRY(sort_level(&level, &whole_rank));

    out[0] = bytes[length - 1];
    copy_bytes(out + 1, array, whole_rank);
    copy_bytes(out + 1 + whole_rank, sapq_slots_from(array, whole_rank + 1), length - whole_rank - 1);
    *primary = whole_rank + 1;
    sapq_free(array.items);
    return SAPQ_OK;
}
