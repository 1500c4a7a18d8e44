#include "reductions/text_to_prefix/parts/run_lengths.h"

static uint32_t level_count(const sapq_run_lengths_t *index, const sapq_run_family_t *family) {
    return sapq_bit_width(family->longest) - index->lowest_level;
}

static uint64_t layer_count(const sapq_run_family_t *family, uint32_t number) {
    return sapq_lesser(UINT64_C(1) << number, family->longest - (UINT64_C(1) << number) + 1);
}

/* Sizes the family's levels, placing them at *next, which it moves on. */
static void measure_levels(const sapq_run_lengths_t *index, const sapq_run_family_t *family,
                           sapq_ints_t lengths, sapq_run_level_t *next) {
    sapq_run_level_t *levels = index->levels + family->levels;
    for (uint64_t run = family->first; run < family->first + family->count; run++) {
        for (uint32_t level = 0; level + index->lowest_level < sapq_bit_width(sapq_int(lengths, run));
             level++)
            levels[level].count++;
    }
    for (uint32_t level = 0; level < level_count(index, family); level++) {
        levels[level].list = next->list;
        levels[level].layers = next->layers;
        next->list += levels[level].count;
        next->layers += levels[level].count * layer_count(family, level + index->lowest_level);
    }
}

static void fill_levels(const sapq_run_lengths_t *index, const sapq_run_family_t *family,
                        sapq_ints_t lengths) {
    uint64_t listed[64] = {0};
    const sapq_bitvector_t layers = index->layers;
    for (uint64_t run = family->first; run < family->first + family->count; run++) {
        const uint64_t length = sapq_int(lengths, run);
        for (uint32_t number = index->lowest_level; number < sapq_bit_width(length); number++) {
            const sapq_run_level_t level = index->levels[family->levels + number - index->lowest_level];
            const uint64_t place = listed[number]++, lowest = UINT64_C(1) << number;
            sapq_int_put(index->lists, level.list + place, run);
            for (uint64_t layer = 0; layer < sapq_lesser(lowest, length - lowest + 1); layer++)
                sapq_bit_set(&layers, level.layers + layer * level.count + place);
        }
    }
}

static sapq_status_t add_minima(const sapq_run_lengths_t *index, const sapq_run_family_t *family,
                                sapq_ints_t values, sapq_rmq_builder_t *builder) {
    for (uint32_t number = 0; number < level_count(index, family); number++) {
        const sapq_run_level_t *level = &index->levels[family->levels + number];
        for (uint64_t layer = 0, bit = level->layers;
             layer < layer_count(family, number + index->lowest_level); layer++) {
            sapq_rmq_separate(builder);
            for (uint64_t place = 0; place < level->count; place++, bit++) {
                if (sapq_bit(&index->layers, bit))
                    SAPQ_TRY(
                        sapq_rmq_add(builder, sapq_int(values, sapq_int(index->lists, level->list + place))));
            }
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_run_lengths_build(sapq_run_lengths_t *index, sapq_account_t *account,
                                     sapq_account_t *scratch, sapq_run_family_t *families,
                                     uint64_t family_count, sapq_ints_t lengths, uint64_t shortest,
                                     const sapq_ints_t *values) {
    index->lowest_level = sapq_bit_width(shortest / 2);
    uint64_t levels = 0, runs = 0;
    for (sapq_run_family_t *family = families; family < families + family_count; family++) {
        for (; runs < family->first + family->count; runs++)
            family->longest = sapq_greater(family->longest, sapq_int(lengths, runs));
        family->levels = levels;
        levels += level_count(index, family);
    }
    index->levels = sapq_alloc(account, levels, sizeof *index->levels);
    if (!index->levels) return SAPQ_ERR_MEMORY;
    sapq_run_level_t total = {0};
    for (uint64_t family = 0; family < family_count; family++)
        measure_levels(index, &families[family], lengths, &total);
    SAPQ_TRY(sapq_ints_init(&index->lists, account, total.list, runs));
    SAPQ_TRY(sapq_bitvector_init(&index->layers, account, total.layers));
    for (uint64_t family = 0; family < family_count; family++)
        fill_levels(index, &families[family], lengths);
    SAPQ_TRY(sapq_bitvector_index(&index->layers, account, SAPQ_SELECT_ONES));
    if (!values) return SAPQ_OK;
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_rmq_begin(&builder, &index->minima, account, scratch, index->layers.ones));
    for (uint64_t family = 0; family < family_count; family++)
        SAPQ_TRY(add_minima(index, &families[family], *values, &builder));
    return sapq_rmq_finish(&builder);
}
