#include "reductions/range_table.h"

typedef struct walk {
    const sapq_range_table_t *table;
    const sapq_strings_t *strings;
    const uint32_t *counts;
    uint64_t passed; /* suffixes so far */
} walk_t;

/* The separator is above every symbol, so reverse(X) comes after all its extensions. To extend it is to put
 * a symbol in front of X. */
static void walk_extensions(walk_t *walk, sapq_word_t prefix) {
    const uint32_t bits = walk->strings->bits;
    for (uint64_t symbol = 0; prefix.length < walk->strings->length && symbol >> bits == 0; symbol++) {
        const sapq_word_t longer = {symbol << (prefix.length * bits) | prefix.code, prefix.length + 1};
        walk_extensions(walk, longer);
        sapq_int_put(walk->table->begins, sapq_range_entry(longer, bits), walk->passed);
        walk->passed += walk->counts[sapq_range_entry(longer, bits)];
    }
}

static sapq_status_t build_dense(sapq_range_table_t *table, sapq_build_t *build, sapq_account_t *account,
                                 const sapq_strings_t *strings, uint64_t last_begin) {
    const uint64_t whole = UINT64_C(1) << (strings->length * strings->bits);
    uint32_t *counts = sapq_alloc(build->scratch, 2 * whole, sizeof *counts);
    if (!counts) return SAPQ_ERR_MEMORY;
    sapq_build_count(build, "by table", 1);
    sapq_build_count(build, "strings", strings->count);
    sapq_build_count(build, "table entries", 2 * whole);
    for (uint64_t index = 0; index < strings->count; index++)
        counts[whole | sapq_strings_at(strings, index)]++;
    for (uint64_t first = whole; first > 1; first >>= strings->bits) {
        for (uint64_t entry = first; entry < 2 * first; entry++)
            counts[entry >> strings->bits] += counts[entry];
    }
    SAPQ_TRY(sapq_ints_init(&table->begins, account, 2 * whole, last_begin));
    walk_extensions(&(walk_t){table, strings, counts, 0}, (sapq_word_t){0, 0});
    sapq_int_put(table->begins, 1, last_begin);
    if (build->queries & SAPQ_SET(SAPQ_PREFIX_SELECT)) {
        SAPQ_TRY(sapq_ints_init(&table->counts, account, 2 * whole, strings->count));
        for (uint64_t entry = 1; entry < 2 * whole; entry++)
            sapq_int_put(table->counts, entry, counts[entry]);
    }
    sapq_free(counts);
    return SAPQ_OK;
}

static sapq_status_t count_prefixes(sapq_hash_t *counts, const sapq_strings_t *strings) {
    const uint64_t whole = UINT64_C(1) << (strings->length * strings->bits);
    for (uint64_t index = 0; index < strings->count; index++) {
        for (uint64_t entry = whole | sapq_strings_at(strings, index); entry > 0; entry >>= strings->bits) {
            sapq_pair_t *slot = sapq_hash_find(counts, entry);
            if (slot->value == 0) {
                SAPQ_TRY(sapq_hash_insert(counts, entry, 1));
            } else {
                slot->value++;
            }
        }
    }
    return SAPQ_OK;
}

/* Orders the entries as walk_extensions meets them. Ones after reverse(X) stand for the separator, and where
 * an extension of ones ties with them, the longer comes first. */
static uint64_t walk_order(uint64_t entry, uint32_t bits) {
    const uint32_t width = sapq_bit_width(entry) - 1, padding = SAPQ_RANGE_TABLE_BITS - width;
    const uint64_t reversed = sapq_reverse_symbols(entry & sapq_low_mask(width), width / bits, bits);
    return (reversed << padding | sapq_low_mask(padding)) << 8 | padding;
}

static sapq_status_t build_sparse(sapq_range_table_t *table, sapq_build_t *build, sapq_account_t *account,
                                  const sapq_strings_t *strings, uint64_t last_begin) {
    sapq_hash_t *sparse = &table->sparse;
    SAPQ_TRY(sapq_hash_init(sparse, account));
    SAPQ_TRY(count_prefixes(sparse, strings));
    sapq_build_count(build, "by hashing", 1);
    sapq_build_count(build, "positions", strings->count * strings->length);
    sapq_build_count(build, "table entries", sparse->count);
    sapq_pair_t *order = sapq_alloc(build->scratch, sparse->count, sizeof *order);
    if (!order) return SAPQ_ERR_MEMORY;
    for (uint64_t slot = 0, found = 0; found < sparse->count; slot++) {
        if (sparse->slots[slot].value != 0)
            order[found++] = (sapq_pair_t){walk_order(sparse->slots[slot].key, strings->bits), slot};
    }
    SAPQ_TRY(sapq_sort_pairs(build->scratch, order, sparse->count));
    for (uint64_t at = 0, passed = 0; at < sparse->count; at++) {
        sapq_pair_t *slot = &sparse->slots[order[at].value];
        const uint64_t count = slot->value;
        slot->value |= (slot->key == 1 ? last_begin : passed) << SAPQ_RANGE_TABLE_BITS;
        passed += count;
    }
    return SAPQ_OK;
}

sapq_status_t sapq_range_table_build(sapq_range_table_t *table, sapq_build_t *build,
                                     const sapq_strings_t *strings, uint32_t index_digits) {
    *table = (sapq_range_table_t){.bits = strings->bits};
    /* A prefix takes about eight times the room in the hash table. Where that is chosen, the strings are
     * fewer than 2^SAPQ_RANGE_TABLE_BITS, so a count fits its field. */
    const bool is_dense =
        UINT64_C(1) << (strings->length * strings->bits) <= 4 * strings->count * strings->length + 64;
    /* The empty prefix comes last, after the suffixes that begin inside a string or an index. */
    return (is_dense ? build_dense : build_sparse)(table, build,
                                                   sapq_account_child(build->account, "range table"), strings,
                                                   strings->count * (strings->length + index_digits));
}
