/* The default tau of sync: that of least estimated space, judged from about 4 sqrt(n) positions. Anchors thin
 * out as tau grows while the distinct windows multiply, so space is a U. */
#include "sort/choose/settings.h"

/* Costs in bits. A window is charged far more than it takes, since a directory that outgrows the cache slows
 * builds and queries, and the bottom of the U is flat. */
static const double WINDOW_BITS = 56, WINDOW_PENALTY = 8, PERIODIC_POSITION_COST = 4, CONTEXT_BIT_COST = 1.25;

enum { DENSITY_SAMPLE = 512 };

/* The number of sorted words from `first` on that share their leading `bits` with it. */
static uint64_t group_size(const uint64_t *words, uint64_t count, uint64_t first, uint32_t bits) {
    uint64_t end = first + 1;
    while (end < count && (words[end] ^ words[first]) >> (64 - bits) == 0)
        end++;
    return end - first;
}

/* Heaps' law: distinct windows grow as a power of the sample's size, the exponent being the share of them
 * that were seen once. That errs high as they near the number of possible ones, which then caps it. */
static double estimate_windows(const sapq_sample_t *sample, uint32_t window_length) {
    const sapq_text_t *text = sample->text;
    uint64_t seen = 0, once = 0;
    for (uint64_t at = 0, size = 0; at < sample->count; at += size, seen++) {
        size = group_size(sample->words, sample->count, at, window_length * text->bits);
        once += size == 1;
    }
    const double doublings =
        sapq_bit_width(sample->stride / 2) * (double)once / (double)sapq_greater(seen, 1);
    const uint32_t whole = (uint32_t)doublings;
    const double windows = (double)(seen << whole) * (1 + doublings - whole);
    double possible = 1;
    for (uint32_t at = 0; at < window_length; at++)
        possible *= text->sigma;
    return windows < possible ? windows : possible;
}

/* Bits a symbol for the anchors and the runs. There are 2 / (tau + 1) anchors a position while grams are
 * distinct, and more as two grams grow likely to be equal. */
static double estimate_positions(const sapq_sample_t *sample, const sapq_sampler_t *sampler) {
    const uint64_t tried = sapq_lesser(sample->count, DENSITY_SAMPLE);
    uint64_t anchored[DENSITY_SAMPLE], count = 0;
    for (uint64_t at = 0; at < tried; at++) {
        const uint64_t word = sample->words[at * (sample->count / tried)];
        if (sapq_window_period(sampler, word >> (64 - sapq_window_bits(sampler))) == 0)
            anchored[count++] = word;
    }
    double collision = 0;
    for (uint64_t at = 0, size = 0; at < count; at += size) {
        size = group_size(anchored, count, at, sampler->gram * sampler->bits);
        collision += (double)(size * (size - 1)) / (double)(count * count);
    }
    const double ideal = 2.0 / (sampler->tau + 1), density = ideal + collision * collision / (4 * ideal),
                 share = (double)count / (double)sapq_greater(tried, 1),
                 anchor_bits = sapq_bit_width(sample->text->length) +
                               CONTEXT_BIT_COST * (sampler->tau - 1) * sampler->bits;
    return share * (density < 1 ? density : 1) * anchor_bits + (1 - share) * PERIODIC_POSITION_COST;
}

sapq_status_t sapq_choose_sync(sapq_choice_t *choice, const sapq_task_t *task,
                               const sapq_settings_t *settings, const sapq_text_t *text) {
    const double length = (double)sapq_greater(1, text->length);
    sapq_sample_t sample;
    SAPQ_TRY(sapq_sample_take(&sample, task->scratch, text,
                              sapq_greater(1, text->length >> (sapq_bit_width(text->length) / 2 + 2)), 0,
                              task->threads));
    sapq_task_count(task, "samples", sample.count);
    double least_cost = 1e300;
    for (uint32_t tau = (uint32_t)settings->tau.least; tau <= settings->tau.most; tau++) {
        const sapq_sampler_t sampler = sapq_sync_sampler(tau, text->bits, settings->seed);
        const double directory = WINDOW_BITS * estimate_windows(&sample, sampler.window_length) / length;
        if (WINDOW_PENALTY * directory >= least_cost) break;
        const double positions = estimate_positions(&sample, &sampler);
        if (positions + WINDOW_PENALTY * directory >= least_cost) continue;
        least_cost = positions + WINDOW_PENALTY * directory;
        *choice = (sapq_choice_t){sampler, positions + directory};
    }
    sapq_sample_free(&sample);
    return SAPQ_OK;
}
