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

sapq_status_t sapq_range_table_build(sapq_range_table_t *table, sapq_build_t *build,
                                     const sapq_strings_t *strings, uint32_t index_digits) {
    sapq_account_t *account = sapq_account_child(build->account, "range table");
    const uint64_t whole = UINT64_C(1) << (strings->length * strings->bits);
    uint32_t *counts = sapq_alloc(build->scratch, 2 * whole, sizeof *counts);
    if (!counts) return SAPQ_ERR_MEMORY;
    for (uint64_t index = 0; index < strings->count; index++)
        counts[whole | sapq_strings_at(strings, index)]++;
    for (uint64_t first = whole; first > 1; first >>= strings->bits) {
        for (uint64_t entry = first; entry < 2 * first; entry++)
            counts[entry >> strings->bits] += counts[entry];
    }
    /* The empty prefix comes last, after the suffixes that begin inside a string or an index. */
    const uint64_t last_begin = strings->count * (strings->length + index_digits);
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
