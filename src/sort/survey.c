/* A default must hold at most log n + SPACE_OVER_ARRAY bits a symbol, and keep to the peak that its purpose
 * allows. At tau = 1 any text of bytes does, so that is the last resort. With any tau, the peak is at most
 * PEAK_TIMES S + PEAK_BESIDES bits a symbol. */
#include "sort/survey.h"

#include "sort/choose/greedy.h"

enum { SPACE_OVER_ARRAY = 3, PEAK_BESIDES = 16, PEAK_TIMES = 4, ATTEMPTS = 3 };

/* A tentative scan stops at a bucket, or a run, for this many positions. */
enum { POSITIONS_A_RECORD = 16 };

/* The times that a frequent string is in the sample. Fewer would take many rare ones by chance. */
enum { USUAL_HITS = 4, FEWEST_HITS = 2, SHORTEST_STRIDE = 8 };

/* How far the scan's space may pass the sample's estimate, in bits a symbol. */
static const double SLACK_TIMES = 1.4, SLACK_BITS = 1;

static const double MOST_SURPLUS = 0.25, NEAR_AN_ARRAY = 0.95;

typedef struct surveyor {
    sapq_survey_t *survey;
    sapq_task_t *task;
    const sapq_text_t *text;
    sapq_settings_t settings;
    const sapq_purpose_t *purpose;
    uint64_t most_records;
} surveyor_t;

static uint64_t position_bits(const sapq_text_t *text) {
    return sapq_bit_width(sapq_greater(text->length, 1) - 1);
}

static bool is_within_limits(const surveyor_t *surveyor) {
    const sapq_text_t *text = surveyor->text;
    const sapq_forecast_t expected = surveyor->survey->expected;
    const uint64_t most_space =
        text->length * (position_bits(text) + SPACE_OVER_ARRAY) + 8 * (uint64_t)SAPQ_SPARE_BYTES;
    return expected.peak <= surveyor->purpose->most_peak && expected.space <= most_space;
}

/* Whether the scan found about the space that the sample promised. */
static bool bears_out(const surveyor_t *surveyor, const sapq_choice_t *choice) {
    const double bits_a_symbol = SLACK_TIMES * choice->space + SLACK_BITS;
    const double most_space = bits_a_symbol * (double)surveyor->text->length + 8.0 * SAPQ_SPARE_BYTES;
    return (double)surveyor->survey->expected.space <= most_space;
}

/* Drops the last attempt. */
static sapq_account_t *start_afresh(const surveyor_t *surveyor) {
    sapq_survey_t *survey = surveyor->survey;
    if (survey->scan.scratch) sapq_task_phase(surveyor->task, "sample");
    sapq_account_destroy(survey->scan.scratch);

    survey->scan = (sapq_scan_t){.text = surveyor->text,
                                 .sampler = &survey->sampler,
                                 .task = surveyor->task,
                                 .threads = surveyor->task->threads,
                                 .longest_block = (uint32_t)surveyor->settings.scan_block,
                                 .shunned = surveyor->settings.shunned,
                                 .keeps_start = surveyor->purpose->contexts == SAPQ_NO_CONTEXTS,
                                 .scratch = sapq_account_child(surveyor->task->scratch, "scan")};
    return survey->scan.scratch;
}

/* Returns SAPQ_STOPPED if a tentative scan finds too many runs. */
static sapq_status_t scan_buckets(const surveyor_t *surveyor, bool is_tentative) {
    sapq_survey_t *survey = surveyor->survey;
    if (surveyor->purpose->contexts == SAPQ_WHOLE_CONTEXTS) survey->scan.reach = survey->sampler.tau - 1;
    sapq_task_count(surveyor->task, "buckets", survey->scan.buckets.keys.count);

    sapq_task_phase(surveyor->task, "scan");
    SAPQ_TRY(sapq_scan_text(&survey->scan, is_tentative ? surveyor->most_records : UINT64_MAX));
    return surveyor->purpose->forecast(surveyor->purpose->user, &survey->scan, &survey->expected);
}

