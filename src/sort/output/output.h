/* Turns rows into the numbers of a suffix array or a BWT. */
#ifndef SAPQ_SORT_OUTPUT_OUTPUT_H
#define SAPQ_SORT_OUTPUT_OUTPUT_H

#include <string.h>

#include "sort/output/source.h"

static inline void sapq_number_put(sapq_target_t target, uint64_t index, uint64_t number) {
    number = sapq_little_endian(number);
    if (target.width == 4) {
        memcpy(target.bytes + 4 * index, &number, 4);
    } else if (target.width == 8) {
        memcpy(target.bytes + 8 * index, &number, 8);
    } else {
        for (uint32_t byte = 0; byte < target.width; byte++)
            target.bytes[target.width * index + byte] = ((const uint8_t *)&number)[byte];
    }
}

/* The rows [first, first + count) of a stretch, which give the numbers from `index` on. */
typedef struct sapq_piece {
    uint64_t first, count, index;
} sapq_piece_t;

/* Makes one of the two outputs, and lets `put` decide where each piece of it goes. */
typedef struct sapq_encoder {
    const sapq_text_t *text;
    bool is_bwt;
    uint32_t width;
    void (*put)(struct sapq_encoder *encoder, const sapq_rows_t *rows, sapq_piece_t piece);
    bool is_shared; /* as in a taker */
    uint64_t primary;
} sapq_encoder_t;

/* Writes the piece's numbers to `bytes`. */
void sapq_encode(const sapq_encoder_t *encoder, const sapq_rows_t *rows, sapq_piece_t piece, uint8_t *bytes);

/* Has every piece put. The row of the whole text becomes a BWT's first number, and so comes out of its lane's
 * order. */
sapq_status_t sapq_encode_rows(sapq_row_source_t *source, sapq_encoder_t *encoder);

/* For a source that has no faster way than its rows. */
sapq_status_t sapq_array_from_rows(sapq_row_source_t *source, sapq_target_t target);
sapq_status_t sapq_bwt_from_rows(sapq_row_source_t *source, sapq_target_t target, uint64_t *primary);

/* Fills slots that can hold every position with the suffix array, or with its inverse. */
sapq_status_t sapq_array_into_slots(sapq_row_source_t *source, sapq_slots_t suffixes);
sapq_status_t sapq_inverse_into_slots(sapq_row_source_t *source, sapq_slots_t ranks);

#endif
