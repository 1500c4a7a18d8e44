/* The key `sorter`: libdivsufsort, or the reduction's sorted anchors. */
#ifndef SAPQ_TEXT_SORTER_H
#define SAPQ_TEXT_SORTER_H

#include <string.h>

#include "core/slots.h"
#include "reductions/text_to_prefix/rows.h"

/* Runs the sorter that is the spec of `build`, which is for no query, up to its rows. For libdivsufsort it
 * does nothing, and sets *source to NULL. */
sapq_status_t sapq_sorter_prepare(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t **source);

/* The same for the key `sorter` of a class that unpacks its input. The anchors are sorted from the packed
 * text, so that is then charged to the build's scratch. */
sapq_status_t sapq_sorter_of_key(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t **source);

/* Writes each row's position at its rank, as `width` little-endian bytes. */
void sapq_write_positions(const sapq_row_source_t *source, uint32_t width, void *out);

/* Writes the lowest `width` bytes of `number` as number `index` of `out`. */
static inline void sapq_number_put(uint8_t *out, uint32_t width, uint64_t index, uint64_t number) {
    number = sapq_little_endian(number);
    if (width == 4) {
        memcpy(out + 4 * index, &number, 4);
    } else if (width == 8) {
        memcpy(out + 8 * index, &number, 8);
    } else if (width == 1) {
        memcpy(out + index, &number, 1);
    } else {
        memcpy(out + width * index, &number, width);
    }
}

#endif
