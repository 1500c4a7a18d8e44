#include "text/suffix_sort.h"

#include <divsufsort.h>
#include <divsufsort64.h>

#include "succinct/induced_sort.h"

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

sapq_status_t sapq_sort_suffixes(const sapq_text_t *text, sapq_account_t *account, sapq_account_t *scratch,
                                 sapq_slots_t *suffixes) {
    /* libdivsufsort's numbers are signed, so 32 bits reach only half as far. */
    SAPQ_TRY(sapq_slots_init(suffixes, account, text->length, 2 * text->length + 2));
    if (text->bits > 8) return sort_wide_symbols(text, scratch, *suffixes);
    uint8_t *bytes = sapq_alloc(scratch, text->length, 1);
    if (!bytes) return SAPQ_ERR_MEMORY;
    sapq_text_unpack(text, NULL, bytes);
    const int64_t own_bytes =
        text->length > 2 ? SAPQ_DIVSUFSORT_COUNTERS * (int64_t)sapq_slot_bytes(*suffixes) : 0;
    sapq_account_charge(scratch, own_bytes);
    const int32_t failure = suffixes->wide ? divsufsort64(bytes, suffixes->items, (saidx64_t)text->length)
                                           : divsufsort(bytes, suffixes->items, (saidx_t)text->length);
    sapq_account_charge(scratch, -own_bytes);
    sapq_free(bytes);
    return failure ? SAPQ_ERR_MEMORY : SAPQ_OK;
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