static sapq_status_t scan_with_sync(const surveyor_t *surveyor, uint32_t tau, bool is_tentative) {
    sapq_account_t *account = start_afresh(surveyor);
    sapq_sampler_t *sampler = &surveyor->survey->sampler;
    sapq_hash_t identifiers = {0};
    *sampler = sapq_sync_sampler(tau, surveyor->text->bits, surveyor->settings.seed);

    if (surveyor->settings.is_greedy && !is_tentative) {
        sapq_task_phase(surveyor->task, "identifiers");
        SAPQ_TRY(
            sapq_greedy_identifiers(&identifiers, account, surveyor->text, sampler, surveyor->task->error));
        sapq_task_count(surveyor->task, "positions", surveyor->text->length);
        sapq_task_phase(surveyor->task, "sample");
    }

    sapq_sampler_t identified = *sampler;
    identified.identifiers = identifiers.slots ? &identifiers : NULL;
    SAPQ_TRY(sapq_sync_buckets(&surveyor->survey->scan.buckets, surveyor->task, account, surveyor->text,
                               &identified, is_tentative ? surveyor->most_records : UINT64_MAX));
    sapq_free(identifiers.slots);
    return scan_buckets(surveyor, is_tentative);
}

/* Scans with every tau until the buckets are too many, and sets *best to that of least space within the
 * limits. */
static sapq_status_t measure_each_tau(const surveyor_t *surveyor, uint32_t *best) {
    uint64_t least = UINT64_MAX;
    *best = 1;
    for (uint32_t tau = 1; tau <= surveyor->settings.tau.most; tau++) {
        const sapq_status_t status = scan_with_sync(surveyor, tau, true);
        if (status == SAPQ_STOPPED && surveyor->survey->scan.run_count == 0) break;
        if (status == SAPQ_STOPPED) continue;
        SAPQ_TRY(status);

        if (surveyor->survey->expected.space >= least || !is_within_limits(surveyor)) continue;
        least = surveyor->survey->expected.space;
        *best = tau;
    }
    return SAPQ_OK;
}

/* The greedy set is slow to make, so the seeded one stands in for it in a tentative scan. */
static sapq_status_t survey_with_sync(const surveyor_t *surveyor) {
    if (surveyor->settings.has_tau)
        return scan_with_sync(surveyor, (uint32_t)surveyor->settings.tau.least, false);

    sapq_choice_t choice;
    SAPQ_TRY(sapq_choose_sync(&choice, surveyor->task, &surveyor->settings, surveyor->text));
    uint32_t tau = choice.sampler.tau;
    const sapq_status_t status = scan_with_sync(surveyor, tau, true);
    if (status != SAPQ_STOPPED) SAPQ_TRY(status);

    const bool stands = status == SAPQ_OK && is_within_limits(surveyor) && bears_out(surveyor, &choice);
    if (stands && !surveyor->settings.is_greedy) return SAPQ_OK;
    if (!stands) SAPQ_TRY(measure_each_tau(surveyor, &tau));
    return scan_with_sync(surveyor, tau, false);
}

/* The share of the text, less that of the sample, in buckets of offset 0, where the rare strings are. */
static double surplus_of_rare(const sapq_scan_t *scan, const sapq_sample_t *sample) {
    const sapq_partition_t *keys = &scan->buckets.keys;
    uint64_t in_text = 0;
    uint64_t in_sample = 0;
    uint64_t passed = 0; /* words of the sample */
    for (uint64_t bucket = 0; bucket < keys->count; bucket++) {
        const uint64_t first = passed;
        const bool is_last = bucket + 1 == keys->count;
        while (passed < sample->count && (is_last || sample->words[passed] < keys->lows[bucket + 1]))
            passed++;

        if (scan->buckets.offsets[bucket] != 0) continue;
        in_text += sapq_slot(scan->sizes, bucket);
        in_sample += passed - first;
    }
    return ((double)in_text - (double)(in_sample * sample->stride)) / (double)(scan->text->length + 1);
}

/* The times that a string which occurs `least` times is to be in the sample. */
static uint64_t hits_for(uint64_t least) {
    return sapq_lesser(least, sapq_greater(FEWEST_HITS, sapq_lesser(USUAL_HITS, least / SHORTEST_STRIDE)));
}

