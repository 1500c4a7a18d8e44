/* The RangeBeg table of via-text: for each prefix X, where the suffixes that begin with reverse(X) and the
 * separator start among all the suffixes of the derived text. */
#ifndef SAPQ_REDUCTIONS_RANGE_TABLE_H
#define SAPQ_REDUCTIONS_RANGE_TABLE_H

#include "bits/hash.h"
#include "succinct/ints.h"

/* The table may have 2^(bits of a string + 1) entries. */
enum { SAPQ_RANGE_TABLE_BITS = 26 };

/* The paper's strings have about log m bits, and its table an entry for every possible X. For a short list of
 * long strings that would dwarf the list, so then a hash table holds only the prefixes that occur. */
typedef struct sapq_range_table {
    sapq_ints_t begins;
    sapq_ints_t counts; /* kept for select only */
    sapq_hash_t sparse; /* in place of those two, if it has slots: begin << SAPQ_RANGE_TABLE_BITS | count */
    uint32_t bits;
} sapq_range_table_t;

/* Takes time and space linear in the symbols of the strings. `index_digits` is the length of an index in the
 * text. */
sapq_status_t sapq_range_table_build(sapq_range_table_t *table, sapq_build_t *build,
                                     const sapq_strings_t *strings, uint32_t index_digits);

static inline uint64_t sapq_range_entry(sapq_word_t prefix, uint32_t bits) {
    return UINT64_C(1) << (prefix.length * bits) | prefix.code;
}

/* It may be SAPQ_NONE if nothing matches. */
static inline uint64_t sapq_range_begin(const sapq_range_table_t *table, sapq_word_t prefix) {
    const uint64_t entry = sapq_range_entry(prefix, table->bits);
    if (!table->sparse.slots) return sapq_int(table->begins, entry);
    const uint64_t value = sapq_hash_find(&table->sparse, entry)->value;
    return value == 0 ? SAPQ_NONE : value >> SAPQ_RANGE_TABLE_BITS;
}

/* The matches of the prefix. */
static inline uint64_t sapq_range_count(const sapq_range_table_t *table, sapq_word_t prefix) {
    const uint64_t entry = sapq_range_entry(prefix, table->bits);
    return table->sparse.slots
               ? sapq_hash_find(&table->sparse, entry)->value & sapq_low_mask(SAPQ_RANGE_TABLE_BITS)
               : sapq_int(table->counts, entry);
}

#endif
