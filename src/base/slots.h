/* An array of 32-bit numbers, or of 64-bit ones where the largest needs them. */
#ifndef SAPQ_BASE_SLOTS_H
#define SAPQ_BASE_SLOTS_H

#include "base/memory.h"
#include "base/word.h"

/* The largest number held in 32 bits. Tests lower it to reach the 64-bit paths with small texts. */
#ifndef SAPQ_NARROW_LIMIT
#define SAPQ_NARROW_LIMIT UINT32_MAX
#endif

/* What a build may take beyond its bounds in n. Tests lower it to reach the frugal paths with small texts. */
#ifndef SAPQ_SPARE_BYTES
#define SAPQ_SPARE_BYTES 65536
#endif

typedef struct sapq_slots {
    void *items;
    bool wide;
} sapq_slots_t;

/* The bits of the slots that hold numbers up to `largest`. */
static inline uint64_t sapq_slot_bits_for(uint64_t largest) {
    return largest > SAPQ_NARROW_LIMIT ? 64 : 32;
}

static inline uint64_t sapq_slot_bytes(sapq_slots_t slots) {
    return slots.wide ? 8 : 4;
}

static inline sapq_status_t sapq_slots_init(sapq_slots_t *slots, sapq_account_t *account, uint64_t count,
                                            uint64_t largest) {
    slots->wide = largest > SAPQ_NARROW_LIMIT;
    slots->items = sapq_alloc(account, count, sapq_slot_bytes(*slots));
    return sapq_allocated(slots->items);
}

static inline uint64_t sapq_slot(sapq_slots_t slots, uint64_t index) {
    return slots.wide ? ((const uint64_t *)slots.items)[index] : ((const uint32_t *)slots.items)[index];
}

static inline void sapq_slot_set(sapq_slots_t slots, uint64_t index, uint64_t value) {
    if (slots.wide) {
        ((uint64_t *)slots.items)[index] = value;
    } else {
        ((uint32_t *)slots.items)[index] = (uint32_t)value;
    }
}

/* The slots from number `first` on. */
static inline sapq_slots_t sapq_slots_from(sapq_slots_t slots, uint64_t first) {
    return (sapq_slots_t){(char *)slots.items + first * sapq_slot_bytes(slots), slots.wide};
}

static inline void sapq_slot_prefetch(sapq_slots_t slots, uint64_t index) {
    sapq_prefetch((const char *)slots.items + index * sapq_slot_bytes(slots));
}

#endif
