/* Numbers and arrays, into a file or out of it. */
#include "saved/store.h"

#include <string.h>

#include "base/memory.h"
#include "base/word.h"

/* Each step is a bijection of the sum and of the word, so a change to any one word always shows. */
uint64_t sapq_checksum(uint64_t sum, const void *bytes, uint64_t count, uint64_t unit) {
    for (uint64_t at = 0, end = sapq_padded(count, unit); at < end; at += 8) {
        uint64_t word = 0;
        if (at + 8 <= count) {
            memcpy(&word, (const char *)bytes + at, 8);
        } else if (at < count) {
            memcpy(&word, (const char *)bytes + at, count - at);
        }
        sum = ((sum << 29 | sum >> 35) ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return sum;
}

uint64_t sapq_header_checksum(const sapq_preamble_t *preamble) {
    return sapq_checksum(sapq_checksum(1, preamble, offsetof(sapq_preamble_t, header_checksum), 8),
                         preamble + 1, preamble->header_bytes - sizeof *preamble, 8);
}

bool sapq_store_expect(sapq_store_t *store, bool holds, const char *what) {
    if (!holds && store->error.status == SAPQ_OK)
        sapq_error_set(&store->error, SAPQ_ERR_ARGUMENT, "%s: %s",
                       store->is_loading ? "its header is malformed" : "cannot save the structure", what);
    return store->error.status == SAPQ_OK;
}

static void *expect_memory(sapq_store_t *store, void *block) {
    if (!block) sapq_error_set(&store->error, SAPQ_ERR_MEMORY, "out of memory for the header of the index");
    return block;
}

bool sapq_store_is_loading(const sapq_store_t *store) {
    return store->is_loading;
}

const sapq_structure_t *sapq_store_structure(const sapq_store_t *store) {
    return store->structure;
}

/* Writes `word`, or reads one in its place. */
static uint64_t pass_word(sapq_store_t *store, uint64_t word) {
    if (store->is_loading)
        return sapq_store_expect(store, store->used < store->word_count, "it ends early")
                   ? store->words[store->used++]
                   : 0;
    if (store->error.status != SAPQ_OK) return word;
    uint64_t *words =
        expect_memory(store, sapq_grow(store->scratch, store->words, store->used, sizeof *words));
    if (words) (store->words = words)[store->used++] = word;
    return word;
}

void sapq_store_number(sapq_store_t *store, void *number, uint64_t size, uint64_t most) {
    uint64_t value = 0;
    sapq_store_expect(store, size <= sizeof value, "a number is wider than 8 bytes");
    size = sapq_lesser(size, sizeof value);
    if (!store->is_loading) memcpy(&value, number, size);
    value = pass_word(store, value);
    if (!sapq_store_expect(store, value <= sapq_lesser(most, sapq_low_mask(8 * (uint32_t)size)),
                           "a number is out of range"))
        value = 0;
    if (store->is_loading) memcpy(number, &value, size);
}

void *sapq_store_structs(sapq_store_t *store, void *items, uint64_t count, uint64_t size) {
    if (!store->is_loading) return items;
    if (!sapq_store_expect(store, count <= store->word_count - store->used + 1, "it ends early")) return NULL;
    return expect_memory(store, sapq_alloc(store->structure->account, count, size));
}

static const void *pointer_at(const void *pointer) {
    const void *items = NULL;
    memcpy(&items, pointer, sizeof items);
    return items;
}

static void save_array(sapq_store_t *store, const void *items, uint64_t bytes) {
    pass_word(store, items ? bytes : SAPQ_NONE);
    if (!items || store->error.status != SAPQ_OK) return;
    sapq_extent_t *arrays =
        expect_memory(store, sapq_grow(store->scratch, store->arrays, store->array_count, sizeof *arrays));
    if (arrays) (store->arrays = arrays)[store->array_count++] = (sapq_extent_t){items, bytes};
    store->body_used += sapq_padded(bytes, SAPQ_FILE_ALIGNMENT);
}

/* Any length will do if `expected` is NULL. */
static void load_array(sapq_store_t *store, void *pointer, const uint64_t *expected) {
    const uint64_t bytes = pass_word(store, 0);
    const char *items = NULL;
    if (bytes != SAPQ_NONE &&
        sapq_store_expect(store,
                          bytes <= store->body_bytes - store->body_used && (!expected || bytes == *expected),
                          "an array has the wrong size")) {
        items = store->body + store->body_used;
        store->body_used += sapq_padded(bytes, SAPQ_FILE_ALIGNMENT);
        sapq_account_charge(store->structure->account, (int64_t)bytes);
    }
    memcpy(pointer, &items, sizeof items);
}

void sapq_store_array(sapq_store_t *store, void *pointer, uint64_t count, uint64_t size) {
    uint64_t bytes = 0;
    sapq_store_expect(store, !__builtin_mul_overflow(count, size, &bytes), "an array is too large");
    if (store->is_loading) {
        load_array(store, pointer, &bytes);
    } else {
        save_array(store, pointer_at(pointer), bytes);
    }
}

void sapq_store_block(sapq_store_t *store, void *pointer) {
    if (store->is_loading) {
        load_array(store, pointer, NULL);
        return;
    }
    const void *block = pointer_at(pointer);
    save_array(store, block, block ? sapq_block_bytes(block) : 0);
}

void sapq_store_inline(sapq_store_t *store, void *pointer, uint64_t *count) {
    *count = pass_word(store, *count);
    if (store->is_loading) {
        if (!sapq_store_expect(store, *count <= 8 * (store->word_count - store->used), "it ends early"))
            *count = 0;
        const uint64_t *items = *count > 0 ? store->words + store->used : NULL;
        store->used += sapq_padded(*count, 8) / 8;
        memcpy(pointer, &items, sizeof items);
        return;
    }
    for (uint64_t at = 0; at < *count; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)pointer_at(pointer) + at, sapq_lesser(8, *count - at));
        pass_word(store, word);
    }
}

void sapq_store_tally(sapq_store_t *store, const char *name, sapq_tally_t *tally) {
    if (store->is_loading && store->error.status == SAPQ_OK)
        sapq_structure_add_tally(store->structure, name, tally, &store->error);
}
