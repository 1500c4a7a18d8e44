/* Where each stretch of a text stood in the records that it was read from. */
#ifndef HARNESS_INPUT_LAYOUT_H
#define HARNESS_INPUT_LAYOUT_H

#include "base/support.h"

/* Start one as {0}. */
typedef struct layout {
    bytes_t segments; /* of sapq_segment_t */
    bytes_t names;
    uint64_t records;
    uint64_t name, offset; /* of the record in hand, and of its next symbol */
} layout_t;

#define AUTO_LAYOUT __attribute__((cleanup(layout_free))) layout_t
void layout_free(layout_t *layout);

/* Begins a record. Blanks in `name` become underscores, and a record without a name gets its number. */
void layout_begin_record(layout_t *layout, const char *name);

/* The record's next `count` symbols stand in the text from `start` on. */
void layout_keep(layout_t *layout, uint64_t start, uint64_t count);

/* Its next symbol is not in the text. */
static inline void layout_drop(layout_t *layout) {
    layout->offset++;
}

/* A name that two records with symbols have, or NULL. */
const char *repeated_name(const sapq_records_t *records);

/* It borrows from `layout`. */
sapq_records_t layout_records(const layout_t *layout, uint32_t flags);

#endif
