#include "succinct/ints.h"

#include <string.h>

#include "core/batch.h"

enum { CHUNK = 512 };

sapq_status_t sapq_ints_from_slots(sapq_ints_t *ints, sapq_slots_t slots, uint64_t count, uint64_t largest) {
    const uint64_t slot_bytes = sapq_slot_bytes(slots);
    ints->width = sapq_bit_width(largest);
    sapq_writer_t writer = {.next = slots.items};
    for (uint64_t done = 0; done < count; done += CHUNK) {
        /* Read through a copy, since the same memory is being written as another type. */
        union {
            uint32_t narrow[CHUNK];
            uint64_t wide[CHUNK];
        } chunk;
        const uint64_t size = sapq_lesser(CHUNK, count - done);
        memcpy(&chunk, (const char *)slots.items + done * slot_bytes, size * slot_bytes);
        uint64_t widened[CHUNK];
        for (uint64_t at = 0; !slots.wide && at < size; at++)
            widened[at] = chunk.narrow[at];
        sapq_write_numbers(&writer, slots.wide ? chunk.wide : widened, size, ints->width);
    }
    /* The unfinished word waits for the new size, since a short block may have no room for it. */
    ints->words = sapq_resize(slots.items, SAPQ_WORDS(count * ints->width), sizeof(uint64_t));
    if (!ints->words) return SAPQ_ERR_MEMORY;
    writer.next = ints->words + count * ints->width / 64;
    sapq_writer_finish(&writer);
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
