/* Range counting, selection and three-sided minimum over the lengths of runs.
 *
 * The runs are numbered so that each family is contiguous. Level l of a family lists its runs of length at
 * least 2^l, and each d in [2^l, 2^(l+1)) has a row of bits over that list: the runs of length at least d.
 * All the rows together have at most twice as many bits as the runs have symbols. */
#ifndef SAPQ_TEXT_TO_PREFIX_RUN_LENGTHS_H
#define SAPQ_TEXT_TO_PREFIX_RUN_LENGTHS_H

#include "succinct/rmq.h"

typedef struct sapq_run_family {
    uint64_t first, count; /* its runs */
    uint64_t longest;
    uint64_t levels; /* where its levels begin */
} sapq_run_family_t;

typedef struct sapq_run_level {
    uint64_t list, count; /* where its list begins, and how long that is */
    uint64_t rows;        /* where its first row begins */
} sapq_run_level_t;

typedef struct sapq_run_lengths {
    sapq_run_level_t *levels;
    sapq_ints_t lists;
    sapq_bitvector_t rows;
    sapq_rmq_t minima; /* over the value of the run of each one in `rows` */
    uint32_t lowest_level;
} sapq_run_lengths_t;

/* The runs of one family whose length is at least d. */
typedef struct sapq_run_row {
    const sapq_run_level_t *level;
    uint64_t begin;       /* in `rows` */
    uint64_t ones_before; /* likewise */
} sapq_run_row_t;

/* Takes families with `first` and `count` set, and sets the rest. No length, and no d that is asked about, is
 * below `shortest`. `values` is NULL, or what sapq_run_row_min compares. */
sapq_status_t sapq_run_lengths_build(sapq_run_lengths_t *index, sapq_account_t *account,
                                     sapq_account_t *scratch, sapq_run_family_t *families,
                                     uint64_t family_count, sapq_ints_t lengths, uint64_t shortest,
                                     const sapq_ints_t *values);

/* `length` is at most the family's longest. */
static inline sapq_run_row_t sapq_run_row(const sapq_run_lengths_t *index, const sapq_run_family_t *family,
                                          uint64_t length) {
    const uint32_t number = sapq_bit_width(length / 2);
    const sapq_run_level_t *level = &index->levels[family->levels + number - index->lowest_level];
    const uint64_t begin = level->rows + (length - (UINT64_C(1) << number)) * level->count;
    return (sapq_run_row_t){level, begin, sapq_ones_before(&index->rows, begin)};
}

static inline uint64_t sapq_run_row_size(const sapq_run_lengths_t *index, sapq_run_row_t row) {
    return sapq_ones_before(&index->rows, row.begin + row.level->count) - row.ones_before;
}

/* How many of the row's runs are numbered below `run`. */
static inline uint64_t sapq_run_row_count(const sapq_run_lengths_t *index, sapq_run_row_t row, uint64_t run) {
    const uint64_t listed =
        sapq_ints_search(index->lists, row.level->list, row.level->list + row.level->count, run) -
        row.level->list;
    return sapq_ones_before(&index->rows, row.begin + listed) - row.ones_before;
}

/* The row's run of rank `rank`. */
static inline uint64_t sapq_run_row_select(const sapq_run_lengths_t *index, sapq_run_row_t row,
                                           uint64_t rank) {
    return sapq_int(index->lists,
                    row.level->list + sapq_select_one(&index->rows, row.ones_before + rank) - row.begin);
}

/* The run of least value among the row's ranks [begin, end), which is not empty. */
static inline uint64_t sapq_run_row_min(const sapq_run_lengths_t *index, sapq_run_row_t row, uint64_t begin,
                                        uint64_t end) {
    return sapq_run_row_select(
        index, row,
        sapq_rmq_find(&index->minima, row.ones_before + begin, row.ones_before + end) - row.ones_before);
}

#endif
