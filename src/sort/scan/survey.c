/* A default must hold at most log n + SPACE_OVER_ARRAY bits a symbol, and keep to the peak that its purpose
 * allows. At tau = 1 any text of bytes does, so that is the last resort. With any tau, the peak is at most
 * PEAK_TIMES S + PEAK_BESIDES bits a symbol. */
#include "sort/scan/survey.h"

#include "sort/sampling/greedy.h"

enum { SPACE_OVER_ARRAY = 3, PEAK_BESIDES = 16, PEAK_TIMES = 4, ATTEMPTS = 3 };

/* A scan that is still on trial stops at a bucket, or a run, for this many positions. */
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
    return expected.peak <= surveyor->purpose->most_peak &&
           expected.space <=
               text->length * (position_bits(text) + SPACE_OVER_ARRAY) + 8 * (uint64_t)SAPQ_SPARE_BYTES;
}

static bool bears_out(const surveyor_t *surveyor, const sapq_choice_t *choice) {
    return (double)surveyor->survey->expected.space <=
           (SLACK_TIMES * choice->space + SLACK_BITS) * (double)surveyor->text->length +
               8.0 * SAPQ_SPARE_BYTES;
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

/* Returns SAPQ_STOPPED if a scan on trial finds too many runs. */
static sapq_status_t scan_buckets(const surveyor_t *surveyor, bool is_on_trial) {
    sapq_survey_t *survey = surveyor->survey;
    if (surveyor->purpose->contexts == SAPQ_WHOLE_CONTEXTS) survey->scan.reach = survey->sampler.tau - 1;
    sapq_task_count(surveyor->task, "buckets", survey->scan.buckets.keys.count);
    sapq_task_phase(surveyor->task, "scan");
    SAPQ_TRY(sapq_scan_text(&survey->scan, is_on_trial ? surveyor->most_records : UINT64_MAX));
    return surveyor->purpose->forecast(surveyor->purpose->user, &survey->scan, &survey->expected);
}

static sapq_status_t scan_with_sync(const surveyor_t *surveyor, uint32_t tau, bool is_on_trial) {
    sapq_account_t *account = start_afresh(surveyor);
    sapq_sampler_t *sampler = &surveyor->survey->sampler;
    sapq_hash_t identifiers = {0};
    *sampler = sapq_sync_sampler(tau, surveyor->text->bits, surveyor->settings.seed);
    if (surveyor->settings.is_greedy && !is_on_trial) {
        sapq_task_phase(surveyor->task, "identifiers");
        SAPQ_TRY(
            sapq_greedy_identifiers(&identifiers, account, surveyor->text, sampler, surveyor->task->error));
        sapq_task_count(surveyor->task, "positions", surveyor->text->length);
        sapq_task_phase(surveyor->task, "sample");
    }
    sapq_sampler_t identified = *sampler;
    identified.identifiers = identifiers.slots ? &identifiers : NULL;
    SAPQ_TRY(sapq_sync_buckets(&surveyor->survey->scan.buckets, surveyor->task, account, surveyor->text,
                               &identified, is_on_trial ? surveyor->most_records : UINT64_MAX));
    sapq_free(identifiers.slots);
    return scan_buckets(surveyor, is_on_trial);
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

/* The greedy set is slow to make, so the seeded one stands in for it on trial. */
static sapq_status_t survey_with_sync(const surveyor_t *surveyor) {
    uint32_t tau = (uint32_t)surveyor->settings.tau.least;
    if (!surveyor->settings.has_tau) {
        sapq_choice_t choice;
        SAPQ_TRY(sapq_choose_sync(&choice, surveyor->task, &surveyor->settings, surveyor->text));
        const sapq_status_t status = scan_with_sync(surveyor, tau = choice.sampler.tau, true);
        if (status != SAPQ_STOPPED) SAPQ_TRY(status);
        if (status == SAPQ_STOPPED || !is_within_limits(surveyor) || !bears_out(surveyor, &choice)) {
            SAPQ_TRY(measure_each_tau(surveyor, &tau));
        } else if (!surveyor->settings.is_greedy) {
            return SAPQ_OK;
        }
    }
    return scan_with_sync(surveyor, tau, false);
}

/* The share of the text, less that of the sample, in buckets of offset 0, where the rare strings are. */
static double surplus_of_rare(const sapq_scan_t *scan, const sapq_sample_t *sample) {
    uint64_t in_text = 0, in_sample = 0;
    for (uint64_t bucket = 0, at = 0; bucket < scan->buckets.keys.count; bucket++) {
        const uint64_t first = at;
        while (at < sample->count && (bucket + 1 == scan->buckets.keys.count ||
                                      sample->words[at] < scan->buckets.keys.lows[bucket + 1]))
            at++;
        if (scan->buckets.offsets[bucket] != 0) continue;
        in_text += sapq_slot(scan->sizes, bucket);
        in_sample += at - first;
    }
    return ((double)in_text - (double)(in_sample * sample->stride)) / (double)(scan->text->length + 1);
}

static uint64_t hits_for(uint64_t least) {
    return sapq_lesser(least, sapq_greater(FEWEST_HITS, sapq_lesser(USUAL_HITS, least / SHORTEST_STRIDE)));
}

/* Where the strings that are frequent by default are too short to sample much, rarer ones will have to do. */
static sapq_status_t sample_and_choose(surveyor_t *surveyor, uint64_t seed, sapq_sample_t *sample,
                                       sapq_choice_t *choice) {
    const sapq_text_t *text = surveyor->text;
    for (sapq_allowed_t *least = &surveyor->settings.least;; least->most = least->least) {
        sapq_account_t *account = start_afresh(surveyor);
        const uint16_t *symbol_ranks = NULL;
        SAPQ_TRY(sapq_sample_take(sample, account, text,
                                  sapq_greater(least->most / hits_for(least->most), (text->length >> 31) + 1),
                                  seed, surveyor->task->threads));
        sapq_task_count(surveyor->task, "samples", sample->count);
        SAPQ_TRY(sapq_rank_symbols(sample, account, &symbol_ranks));
        SAPQ_TRY(sapq_choose_minimizer(choice, surveyor->task, &surveyor->settings, sample,
                                       hits_for(least->most), symbol_ranks));
        if (least->most == least->least || choice->space < NEAR_AN_ARRAY * (double)position_bits(text))
            return SAPQ_OK;
    }
}

/* A scan on trial also returns SAPQ_STOPPED if the text is unlike the sample. */
static sapq_status_t scan_with_minimizers(surveyor_t *surveyor, uint64_t seed, bool is_on_trial,
                                          sapq_choice_t *choice) {
    sapq_sample_t sample;
    SAPQ_TRY(sample_and_choose(surveyor, seed, &sample, choice));
    surveyor->survey->sampler = choice->sampler;
    SAPQ_TRY(sapq_minimizer_buckets(&surveyor->survey->scan.buckets, surveyor->task,
                                    surveyor->survey->scan.scratch, &sample, &choice->sampler,
                                    hits_for(surveyor->settings.least.most)));
    SAPQ_TRY(scan_buckets(surveyor, is_on_trial));
    if (is_on_trial && surplus_of_rare(&surveyor->survey->scan, &sample) > MOST_SURPLUS) return SAPQ_STOPPED;
    sapq_sample_free(&sample);
    return SAPQ_OK;
}

/* Each new sample depends on what the last scan found. */
static sapq_status_t survey_with_minimizers(surveyor_t *surveyor) {
    const bool has_tau = surveyor->settings.has_tau;
    sapq_choice_t choice;
    for (uint64_t attempt = 1, seed = 0; attempt <= ATTEMPTS; attempt++) {
        const sapq_status_t status =
            scan_with_minimizers(surveyor, seed, !has_tau || attempt < ATTEMPTS, &choice);
        seed = sapq_scramble(seed + attempt + surveyor->survey->scan.anchor_count) >> 32;
        if (status == SAPQ_STOPPED) continue;
        SAPQ_TRY(status);
        if (attempt < ATTEMPTS && !bears_out(surveyor, &choice)) continue;
        if (has_tau || is_within_limits(surveyor)) return SAPQ_OK;
    }
    surveyor->settings.tau.most = 1;
    return scan_with_minimizers(surveyor, 0, false, &choice);
}

sapq_status_t sapq_survey_text(sapq_survey_t *survey, sapq_task_t *task, const sapq_text_t *text,
                               const sapq_settings_t *settings, const sapq_purpose_t *purpose) {
    surveyor_t surveyor = {survey,    task,    text,
                           *settings, purpose, text->length / POSITIONS_A_RECORD + SAPQ_SPARE_BYTES / 32};
    survey->scan.scratch = NULL;
    sapq_task_phase(task, "sample");
    SAPQ_TRY(settings->kind == SAPQ_SYNC ? survey_with_sync(&surveyor) : survey_with_minimizers(&surveyor));
    uint64_t peak = PEAK_TIMES * survey->expected.least_space + PEAK_BESIDES * text->length +
                    8 * (uint64_t)SAPQ_SPARE_BYTES;
    if (!settings->has_tau) peak = sapq_lesser(peak, purpose->most_peak);
    survey->budget = peak - text->length * text->bits;
    return sapq_settings_record(&surveyor.settings, task, &survey->sampler);
}