/* Where the strings that are frequent by default are too short to sample much, rarer ones will have to do. */
static sapq_status_t sample_and_choose(surveyor_t *surveyor, uint64_t seed, sapq_sample_t *sample,
                                       sapq_choice_t *choice) {
    const sapq_text_t *text = surveyor->text;
    sapq_allowed_t *least = &surveyor->settings.least;
    for (;;) {
        sapq_account_t *account = start_afresh(surveyor);
        const uint64_t hits = hits_for(least->most);
        const uint64_t stride = sapq_greater(least->most / hits, (text->length >> 31) + 1);
        SAPQ_TRY(sapq_sample_take(sample, account, text, stride, seed, surveyor->task->threads));
        sapq_task_count(surveyor->task, "samples", sample->count);

        const uint16_t *symbol_ranks = NULL;
        SAPQ_TRY(sapq_rank_symbols(sample, account, &symbol_ranks));
        SAPQ_TRY(
            sapq_choose_minimizer(choice, surveyor->task, &surveyor->settings, sample, hits, symbol_ranks));

        const bool saves_space = choice->space < NEAR_AN_ARRAY * (double)position_bits(text);
        if (saves_space || least->most == least->least) return SAPQ_OK;
        least->most = least->least;
    }
}

/* A tentative scan also returns SAPQ_STOPPED if the text is unlike the sample. */
static sapq_status_t scan_with_minimizers(surveyor_t *surveyor, uint64_t seed, bool is_tentative,
                                          sapq_choice_t *choice) {
    sapq_scan_t *scan = &surveyor->survey->scan;
    sapq_sample_t sample;
    SAPQ_TRY(sample_and_choose(surveyor, seed, &sample, choice));
    surveyor->survey->sampler = choice->sampler;

    const uint64_t hits = hits_for(surveyor->settings.least.most);
    SAPQ_TRY(sapq_minimizer_buckets(&scan->buckets, surveyor->task, scan->scratch, &sample, &choice->sampler,
                                    hits));
    SAPQ_TRY(scan_buckets(surveyor, is_tentative));

    if (is_tentative && surplus_of_rare(scan, &sample) > MOST_SURPLUS) return SAPQ_STOPPED;
    sapq_sample_free(&sample);
    return SAPQ_OK;
}

/* Each new sample depends on what the last scan found. */
static sapq_status_t survey_with_minimizers(surveyor_t *surveyor) {
    const bool has_tau = surveyor->settings.has_tau;
    sapq_choice_t choice;
    uint64_t seed = 0;
    for (uint64_t attempt = 1; attempt <= ATTEMPTS; attempt++) {
        const bool is_last = attempt == ATTEMPTS;
        const sapq_status_t status = scan_with_minimizers(surveyor, seed, !has_tau || !is_last, &choice);
        seed = sapq_scramble(seed + attempt + surveyor->survey->scan.anchor_count) >> 32;
        if (status == SAPQ_STOPPED) continue;
        SAPQ_TRY(status);

        if (!is_last && !bears_out(surveyor, &choice)) continue;
        if (has_tau || is_within_limits(surveyor)) return SAPQ_OK;
    }

    surveyor->settings.tau.most = 1;
    return scan_with_minimizers(surveyor, 0, false, &choice);
}

sapq_status_t sapq_survey_text(sapq_survey_t *survey, sapq_task_t *task, const sapq_text_t *text,
                               const sapq_settings_t *settings, const sapq_purpose_t *purpose) {
    surveyor_t surveyor = {
        .survey = survey,
        .task = task,
        .text = text,
        .settings = *settings,
        .purpose = purpose,
        .most_records = text->length / POSITIONS_A_RECORD + SAPQ_SPARE_BYTES / 32,
    };
    survey->scan.scratch = NULL;
    sapq_task_phase(task, "sample");
    SAPQ_TRY(settings->kind == SAPQ_SYNC ? survey_with_sync(&surveyor) : survey_with_minimizers(&surveyor));

    uint64_t peak = PEAK_TIMES * survey->expected.least_space + PEAK_BESIDES * text->length +
                    8 * (uint64_t)SAPQ_SPARE_BYTES;
    if (!settings->has_tau) peak = sapq_lesser(peak, purpose->most_peak);
    survey->budget = peak - text->length * text->bits;
    return sapq_settings_record(&surveyor.settings, task, &survey->sampler);
}
