/* The source of rows that sorts every suffix: by libdivsufsort, or past 256 symbols by induced sorting. It
 * has one lane, and sorts only once it knows where the array may lie. */
#include "sort/output/divsufsort.h"

#include <divsufsort.h>
#include <divsufsort64.h>

#include "sort/induced/induced_sort.h"
#include "sort/output/output.h"
#include "sort/output/source.h"

/* libdivsufsort allocates this many counters itself, each as wide as a suffix. */
enum { COUNTERS = 256 + 256 * 256 };

sapq_status_t sapq_divsufsort(const uint8_t *bytes, uint64_t length, sapq_slots_t suffixes) {
    const int32_t failure = suffixes.wide ? divsufsort64(bytes, suffixes.items, (saidx64_t)length)
                                          : divsufsort(bytes, suffixes.items, (saidx_t)length);
    return failure ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

/* Counts the counters in the peak. They are gone again when libdivsufsort returns. */
static void charge_counters(uint64_t length, sapq_account_t *scratch, sapq_slots_t suffixes) {
    const int64_t bytes = length > 2 ? COUNTERS * (int64_t)sapq_slot_bytes(suffixes) : 0;
    sapq_account_charge(scratch, bytes);
    sapq_account_charge(scratch, -bytes);
}

sapq_status_t sapq_divbwt(const uint8_t *bytes, uint64_t length, sapq_account_t *scratch, uint8_t *out,
                          uint64_t *primary) {
    sapq_slots_t work;
    SAPQ_TRY(sapq_slots_init(&work, scratch, length, sapq_divsufsort_is_wide(length) ? UINT64_MAX : 0));
    charge_counters(length, scratch, work);
    const int64_t index = work.wide ? divbwt64(bytes, out, work.items, (saidx64_t)length)
                                    : divbwt(bytes, out, work.items, (saidx_t)length);
    sapq_free(work.items);
    *primary = (uint64_t)index;
    return index < 0 ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

static sapq_status_t sort_wide_symbols(const sapq_text_t *text, sapq_account_t *scratch,
                                       sapq_slots_t suffixes) {
    uint16_t *codes = sapq_alloc(scratch, text->length, sizeof *codes);
    if (!codes) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < text->length; at++)
        codes[at] = (uint16_t)sapq_text_at(text, at);
    SAPQ_TRY(sapq_induce_suffixes(
        (sapq_integer_string_t){.codes = codes, .length = text->length, .sigma = text->sigma}, scratch,
        suffixes));
    sapq_free(codes);
    return SAPQ_OK;
}

static sapq_status_t sort_into(const sapq_row_source_t *source, sapq_slots_t suffixes) {
    const sapq_text_t *text = source->text;
    if (text->length == 0) return SAPQ_OK;
    if (text->bits > 8) return sort_wide_symbols(text, source->task.scratch, suffixes);
    uint8_t *bytes = sapq_alloc(source->task.scratch, text->length, 1);
    if (!bytes) return SAPQ_ERR_MEMORY;
    sapq_text_unpack(text, NULL, bytes);
    charge_counters(text->length, source->task.scratch, suffixes);
    SAPQ_TRY(sapq_divsufsort(bytes, text->length, suffixes));
    sapq_free(bytes);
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
    return sapq_divbwt(target.bytes, text->length, source->task.scratch, target.bytes, primary);
}

static uint64_t lane_of(const sapq_row_source_t *source, uint64_t position) {
    (void)source;
    (void)position;
    return 0;
}

sapq_status_t sapq_open_divsufsort(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    static const sapq_row_ops_t ops = {give, write_array, write_bwt, lane_of, true};
    sapq_row_source_t *source = *out = sapq_alloc(task->account, 1, sizeof *source);
    if (!source) return SAPQ_ERR_MEMORY;
    sapq_task_phase(task, "sort suffixes");
    *source = (sapq_row_source_t){&ops, text, *task, 1,
                                  .largest = sapq_divsufsort_is_wide(text->length) ? UINT64_MAX : 0};
    SAPQ_TRY(sapq_slots_init(&source->starts, task->account, 2, text->length));
    sapq_slot_set(source->starts, 1, text->length);
    return SAPQ_OK;
}
