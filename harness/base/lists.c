#include "base/lists.h"

#include <stdarg.h>

/* The chain keeps every block reachable, so that a leak checker still finds the real leaks. */
typedef union block {
    union block *earlier;
    max_align_t alignment;
} block_t;

static block_t *volatile last_block;

void *lasting(uint64_t count, uint64_t size) {
    block_t *block = allocate(1, sizeof *block + count * size);
    block->earlier = last_block;
    last_block = block;
    return block + 1;
}

const char *lasting_text(const char *format, ...) {
    AUTO_FREE char *text = NULL;
    FORMAT_ARGUMENTS(text, format);
    return memcpy(lasting(strlen(text) + 1, 1), text, strlen(text) + 1);
}

static bool is_utf8(const uint8_t *at) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    while (*at) {
        const uint32_t more = (uint32_t)(*at >= 0xc0) + (*at >= 0xe0) + (*at >= 0xf0);
        if (*at >= 0xf8 || *at >> 6 == 2) return false;
        uint32_t code = *at++ & (0x7fU >> more);
        for (uint32_t done = 0; done < more; done++) {
            if (*at >> 6 != 2) return false;
            code = code << 6 | (*at++ & 0x3fU);
        }
        if (code < least[more] || code > 0x10ffff || code >> 11 == 0xd800 >> 11) return false;
    }
    return true;
}

const char *as_utf8(const char *text) {
    if (!text) return NULL;
    if (is_utf8((const uint8_t *)text)) return lasting_text("%s", text);
    AUTO_BYTES spelled = {0};
    for (; *text; text++)
        bytes_printf(&spelled, (unsigned char)*text < 0x80 ? "%c" : "\\x%02x", (unsigned char)*text);
    return lasting_text("%s", spelled.data);
}

/* A list's room is its count, rounded up to a power of two. */
void *with_room(void *items, size_t count, size_t size) {
    if (items && (count & (count - 1)) != 0) return items;
    void *larger = lasting(greater(1, 2 * count), size);
    return items ? memcpy(larger, items, count * size) : larger;
}

typedef struct sorting {
    const char *items;
    size_t size;
    int (*compare)(const void *left, const void *right);
} sorting_t;

static int compare_places(const void *left, const void *right, void *user) {
    const sorting_t *sorting = user;
    const size_t first = *(const size_t *)left, second = *(const size_t *)right;
    const int order =
        sorting->compare(sorting->items + first * sorting->size, sorting->items + second * sorting->size);
    return order != 0 ? order : (first > second) - (first < second);
}

void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *left, const void *right)) {
    if (count == 0) return;
    AUTO_FREE char *copy = memcpy(allocate(count, size), items, count * size);
    AUTO_FREE size_t *places = allocate(count, sizeof *places);
    for (size_t at = 0; at < count; at++)
        places[at] = at;
    qsort_r(places, count, sizeof *places, compare_places, &(sorting_t){copy, size, compare});
    for (size_t at = 0; at < count; at++)
        memcpy((char *)items + at * size, copy + places[at] * size, size);
}

const char *joined(texts_t texts, const char *separator) {
    AUTO_BYTES all = {0};
    EACH_OF(text, texts)
        bytes_printf(&all, "%s%s", text_at > 0 ? separator : "", text);
    return lasting_text("%s", or_empty(all.data));
}

static size_t *slot_of(const names_t *names, const char *name) {
    size_t at = hash_bytes(0, name, strlen(name)) % names->slot_count;
    while (names->slots[at] != 0 && !same_text(names->texts.items[names->slots[at] - 1], name))
        at = (at + 1) % names->slot_count;
    return &names->slots[at];
}

size_t name_number(names_t *names, const char *name) {
    if (2 * names->texts.count >= names->slot_count) {
        names->slot_count = 4 * names->slot_count + 8;
        names->slots = lasting(names->slot_count, sizeof *names->slots);
        EACH_OF(known, names->texts)
            *slot_of(names, known) = known_at + 1;
    }
    size_t *slot = slot_of(names, name);
    if (*slot == 0) {
        APPEND(names->texts, lasting_text("%s", name));
        *slot = names->texts.count;
    }
    return *slot - 1;
}

bool is_new(names_t *names, const char *name) {
    const size_t count = names->texts.count;
    return name_number(names, name) == count;
}

const char *shortage(uint64_t needed, uint64_t left) {
    for (int decimals = 0;; decimals++) {
        const char *first = lasting_text("%.*f", decimals, (double)needed / 1e6),
                   *second = lasting_text("%.*f", decimals, (double)left / 1e6);
        if (!same_text(first, second) || decimals == 6)
            return lasting_text("%s MB, and %s MB are left", first, second);
    }
}
