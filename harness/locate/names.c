#include "locate/names.h"

void read_names_free(read_names_t *names) {
    free(names->slots);
}

/* The slot that holds `hash`, or else the free one where it belongs. */
static uint64_t *slot_of(const read_names_t *names, uint64_t hash) {
    uint64_t at = hash & (names->slot_count - 1);
    while (names->slots[at] != 0 && names->slots[at] != hash)
        at = (at + 1) & (names->slot_count - 1);
    return &names->slots[at];
}

static void double_table(read_names_t *names) {
    g_autofree uint64_t *old_slots = names->slots;
    const uint64_t old_count = names->slot_count;
    names->slot_count = greater(2 * old_count, 2);
    names->slots = allocate(names->slot_count, sizeof *names->slots);
    for (uint64_t at = 0; at < old_count; at++) {
        if (old_slots[at] != 0) *slot_of(names, old_slots[at]) = old_slots[at];
    }
}

void expect_read_names(read_names_t *names, const uint64_t *hashes, size_t count) {
    while (names->slot_count < 2 * lesser(names->count + count, MOST_READ_NAMES))
        double_table(names);
    for (size_t at = 0; at < count; at++)
        __builtin_prefetch(&names->slots[hashes[at] & (names->slot_count - 1)]);
}

bool add_read_name(read_names_t *names, uint64_t hash) {
    const bool is_full = names->count == MOST_READ_NAMES;
    uint64_t *slot = slot_of(names, hash);
    const bool is_repeat = *slot == hash || hash == names->last_hash || (is_full && names->has_repeat);
    if (*slot == 0 && !is_full) {
        *slot = hash;
        names->count++;
    }
    names->last_hash = hash;
    names->has_repeat = names->has_repeat || is_repeat;
    return is_repeat;
}
