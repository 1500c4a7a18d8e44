/* Turns a read into the patterns of its two strands, in the codes of an index. */
#ifndef HARNESS_LOCATE_STRANDS_H
#define HARNESS_LOCATE_STRANDS_H

#include "input/data.h"

typedef enum strand { FORWARD, REVERSE, STRANDS } strand_t;

typedef struct read_coder {
    uint32_t bits;
    uint32_t strands; /* that are searched */
    uint32_t codes[STRANDS]
                  [256]; /* of each byte and of its complement; SAPQ_MAX_SIGMA if the text lacks it */
} read_coder_t;

/* Fails if both strands are asked of a text that is not of nucleotides. */
sapq_status_t make_read_coder(const sapq_text_t *text, const data_t *form, bool both_strands,
                              read_coder_t *coder, sapq_error_t *error);

/* Writes SAPQ_WORDS(length * bits) words, and returns whether the text has all of that strand's symbols. */
bool code_read(const read_coder_t *coder, strand_t strand, const uint8_t *read, uint64_t length,
               uint64_t *words);

#endif
