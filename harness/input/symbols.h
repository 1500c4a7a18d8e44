/* Patterns as the symbols of a text, from the bytes in which they were written. */
#ifndef HARNESS_INPUT_SYMBOLS_H
#define HARNESS_INPUT_SYMBOLS_H

#include "input/data.h"

typedef struct symbols {
    uint16_t *items;
    uint64_t length;
} symbols_t;

/* One for each byte. */
symbols_t symbols_of(const void *bytes, uint64_t length);

#define AUTO_SYMBOLS __attribute__((cleanup(symbols_free))) symbols_t
void symbols_free(symbols_t *string);

/* Turns a string as it was written into symbols of `data`: letters in upper case if its own were put so, or
 * for tokens the numbers between commas. */
sapq_status_t spell_for(const data_t *data, symbols_t *string, sapq_error_t *error);

/* Packs a string as `index` takes it. The caller frees the pattern's words. */
sapq_pattern_t packed_for(const sapq_structure_t *index, symbols_t string);

#endif
