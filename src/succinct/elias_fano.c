#include "succinct/elias_fano.h"

#include "bits/batch.h"

sapq_status_t sapq_elias_fano_init(sapq_elias_fano_t *list, sapq_account_t *account, uint64_t count,
                                   uint64_t universe) {
    const uint32_t low_bits = sapq_bit_width(universe / sapq_greater(count, 1) / 2);
    list->count = count;
    list->universe = universe;
    SAPQ_TRY(sapq_ints_init(&list->low, account, count, sapq_low_mask(low_bits)));
    return sapq_bitvector_init(&list->high, account, count + (universe >> low_bits) + 1);
}

void sapq_elias_fano_put(const sapq_elias_fano_t *list, uint64_t first, uint64_t *values, uint64_t count) {
    const sapq_bitvector_t high = list->high;
    const uint32_t width = list->low.width;
    for (uint64_t at = 0; at < count; at++) {
        sapq_bit_set(&high, first + at + (values[at] >> width));
        values[at] &= sapq_low_mask(width);
    }
    sapq_writer_t writer = {.next = list->low.words + first * width / 64};
    sapq_write_numbers(&writer, values, count, width);
    sapq_writer_finish(&writer);
}

sapq_status_t sapq_elias_fano_finish(sapq_elias_fano_t *list, sapq_account_t *account) {
    return sapq_bitvector_index(&list->high, account, SAPQ_SELECT_ZEROS | SAPQ_SELECT_ONES);
}

uint64_t sapq_elias_fano_below(const sapq_elias_fano_t *list, uint64_t value) {
    if (value >= list->universe) return list->count;
    const uint64_t high = value >> list->low.width;
    const uint64_t begin = high == 0 ? 0 : sapq_select_zero(&list->high, high - 1) + 1 - high;
    /* Few numbers share a high part, so the zero that ends them is nearly always in the same word. */
    const uint64_t zeros = ~list->high.words[(begin + high) / 64] >> ((begin + high) % 64),
                   end = zeros != 0 ? begin + sapq_lowest_bit(zeros)
                                    : sapq_select_zero(&list->high, high) - high;
    return sapq_ints_search(list->low, begin, end, value & sapq_low_mask(list->low.width));
}
