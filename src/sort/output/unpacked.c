/* The sources of rows that sort every suffix of the unpacked text: by induction, or by libdivsufsort. They
 * have one lane, and sort only once they know where the array may lie. */
#include <divsufsort.h>
#include <divsufsort64.h>

#include "sort/induced/induced.h"
#include "sort/output/output.h"

/* libdivsufsort allocates this many counters itself, each as wide as a suffix. */
enum { COUNTERS = 256 + 256 * 256 };

static const sapq_row_ops_t induced_ops;

/* Counts the counters in the peak. They are gone again when libdivsufsort returns. */
static void charge_counters(uint64_t length, sapq_account_t *scratch, sapq_slots_t suffixes) {
    const int64_t bytes = length > 2 ? COUNTERS * (int64_t)sapq_slot_bytes(suffixes) : 0;
    sapq_account_charge(scratch, bytes);
    sapq_account_charge(scratch, -bytes);
}

static sapq_status_t run_divsufsort(const uint8_t *bytes, uint64_t length, sapq_account_t *scratch,
                                    sapq_slots_t suffixes) {
    charge_counters(length, scratch, suffixes);
    const int32_t failure = suffixes.wide ? divsufsort64(bytes, suffixes.items, (saidx64_t)length)
                                          : divsufsort(bytes, suffixes.items, (saidx_t)length);
    return failure ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

static sapq_status_t run_divbwt(const sapq_row_source_t *source, uint8_t *bytes, uint64_t *primary) {
    const uint64_t length = source->text->length;
    sapq_slots_t work;
    SAPQ_TRY(sapq_slots_init(&work, source->task.scratch, length, source->largest));
    charge_counters(length, source->task.scratch, work);
    const int64_t index = work.wide ? divbwt64(bytes, bytes, work.items, (saidx64_t)length)
                                    : divbwt(bytes, bytes, work.items, (saidx_t)length);
    sapq_free(work.items);
    *primary = (uint64_t)index;
    return index < 0 ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

/* libdivsufsort takes only bytes, so wider symbols are always sorted by induction. */
static sapq_status_t sort_into(const sapq_row_source_t *source, sapq_slots_t suffixes) {
    const sapq_text_t *text = source->text;
    if (text->length == 0) return SAPQ_OK;

    const uint32_t width = text->bits > 8 ? 2 : 1;
    void *codes = sapq_alloc(source->task.scratch, text->length, width);
    if (!codes) return SAPQ_ERR_MEMORY;
    if (width == 1) sapq_text_unpack(text, NULL, codes);
    for (uint64_t at = 0; width == 2 && at < text->length; at++)
        ((uint16_t *)codes)[at] = (uint16_t)sapq_text_at(text, at);

    if (width == 1 && source->ops != &induced_ops) {
        SAPQ_TRY(run_divsufsort(codes, text->length, source->task.scratch, suffixes));
    } else {
        const sapq_unpacked_t string = {
            .symbols = codes, .length = text->length, .width = width, .sigma = text->sigma};
        SAPQ_TRY(sapq_induce_array(&source->task, source->task.scratch, string, suffixes));
    }
    sapq_free(codes);
    return SAPQ_OK;
}

static sapq_status_t give(sapq_row_source_t *source, const sapq_taker_t *taker) {
    sapq_slots_t suffixes;
    sapq_giver_t giver;
    SAPQ_TRY(sapq_slots_init(&suffixes, source->task.scratch, source->text->length, source->largest));
    SAPQ_TRY(sort_into(source, suffixes));
    SAPQ_TRY(sapq_giver_init(&giver, source, taker));
    sapq_give_positions(&giver, 0, suffixes, source->text->length);
    sapq_free(giver.next.items);
    sapq_free(suffixes.items);
    return SAPQ_OK;
}

static sapq_status_t write_array(sapq_row_source_t *source, sapq_target_t target) {
    const sapq_slots_t suffixes = {target.bytes, target.width == 8};
    const bool fits = target.width == sapq_slot_bytes(suffixes) &&
                      (suffixes.wide || source->largest <= SAPQ_NARROW_LIMIT) &&
                      (uintptr_t)target.bytes % target.width == 0 && sapq_little_endian(1) == 1;
    return fits ? sort_into(source, suffixes) : sapq_array_from_rows(source, target);
}

static sapq_status_t write_bwt(sapq_row_source_t *source, sapq_target_t target, uint64_t *primary) {
    const sapq_text_t *text = source->text;
    if (target.width > 1 || text->length == 0) return sapq_bwt_from_rows(source, target, primary);
    uint8_t letters[256];
    SAPQ_TRY(sapq_text_letters(text, letters, NULL));
    sapq_text_unpack(text, letters, target.bytes);
    if (source->ops != &induced_ops) return run_divbwt(source, target.bytes, primary);
    return sapq_induce_bwt(&source->task, source->task.scratch, target.bytes, text->length, target.bytes,
                           primary);
}

static uint64_t lane_of(const sapq_row_source_t *source, uint64_t position) {
    (void)source;
    (void)position;
    return 0;
}

static const sapq_row_ops_t induced_ops = {give, write_array, write_bwt, lane_of, .holds_array = true};
static const sapq_row_ops_t divsufsort_ops = {give, write_array, write_bwt, lane_of, .holds_array = true};

sapq_status_t sapq_open_unpacked(sapq_task_t *task, bool by_induction, const sapq_text_t *text,
                                 sapq_row_source_t **out) {
    sapq_row_source_t *source = sapq_alloc(task->account, 1, sizeof *source);
    if (!source) return SAPQ_ERR_MEMORY;
    *out = source;

    sapq_task_phase(task, "sort suffixes");
    *source = (sapq_row_source_t){
        .ops = by_induction ? &induced_ops : &divsufsort_ops,
        .text = text,
        .task = *task,
        .lanes = 1,
        .largest = sapq_flags_need_wide_slots(text->length) ? UINT64_MAX : 0,
    };
    SAPQ_TRY(sapq_slots_init(&source->starts, task->account, 2, text->length));
    sapq_slot_set(source->starts, 1, text->length);
    return SAPQ_OK;
}
