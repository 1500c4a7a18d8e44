#include "succinct/elias_fano.h"

sapq_status_t sapq_elias_fano_init(sapq_elias_fano_t *list, sapq_account_t *account, uint64_t count,
                                   uint64_t universe) {
    const uint32_t low_bits = sapq_bit_width(universe / sapq_greater(count, 1) / 2);
    list->count = count;
    list->universe = universe;
    SAPQ_TRY(sapq_ints_init(&list->low, account, count, sapq_low_mask(low_bits)));
    return sapq_bitvector_init(&list->high, account, count + (universe >> low_bits) + 1);
}

sapq_status_t sapq_elias_fano_finish(sapq_elias_fano_t *list, sapq_account_t *account) {
    return sapq_bitvector_index(&list->high, account, SAPQ_SELECT_ZEROS | SAPQ_SELECT_ONES);
}

uint64_t sapq_elias_fano_below(const sapq_elias_fano_t *list, uint64_t value) {
    if (value >= list->universe) return list->count;
    const uint64_t high = value >> list->low.width;
    const uint64_t begin = high == 0 ? 0 : sapq_select_zero(&list->high, high - 1) + 1 - high;
    const uint64_t end = sapq_select_zero(&list->high, high) - high;
    return sapq_ints_search(list->low, begin, end, value & sapq_low_mask(list->low.width));
}
