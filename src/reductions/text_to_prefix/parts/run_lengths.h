/* Range counting, selection and three-sided minimum over the lengths of runs.
 *
 * The runs are numbered so that each family is contiguous. Level l of a family lists its runs of length at
 * least 2^l, and each d in [2^l, 2^(l+1)) has a layer of bits over that list: the runs of length at least d.
 * All the layers together have at most twice as many bits as the runs have symbols. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_RUN_LENGTHS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_RUN_LENGTHS_H

#include "succinct/rmq.h"

typedef struct sapq_run_family {
    uint64_t first, count; /* its runs */
    uint64_t longest;
    uint64_t levels; /* where its levels begin */
} sapq_run_family_t;

typedef struct sapq_run_level {
    uint64_t list, count; /* where its list begins, and how long that is */
    uint64_t layers;      /* where its first layer begins */
} sapq_run_level_t;

typedef struct sapq_run_lengths {
    sapq_run_level_t *levels;
    sapq_ints_t lists;
    sapq_bitvector_t layers;
    sapq_rmq_t minima; /* over the value of the run of each one in `layers` */
    uint32_t lowest_level;
} sapq_run_lengths_t;

/* The runs of one family whose length is at least d. */
typedef struct sapq_run_layer {
    const sapq_run_level_t *level;
    uint64_t begin;       /* in `layers` */
    uint64_t ones_before; /* likewise */
} sapq_run_layer_t;

/* Takes families with `first` and `count` set, and sets the rest. No length, and no d that is asked about, is
 * below `shortest`. `values` is NULL, or what sapq_run_layer_min compares. */
sapq_status_t sapq_run_lengths_build(sapq_run_lengths_t *index, sapq_account_t *account,
                                     sapq_account_t *scratch, sapq_run_family_t *families,
                                     uint64_t family_count, sapq_ints_t lengths, uint64_t shortest,
                                     const sapq_ints_t *values);

/* `length` is at most the family's longest. */
static inline sapq_run_layer_t sapq_run_layer(const sapq_run_lengths_t *index,
                                              const sapq_run_family_t *family, uint64_t length) {
    const uint32_t number = sapq_bit_width(length / 2);
    const sapq_run_level_t *level = &index->levels[family->levels + number - index->lowest_level];
    const uint64_t begin = level->layers + (length - (UINT64_C(1) << number)) * level->count;
    return (sapq_run_layer_t){level, begin, sapq_ones_before(&index->layers, begin)};
}

static inline uint64_t sapq_run_layer_size(const sapq_run_lengths_t *index, sapq_run_layer_t layer) {
    return sapq_ones_before(&index->layers, layer.begin + layer.level->count) - layer.ones_before;
}

/* How many of the layer's runs are numbered below `run`. */
static inline uint64_t sapq_run_layer_count(const sapq_run_lengths_t *index, sapq_run_layer_t layer,
                                            uint64_t run) {
    const uint64_t listed =
        sapq_ints_search(index->lists, layer.level->list, layer.level->list + layer.level->count, run) -
        layer.level->list;
    return sapq_ones_before(&index->layers, layer.begin + listed) - layer.ones_before;
}

/* The layer's run of rank `rank`. */
static inline uint64_t sapq_run_layer_select(const sapq_run_lengths_t *index, sapq_run_layer_t layer,
                                             uint64_t rank) {
    return sapq_int(
        index->lists,
        layer.level->list + sapq_select_one(&index->layers, layer.ones_before + rank) - layer.begin);
}

/* The run of least value among the layer's ranks [begin, end), which is not empty. */
static inline uint64_t sapq_run_layer_min(const sapq_run_lengths_t *index, sapq_run_layer_t layer,
                                          uint64_t begin, uint64_t end) {
    return sapq_run_layer_select(
        index, layer,
        sapq_rmq_find(&index->minima, layer.ones_before + begin, layer.ones_before + end) -
            layer.ones_before);
}

#endif
