/* The recursion: each level orders its valleys through the next.
 *
 * A level has at most half as many valleys as slots. So the next level's array fits at the start of this
 * one's, its text at the end, and what lies between is vacant. */
#include "sort/induced/induced.h"

#include <string.h>

#include "sort/induced/level.h"

/* With fewer valleys, or over more symbols, most pieces differ. */
enum { FEWEST_HASHED = 1000, POSITIONS_A_SYMBOL = 16 };

static sapq_status_t sort_level(sapq_level_t *level, uint64_t *whole_rank);

uint32_t sapq_narrow_names(sapq_slots_t names, uint64_t count, uint64_t sigma) {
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
    return width;
}

sapq_status_t sapq_sort_names(const sapq_level_t *level, sapq_slots_t names, uint64_t count, uint64_t sigma,
                              sapq_slots_t array, uint64_t kept) {
    sapq_level_t next = *level;
    next.symbols = names.items;
    next.length = count;
    next.sigma = sigma;
    next.width = sapq_narrow_names(names, count, sigma);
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

SAPQ_INLINE void look_up_slots(sapq_slots_t items, uint64_t count, sapq_slots_t table, bool wide) {
    items.wide = table.wide = wide;
    for (uint64_t at = 0; at < count; at++) {
        if (at + SAPQ_READS_AHEAD < count) sapq_slot_prefetch(table, sapq_slot(items, at + SAPQ_READS_AHEAD));
        sapq_slot_set(items, at, sapq_slot(table, sapq_slot(items, at)));
    }
}

void sapq_look_up(sapq_slots_t items, uint64_t count, sapq_slots_t table) {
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

    uint64_t tied = 0;
    SAPQ_TRY(sapq_sort_by_text(level, distinct, &tied));
    for (uint64_t rank = 0; rank < distinct; rank++)
        sapq_slot_set(ranks, sapq_ones_before(&firsts, sapq_slot(level->array, rank)), rank);
    sapq_bitvector_free(&firsts);
    return SAPQ_OK;
}

sapq_status_t sapq_order_by_names(const sapq_level_t *level, const sapq_bitvector_t *valleys, uint64_t count,
                                  uint64_t sigma) {
    const sapq_slots_t names = sapq_slots_from(level->array, level->length - count);
    SAPQ_TRY(sapq_sort_names(level, names, count, sigma, level->array, count));
    sapq_list_positions(valleys, names);
    sapq_look_up(level->array, count, names);
    return SAPQ_OK;
}

/* Leaves the valleys in order at the array's start. */
static sapq_status_t order_valleys(const sapq_level_t *level, const sapq_bitvector_t *valleys,
                                   uint64_t count) {
    const bool has_few_symbols = level->sigma <= sapq_greater(256, level->length / POSITIONS_A_SYMBOL);
    if (count <= FEWEST_HASHED || !has_few_symbols || level->width == 0) {
        sapq_task_count(level->task, "by text", 1);
        return sapq_order_by_text(level, valleys, count);
    }

    const sapq_slots_t names = sapq_slots_from(level->array, level->length - count);
    uint64_t distinct = 0;
    sapq_list_positions(valleys, names);
    SAPQ_TRY(sapq_name_pieces(level, names, count, &distinct));

    sapq_task_count(level->task, distinct > 0 ? "by pieces" : "by text", 1);
    if (distinct == 0) return sapq_order_by_text(level, valleys, count);

    const sapq_slots_t ranks = sapq_slots_from(level->array, distinct);
    SAPQ_TRY(rank_pieces(level, distinct, ranks));
    sapq_look_up(names, count, ranks);
    return sapq_order_by_names(level, valleys, count, distinct);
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
        .allowance = string.is_frugal ? 0 : string.length / 2 + 8 * (uint64_t)SAPQ_SPARE_BYTES,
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
    const sapq_unpacked_t string = {
        .symbols = text->words, .length = text->length, .sigma = text->sigma, .is_frugal = true};
    sapq_level_t level = top_level(task, scratch, string, suffixes);
    level.packed_bits = text->bits;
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
