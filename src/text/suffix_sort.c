#include "text/suffix_sort.h"

#include <divsufsort.h>
#include <divsufsort64.h>

#include "succinct/induced_sort.h"

enum { SLICES = 4 };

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

sapq_status_t sapq_suffix_slots(const sapq_text_t *text, sapq_account_t *account, sapq_slots_t *suffixes) {
    return sapq_slots_init(suffixes, account, text->length, sapq_needs_wide_slots(text) ? UINT64_MAX : 0);
}

/* Counts the counters in the peak. They are gone again when libdivsufsort returns. */
static void charge_counters(const sapq_text_t *text, sapq_account_t *scratch, sapq_slots_t suffixes) {
    const int64_t bytes =
        text->length > 2 ? SAPQ_DIVSUFSORT_COUNTERS * (int64_t)sapq_slot_bytes(suffixes) : 0;
    sapq_account_charge(scratch, bytes);
    sapq_account_charge(scratch, -bytes);
}

sapq_status_t sapq_divsufsort(const sapq_text_t *text, sapq_account_t *scratch, sapq_slots_t suffixes) {
    if (text->length == 0) return SAPQ_OK;
    if (text->bits > 8) return sort_wide_symbols(text, scratch, suffixes);
    uint8_t *bytes = sapq_alloc(scratch, text->length, 1);
    if (!bytes) return SAPQ_ERR_MEMORY;
    sapq_text_unpack(text, NULL, bytes);
    charge_counters(text, scratch, suffixes);
    const int32_t failure = suffixes.wide ? divsufsort64(bytes, suffixes.items, (saidx64_t)text->length)
                                          : divsufsort(bytes, suffixes.items, (saidx_t)text->length);
    sapq_free(bytes);
    return failure ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

sapq_status_t sapq_divbwt(const sapq_text_t *text, sapq_account_t *scratch, uint8_t *out, uint64_t *primary) {
    uint8_t letters[256];
    sapq_slots_t work;
    SAPQ_TRY(sapq_text_letters(text, letters, NULL));
    SAPQ_TRY(sapq_suffix_slots(text, scratch, &work));
    sapq_text_unpack(text, letters, out);
    charge_counters(text, scratch, work);
    const int64_t index = work.wide ? divbwt64(out, out, work.items, (saidx64_t)text->length)
                                    : divbwt(out, out, work.items, (saidx_t)text->length);
    *primary = (uint64_t)index;
    return index < 0 ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

sapq_status_t sapq_sort_suffixes(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t *source,
                                 sapq_account_t *account, sapq_slots_t *suffixes) {
    if (!source) {
        sapq_build_phase(build, "sort suffixes");
        SAPQ_TRY(sapq_suffix_slots(text, account, suffixes));
        return sapq_divsufsort(text, build->scratch, *suffixes);
    }
    SAPQ_TRY(sapq_slots_init(suffixes, account, text->length, text->length));
    sapq_write_positions(source, (uint32_t)sapq_slot_bytes(*suffixes), suffixes->items);
    sapq_rows_free(source);
    for (uint64_t rank = 0; sapq_little_endian(1) != 1 && rank < text->length; rank++)
        sapq_slot_set(*suffixes, rank,
                      sapq_little_endian(sapq_slot(*suffixes, rank)) >> (suffixes->wide ? 0 : 32));
    return SAPQ_OK;
}

sapq_status_t sapq_suffix_minima(sapq_build_t *build, sapq_slots_t suffixes, uint64_t length,
                                 sapq_rmq_t *minima) {
    sapq_build_phase(build, "minima");
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_rmq_begin(&builder, minima, sapq_account_child(build->account, "minima"), build->scratch,
                            length));
    for (uint64_t rank = 0; rank < length; rank++)
        SAPQ_TRY(sapq_rmq_add(&builder, sapq_slot(suffixes, rank)));
    return sapq_rmq_finish(&builder);
}

typedef struct slice {
    sapq_slots_t suffixes;
    uint64_t first, count;
} slice_t;

static void take_slice(void *user, const sapq_row_t *rows, uint64_t count) {
    const slice_t slice = *(const slice_t *)user;
    for (uint64_t at = 0; at < count; at++) {
        if (rows[at].rank - slice.first < slice.count)
            sapq_slot_set(slice.suffixes, rows[at].rank - slice.first, rows[at].position);
    }
}

sapq_status_t sapq_minima_of_rows(sapq_build_t *build, const sapq_row_source_t *source, uint64_t length,
                                  sapq_rmq_t *minima) {
    sapq_build_phase(build, "minima");
    sapq_rmq_builder_t builder;
    slice_t slice = {.count = length / SLICES + 1};
    SAPQ_TRY(sapq_rmq_begin(&builder, minima, sapq_account_child(build->account, "minima"), build->scratch,
                            length));
    SAPQ_TRY(sapq_slots_init(&slice.suffixes, build->scratch, slice.count, length));
    for (; slice.first < length; slice.first += slice.count) {
        sapq_rows_give(source, take_slice, &slice);
        for (uint64_t at = 0; at < sapq_lesser(slice.count, length - slice.first); at++)
            SAPQ_TRY(sapq_rmq_add(&builder, sapq_slot(slice.suffixes, at)));
    }
    sapq_free(slice.suffixes.items);
    return sapq_rmq_finish(&builder);
}
