/* Turns a read into the patterns of its two strands, in the codes of an index. */
#ifndef HARNESS_LOCATE_STRANDS_H
#define HARNESS_LOCATE_STRANDS_H

#include "input/data.h"

typedef enum strand { FORWARD, REVERSE, STRANDS } strand_t;

/* What a byte may have in place of a code, as bits above those of every code. */
enum {
    NOT_IN_TEXT = SAPQ_MAX_SIGMA,
    NO_BASE = 2 * SAPQ_MAX_SIGMA /* in a text of nucleotides: N and the other codes, which match nothing */
};

typedef struct read_coder {
    uint32_t bits;
    uint32_t strands;             /* that are searched */
    uint32_t codes[STRANDS][256]; /* of each byte, and of its complement */
} read_coder_t;

/* Fails if both strands are asked of a text that is not of nucleotides, or if the text has both T and U. */
sapq_status_t make_read_coder(const sapq_text_t *text, const data_t *form, bool both_strands,
                              read_coder_t *coder, sapq_error_t *error);

/* Writes SAPQ_WORDS(length * bits) words. Returns 0, or those of the two bits above that any byte has. */
uint32_t code_read(const read_coder_t *coder, strand_t strand, const uint8_t *read, uint64_t length,
                   uint64_t *words);

#endif
