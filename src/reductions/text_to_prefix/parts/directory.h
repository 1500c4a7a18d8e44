/* The buckets that have suffixes, in order, one packed entry each. Its ranks are regular ones. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_DIRECTORY_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_DIRECTORY_H

#include <string.h>

#include "base/bisect.h"
#include "sort/choose/sampler.h"
#include "succinct/ints.h"

/* A field that the queries at hand do not need has no width. */
typedef enum sapq_field {
    SAPQ_FIELD_RANK,    /* the low bits of the start, to find the entry by rank */
    SAPQ_FIELD_KEY,     /* to find it by window */
    SAPQ_FIELD_CONTEXT, /* a one and then X as it is coded; 0 for a periodic bucket */
    SAPQ_FIELD_OFFSET,
    SAPQ_FIELD_SHIFT, /* base - start, modulo the field's range, which any rank of a match is within */
    SAPQ_FIELD_START, /* the first rank; also set in a last entry, past the buckets */
    SAPQ_FIELD_BASE,
    SAPQ_FIELD_EDGES, /* the edge suffixes whose window is below the key; all of them in the last entry */
    SAPQ_FIELD_LOW,
    SAPQ_FIELD_HIGH,
    SAPQ_FIELDS
} sapq_field_t;

/* For each value of the high bits of a rank or key: the first entry that has it, or a larger one. */
typedef struct sapq_entry_table {
    sapq_ints_t firsts;
    uint32_t low_bits;
} sapq_entry_table_t;

/* Where a field lies in an entry: within one little-endian word, so that one load reads it. */
typedef struct sapq_field_place {
    uint64_t mask;
    uint32_t byte, shift;
} sapq_field_place_t;

typedef struct sapq_directory {
    uint8_t *entries;
    uint64_t count;
    sapq_tally_t steps;
    uint32_t entry_bytes;
    bool has_bit_contexts; /* whether a symbol of X is a bit of its code, or else a symbol of the text */
    sapq_field_place_t places[SAPQ_FIELDS];
    sapq_entry_table_t tables[2]; /* by the first two fields */
} sapq_directory_t;

static inline uint8_t *sapq_entry_at(const sapq_directory_t *directory, uint64_t entry) {
    return directory->entries + entry * directory->entry_bytes;
}

static inline uint64_t sapq_field(const sapq_directory_t *directory, uint64_t entry, sapq_field_t field) {
    const sapq_field_place_t *place = &directory->places[field];
    uint64_t word = 0;
    memcpy(&word, sapq_entry_at(directory, entry) + place->byte, sizeof word);
    return sapq_little_endian(word) >> place->shift & place->mask;
}

/* What turns a bucket's suffixes into matches in W. */
typedef struct sapq_context {
    sapq_word_t word; /* X */
    uint32_t offset;
} sapq_context_t;

/* Returns false for a periodic bucket, which has none. */
static inline bool sapq_entry_context(const sapq_directory_t *directory, uint64_t entry,
                                      sapq_context_t *context) {
    const uint64_t marked = sapq_field(directory, entry, SAPQ_FIELD_CONTEXT);
    const uint32_t bits = sapq_bit_width(marked | 1) - 1,
                   offset = (uint32_t)sapq_field(directory, entry, SAPQ_FIELD_OFFSET);
    *context =
        (sapq_context_t){{marked ^ UINT64_C(1) << bits, directory->has_bit_contexts ? bits : offset}, offset};
    return marked != 0;
}

/* The rank of the bucket's suffix whose anchor has `matches` of X before it. */
static inline uint64_t sapq_regular_rank(const sapq_directory_t *directory, uint64_t entry,
                                         uint64_t matches) {
    return sapq_field(directory, entry, SAPQ_FIELD_START) + matches -
           sapq_field(directory, entry, SAPQ_FIELD_BASE);
}

/* The entries [begin, end). */
typedef struct sapq_entries {
    uint64_t begin, end;
} sapq_entries_t;

/* Those whose rank or key has the high bits of `value`. */
static inline sapq_entries_t sapq_entries_near(const sapq_directory_t *directory, sapq_field_t field,
                                               uint64_t value) {
    const sapq_entry_table_t *table = &directory->tables[field];
    return (sapq_entries_t){sapq_int(table->firsts, value >> table->low_bits),
                            sapq_int(table->firsts, (value >> table->low_bits) + 1)};
}

/* Starts loading the entries among which a search of those near ends. */
static inline void sapq_entries_prefetch(const sapq_directory_t *directory, sapq_entries_t near) {
    sapq_prefetch(sapq_entry_at(directory, sapq_greater(near.begin, 1) - 1));
    sapq_prefetch(sapq_entry_at(directory, near.end));
}

/* The number of entries whose rank or key is at most `value`, given those that are near it. */
static inline uint64_t sapq_entries_through(const sapq_directory_t *directory, sapq_field_t field,
                                            sapq_entries_t near, uint64_t value) {
    const uint64_t count = near.end - near.begin;
    value &= directory->places[field].mask;
    sapq_tally_bisection(&directory->steps, count);
    const uint64_t entry =
        SAPQ_LAST_WHERE(after, near.begin, count, sapq_field(directory, after - 1, field) <= value);
    /* The entry past the last can be read, so even this step needs no branch. */
    return entry + ((count > 0) & (sapq_field(directory, entry, field) <= value));
}

static inline uint64_t sapq_keys_through(const sapq_directory_t *directory, uint64_t window) {
    return sapq_entries_through(directory, SAPQ_FIELD_KEY,
                                sapq_entries_near(directory, SAPQ_FIELD_KEY, window), window);
}

#endif
