#include "base/lists.h"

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
    g_autofree char *text = NULL;
    FORMAT_ARGUMENTS(text, format);
    return memcpy(lasting(strlen(text) + 1, 1), text, strlen(text) + 1);
}

const char *as_utf8(const char *text) {
    if (!text) return NULL;
    if (g_utf8_validate(text, -1, NULL)) return lasting_text("%s", text);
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

static int compare_through(const void *left, const void *right, void *compare) {
    return (*(const compare_t *)compare)(left, right);
}

void sort_items(void *items, size_t count, size_t size, compare_t compare) {
    g_qsort_with_data(items, (int)count, size, compare_through, (void *)&compare);
}

const char *joined(texts_t texts, const char *separator) {
    AUTO_BYTES all = {0};
    EACH_OF(text, texts)
        bytes_printf(&all, "%s%s", text_at > 0 ? separator : "", text);
    return lasting_text("%s", or_empty(all.data));
}

size_t name_number(names_t *names, const char *name) {
    if (!names->numbers) {
        names->numbers = lasting(1, sizeof(GHashTable *));
        *names->numbers = g_hash_table_new(g_str_hash, g_str_equal);
    }
    void *known = NULL;
    if (g_hash_table_lookup_extended(*names->numbers, name, NULL, &known)) return GPOINTER_TO_SIZE(known);

    const size_t number = names->texts.count;
    const char *copy = *APPEND(names->texts, lasting_text("%s", name));
    g_hash_table_insert(*names->numbers, (void *)copy, GSIZE_TO_POINTER(number));
    return number;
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
