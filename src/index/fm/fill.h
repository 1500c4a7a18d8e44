/* Writes the digits, marks and samples of an FM-index whose tree has its shape. */
#ifndef SAPQ_INDEX_FM_FILL_H
#define SAPQ_INDEX_FM_FILL_H

#include "index/fm/index.h"
#include "sort/output/source.h"

/* Where the nodes lie in `branches`. */
typedef struct sapq_fm_layout {
    uint64_t start[SAPQ_FM_MOST_SYMBOLS / 3];
    uint64_t length;
    uint32_t nodes;
} sapq_fm_layout_t;

static inline uint64_t sapq_fm_samples(const sapq_fm_t *fm) {
    return (fm->length + fm->rate - 1) / fm->rate;
}

/* In a marked index, the block of `suffixes` becomes the samples. */
sapq_status_t sapq_fm_fill_from_array(sapq_fm_t *fm, const sapq_text_t *text, sapq_slots_t suffixes,
                                      sapq_fm_layout_t layout);

/* Closes `source`. */
sapq_status_t sapq_fm_fill_from_rows(sapq_fm_t *fm, const sapq_build_t *build, sapq_row_source_t *source,
                                     sapq_fm_layout_t layout);

#endif
