#include "succinct/slider.h"

#include "bits/radix_sort.h"

/* Each step waits for the one before, so several stretches go side by side. */
enum { LANES = 8, STRETCH = SAPQ_SLID_AT_ONCE / LANES };

/* Writes what is left of each cut without its first symbols, unless `ends` is NULL. Returns how many. */
static uint64_t list_ends(const sapq_partition_t *partition, uint32_t symbol_bits, uint64_t *ends) {
    uint64_t count = 1; /* the first is 0 */
    for (uint64_t part = 0; part < partition->count; part++) {
        for (uint64_t end = partition->lows[part]; end != 0; end <<= symbol_bits, count++) {
            if (ends) ends[count] = end;
        }
    }
    return count;
}

static void fill_steps(sapq_slider_t *slider, const sapq_partition_t *partition, uint32_t symbol_bits,
                       const uint64_t *cuts, uint64_t step_count) {
    for (uint64_t piece = 0; piece < slider->pieces; piece++)
        slider->parts[piece] = (uint32_t)sapq_part_of(partition, cuts[piece]);
    for (uint64_t piece = 1; piece < slider->pieces; piece++) {
        const uint64_t pair = (cuts[piece] >> (64 - symbol_bits)) * slider->pieces +
                              sapq_words_below(cuts, slider->pieces, cuts[piece] << symbol_bits);
        slider->steps[pair / 32].last++;
        slider->steps[pair / 32].rises |= UINT32_C(1) << (pair % 32) >> 1;
        slider->depth =
            (uint32_t)sapq_greater(slider->depth, (63 - sapq_lowest_bit(cuts[piece])) / symbol_bits + 1);
    }
    for (uint64_t at = 1; at < step_count; at++)
        slider->steps[at].last += slider->steps[at - 1].last;
}

sapq_status_t sapq_slider_init(sapq_slider_t *slider, sapq_account_t *account,
                               const sapq_partition_t *partition, uint32_t symbol_bits, uint64_t room) {
    *slider = (sapq_slider_t){0};
    if (partition->is_exact) return SAPQ_OK;
    const uint64_t listed = list_ends(partition, symbol_bits, NULL);
    if (128 * listed > room || listed > UINT32_MAX) return SAPQ_OK;
    uint64_t *cuts = sapq_alloc(account, listed, sizeof *cuts),
             *spare = sapq_alloc(account, listed, sizeof *spare);
    if (!cuts || !spare) return SAPQ_ERR_MEMORY;
    list_ends(partition, symbol_bits, cuts);
    sapq_sort_words(cuts, spare, listed, 0);
    sapq_free(spare);
    for (uint64_t at = 0; at < listed; at++) {
        if (at == 0 || cuts[at] != cuts[at - 1]) cuts[slider->pieces++] = cuts[at];
    }
    const uint64_t step_count = (slider->pieces << symbol_bits) / 32 + 1;
    if (64 * (listed + step_count) + 32 * slider->pieces <= room) {
        slider->steps = sapq_alloc(account, step_count, sizeof *slider->steps);
        slider->parts = sapq_alloc(account, slider->pieces, sizeof *slider->parts);
        if (!slider->steps || !slider->parts) return SAPQ_ERR_MEMORY;
        fill_steps(slider, partition, symbol_bits, cuts, step_count);
    }
    sapq_free(cuts);
    return SAPQ_OK;
}

void sapq_slider_free(const sapq_slider_t *slider) {
    sapq_free(slider->steps);
    sapq_free(slider->parts);
}

static inline uint32_t step(const sapq_slider_t *slider, uint64_t symbol, uint32_t piece) {
    const uint64_t pair = symbol * slider->pieces + piece;
    const sapq_slider_steps_t *steps = &slider->steps[pair / 32];
    return steps->last - sapq_popcount(steps->rises >> (pair % 32));
}

void sapq_slide(const sapq_slider_t *slider, const uint64_t *symbols, uint32_t *parts) {
    const sapq_slider_t local = *slider;
    uint32_t pieces[LANES] = {0};
    for (uint64_t at = STRETCH + local.depth; at-- > STRETCH;) {
#pragma GCC unroll 8
        for (uint64_t lane = 0; lane < LANES; lane++)
            pieces[lane] = step(&local, symbols[lane * STRETCH + at], pieces[lane]);
    }
    for (uint64_t at = STRETCH; at-- > 0;) {
#pragma GCC unroll 8
        for (uint64_t lane = 0; lane < LANES; lane++) {
            pieces[lane] = step(&local, symbols[lane * STRETCH + at], pieces[lane]);
            parts[lane * STRETCH + at] = local.parts[pieces[lane]];
        }
    }
}
