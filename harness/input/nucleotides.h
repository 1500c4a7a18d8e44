/* Which symbols make sequences, and which texts are of DNA or RNA. */
#ifndef HARNESS_INPUT_NUCLEOTIDES_H
#define HARNESS_INPUT_NUCLEOTIDES_H

#include "base/support.h"

#define BASES "ACGTUNacgtun"
#define SEQUENCE_SYMBOLS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*-."

static inline bool is_sequence_symbol(uint8_t symbol) {
    return (upper(symbol) >= 'A' && upper(symbol) <= 'Z') || symbol == '*' || symbol == '-' || symbol == '.';
}

/* Whether a line that begins so is a comment in FASTA or FASTQ. */
static inline bool is_comment_mark(char symbol) {
    return symbol == ';' || symbol == '#';
}

/* Whether the alphabet of `text` has `symbol`. */
bool has_symbol(const sapq_text_t *text, uint32_t symbol);

/* The same for a letter in either case. */
bool has_letter(const sapq_text_t *text, char capital);

/* Goes by the alphabet alone, which is all that a saved index tells. */
bool is_of_nucleotides(const sapq_text_t *text);

#endif
