#include "succinct/ints.h"

#include "bits/batch.h"
#include "bits/narrow.h"

enum { CHUNK = 512 };

uint64_t sapq_read_ints(sapq_ints_t ints, uint64_t first, uint64_t end, uint64_t most, uint64_t *numbers) {
    const uint64_t count = sapq_lesser(most, end - first);
    sapq_read_numbers(ints.words, ints.width, first, count, numbers);
    return count;
}

void sapq_count_digits(sapq_ints_t ints, uint64_t count, uint32_t shift, uint64_t mask, uint32_t *counts) {
    for (uint64_t first = 0, chunk[CHUNK]; first < count; first += CHUNK) {
        const uint64_t size = sapq_read_ints(ints, first, count, CHUNK, chunk);
#pragma GCC unroll 4
        for (uint64_t at = 0; at < size; at++)
            counts[chunk[at] >> shift & mask]++;
    }
}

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
