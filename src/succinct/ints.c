#include "succinct/ints.h"

#include "core/narrow.h"

sapq_status_t sapq_ints_from_slots(sapq_ints_t *ints, sapq_slots_t slots, uint64_t count, uint64_t largest,
                                   uint32_t threads) {
    ints->width = sapq_bit_width(largest);
    const uint64_t pending = sapq_pack_slots(slots, count, ints->width, threads);
    ints->words = sapq_resize(slots.items, SAPQ_WORDS(count * ints->width), sizeof(uint64_t));
    if (!ints->words) return SAPQ_ERR_MEMORY;
    sapq_writer_finish(&(sapq_writer_t){.next = ints->words + count * ints->width / 64, .pending = pending});
    return SAPQ_OK;
}

sapq_status_t sapq_ints_from_words(sapq_ints_t *ints, sapq_account_t *account, const uint64_t *words,
                                   uint64_t count) {
    uint64_t largest = 0;
    for (uint64_t at = 0; at < count; at++)
        largest |= words[at];
    SAPQ_TRY(sapq_ints_init(ints, account, count, largest));
    for (uint64_t at = 0; at < count; at++)
        sapq_int_put(*ints, at, words[at]);
    return SAPQ_OK;
}
