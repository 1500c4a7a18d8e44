#include "sort/output/anchored.h"

#include "sort/output/output.h"

/* In bits. A default peaks no higher than libdivsufsort does with the text unpacked: a slot and a byte a
 * symbol. */
enum {
    PEAK_OVER_SLOTS = 8,
    BUCKET_BITS = 56,
    HELD_A_BUCKET = 640,
    HELD_A_RUN = 448,
    HELD_A_POSITION = 6,
    NUMBERS_A_RUN = 3
};

typedef struct anchored {
    sapq_row_source_t source;
    sapq_sorted_t sorted;
} anchored_t;

static const sapq_scan_t *scan_of(const sapq_row_source_t *source) {
    return &((const anchored_t *)source)->sorted.survey.scan;
}

static uint64_t lane_of(const sapq_row_source_t *source, uint64_t position) {
    return sapq_bucket_at(scan_of(source), position);
}

/* All edge suffixes are at the text's end. Each is a prefix of the longer suffixes in its bucket. */
static void give_edges(const sapq_scan_t *scan, sapq_giver_t *giver) {
    for (uint64_t edge = scan->edge_count; edge-- > 0;) {
        uint64_t position = scan->edges[edge];
        sapq_give_positions(giver, sapq_bucket_at(scan, position), (sapq_slots_t){&position, true}, 1);
    }
}

static sapq_status_t give(sapq_row_source_t *source, const sapq_taker_t *taker) {
    const sapq_sorted_t *sorted = &((const anchored_t *)source)->sorted;
    sapq_account_t *scratch = sapq_account_child(source->task.scratch, "rows");
    sapq_giver_t giver;
    SAPQ_TRY(sapq_giver_init(&giver, source, taker));
    give_edges(scan_of(source), &giver);
    SAPQ_TRY(sapq_give_anchored(sorted, &giver, scratch));
    SAPQ_TRY(sapq_give_periodic(sorted, &giver, scratch));
    sapq_free(giver.next.items);
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}

/* The result is the whole array. */
static sapq_status_t forecast(void *user, const sapq_scan_t *scan, sapq_forecast_t *expected) {
    (void)user;
    const uint64_t length = scan->text->length,
                   space = (scan->anchor_count + NUMBERS_A_RUN * scan->run_count) * sapq_bit_width(length) +
                           BUCKET_BITS * scan->occupied;
    *expected =
        (sapq_forecast_t){length * sapq_bit_width(length), space,
                          length * (scan->text->bits + HELD_A_POSITION) +
                              scan->anchor_count * (sapq_slot_bits_for(length) + 1) +
                              HELD_A_BUCKET * scan->buckets.keys.count + HELD_A_RUN * scan->run_count};
    return SAPQ_OK;
}

static sapq_status_t place_lanes(sapq_row_source_t *source, const sapq_scan_t *scan) {
    source->lanes = scan->buckets.keys.count;
    SAPQ_TRY(sapq_slots_init(&source->starts, source->task.account, source->lanes + 1, scan->text->length));
    const sapq_slots_t ends = sapq_slots_from(source->starts, 1);
    for (uint64_t edge = 0; edge < scan->edge_count; edge++) {
        const uint64_t lane = sapq_bucket_at(scan, scan->edges[edge]);
        sapq_slot_set(ends, lane, sapq_slot(ends, lane) + 1);
    }
    for (uint64_t lane = 0, rank = 0; lane < source->lanes; lane++)
        sapq_slot_set(ends, lane, rank += sapq_slot(ends, lane) + sapq_slot(scan->sizes, lane));
    return SAPQ_OK;
}

/* Rows cost a little for each position that is no anchor. A rarer X means shorter stretches of rows, and a
 * wider window a slower scan. Over few symbols, a tenth more anchors buy a much smaller sample and table, if
 * there is room for them. */
static void favour_speed(sapq_settings_t *settings, const sapq_task_t *task, const sapq_text_t *text) {
    enum { FEW_BITS = 3, LEAST_FOR_BITS = 3072, POSITIONS_FOR_LEAST = 1 << 13 };
    settings->prices = (sapq_prices_t){.position = 5, .surprise = 0.5, .window_bit = 1.5, .free_window = 18};
    settings->least.least = settings->least.most;
    if (!task->holds_output || text->bits > FEW_BITS) return;
    settings->prices.window_bit = 0.9;
    settings->prices.free_window = 14;
    if (settings->has_tau || sapq_spec_find(task->spec, "least")) return;
    settings->least.least = settings->least.most = sapq_greater(
        settings->least.most, sapq_lesser(LEAST_FOR_BITS / text->bits, text->length / POSITIONS_FOR_LEAST));
}

sapq_status_t sapq_open_anchors(sapq_task_t *task, sapq_sampler_kind_t kind, uint32_t shunned,
                                const sapq_text_t *text, sapq_row_source_t **out) {
    static const sapq_row_ops_t ops = {give, sapq_array_from_rows, sapq_bwt_from_rows, lane_of, false};
    anchored_t *anchored = sapq_alloc(task->account, 1, sizeof *anchored);
    if (!anchored) return SAPQ_ERR_MEMORY;
    sapq_settings_t settings;
    SAPQ_TRY(sapq_settings_read(&settings, task, kind, text, false));
    settings.shunned = shunned;
    if (!settings.favours_space) favour_speed(&settings, task, text);
    const uint64_t peak = sapq_slot_bits_for(text->length) + PEAK_OVER_SLOTS + text->bits;
    const sapq_purpose_t purpose = {SAPQ_NO_CONTEXTS, peak * text->length + 8 * (uint64_t)SAPQ_SPARE_BYTES,
                                    forecast, NULL};
    SAPQ_TRY(sapq_sort_text(&anchored->sorted, task, text, &settings, &purpose, task->account));
    sapq_task_phase(task, "rows");
    sapq_row_source_t *source = *out = &anchored->source;
    *source = (sapq_row_source_t){&ops, text, *task, .largest = text->length};
    /* The rows may be given after `task` has ended. */
    anchored->sorted.survey.scan.task = &source->task;
    return place_lanes(source, scan_of(source));
}
