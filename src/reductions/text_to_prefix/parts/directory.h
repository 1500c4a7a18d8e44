/* The distinct keys in order, one packed row each. It counts ranks without the edge suffixes. */
#ifndef SAPQ_TEXT_TO_PREFIX_DIRECTORY_H
#define SAPQ_TEXT_TO_PREFIX_DIRECTORY_H

#include "reductions/text_to_prefix/stages/contexts.h"

/* A column that the queries at hand do not need has no width. */
typedef enum sapq_column {
    SAPQ_COLUMN_RANK,    /* the low bits of the key's first rank, to find the row by rank */
    SAPQ_COLUMN_KEY,     /* the low bits of the key, to find the row by key */
    SAPQ_COLUMN_CONTEXT, /* a one and then X; 0 for a periodic key */
    SAPQ_COLUMN_SHIFT,   /* base - start, modulo the column's range, which any rank of a match is within */
    SAPQ_COLUMN_START,   /* the first rank; also set in a last row, past the keys */
    SAPQ_COLUMN_BASE,
    SAPQ_COLUMN_LOW,
    SAPQ_COLUMN_HIGH,
    SAPQ_COLUMNS
} sapq_column_t;

typedef struct sapq_directory {
    uint64_t *rows;
    uint64_t count;
    uint32_t row_bits, symbol_bits;
    uint16_t start[SAPQ_COLUMNS];
    uint8_t width[SAPQ_COLUMNS];
    sapq_ints_t buckets[2]; /* for the first two columns: the first row with each value of the high bits */
} sapq_directory_t;

sapq_status_t sapq_directory_build(sapq_directory_t *directory, const sapq_build_t *build,
                                   const sapq_scan_t *scan, const sapq_contexts_t *contexts);

static inline uint64_t sapq_cell(const sapq_directory_t *directory, uint64_t row, sapq_column_t column) {
    return sapq_bits_read(directory->rows, row * directory->row_bits + directory->start[column],
                          directory->width[column]);
}

/* Sets *context to the row's X, whose length is its offset. Returns false for a periodic key. */
static inline bool sapq_row_context(const sapq_directory_t *directory, uint64_t row, sapq_word_t *context) {
    const uint64_t marked = sapq_cell(directory, row, SAPQ_COLUMN_CONTEXT);
    const uint32_t bits = sapq_bit_width(marked | 1) - 1;
    *context = (sapq_word_t){marked & sapq_low_mask(bits), bits / directory->symbol_bits};
    return marked != 0;
}

/* The rows that share the high bits of one value. */
typedef struct sapq_bucket {
    uint64_t begin, end;
} sapq_bucket_t;

static inline sapq_bucket_t sapq_bucket_of(const sapq_directory_t *directory, sapq_column_t column,
                                           uint64_t value) {
    const uint64_t bucket = value >> directory->width[column];
    return (sapq_bucket_t){sapq_int(directory->buckets[column], bucket),
                           sapq_int(directory->buckets[column], bucket + 1)};
}

/* The first row of `bucket` whose low bits are at least `low`, or its end. */
static inline uint64_t sapq_search_bucket(const sapq_directory_t *directory, sapq_column_t column,
                                          sapq_bucket_t bucket, uint64_t low) {
    uint64_t row = bucket.begin, count = bucket.end - bucket.begin;
    for (; count > 1; count -= count / 2)
        row += sapq_cell(directory, row + count / 2 - 1, column) < low ? count / 2 : 0;
    return row + ((count == 1) & (sapq_cell(directory, row, column) < low));
}

/* The row whose block holds `rank`, given the rank's bucket. */
static inline uint64_t sapq_row_of_rank(const sapq_directory_t *directory, sapq_bucket_t bucket,
                                        uint64_t rank) {
    return sapq_search_bucket(directory, SAPQ_COLUMN_RANK, bucket,
                              (rank & sapq_low_mask(directory->width[SAPQ_COLUMN_RANK])) + 1) -
           1;
}

/* Sets *row to the first whose key is not below `key`, and returns whether it is `key`. */
static inline bool sapq_row_of_key(const sapq_directory_t *directory, uint64_t key, uint64_t *row) {
    const sapq_bucket_t bucket = sapq_bucket_of(directory, SAPQ_COLUMN_KEY, key);
    const uint64_t low = key & sapq_low_mask(directory->width[SAPQ_COLUMN_KEY]);
    *row = sapq_search_bucket(directory, SAPQ_COLUMN_KEY, bucket, low);
    return *row < bucket.end && sapq_cell(directory, *row, SAPQ_COLUMN_KEY) == low;
}

#endif
