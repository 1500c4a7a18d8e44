/* A piece of the text as bytes in the stream's order, for the passes that read at every anchor in text order.
 * A short window then takes one load. */
#ifndef SAPQ_SORT_SCAN_PASSAGE_H
#define SAPQ_SORT_SCAN_PASSAGE_H

#include <string.h>

#include "base/shares.h"

/* It covers this many words of marks, which have 64 positions each. */
enum { SAPQ_PASSAGE_WORDS = 32 };

typedef struct sapq_passage {
    uint64_t words[SAPQ_PASSAGE_WORDS * 16 + 2]; /* with one before its positions, and one after */
} sapq_passage_t;

/* Takes the positions from 64 * `word`. Outside the text are zeros. */
static inline void sapq_passage_load(sapq_passage_t *passage, const sapq_text_t *text, uint64_t word) {
    const uint64_t first = word * text->bits, wanted = (uint64_t)SAPQ_PASSAGE_WORDS * text->bits + 1,
                   count = sapq_lesser(wanted, SAPQ_WORDS(text->length * text->bits) - first);
    passage->words[0] = first == 0 ? 0 : __builtin_bswap64(sapq_little_endian(text->words[first - 1]));
    for (uint64_t at = 0; at < count; at++)
        passage->words[1 + at] = __builtin_bswap64(sapq_little_endian(text->words[first + at]));
    memset(passage->words + 1 + count, 0, (wanted - count) * sizeof *passage->words);
}

/* Where the positions from 64 * `word` begin. It must be given each of `words` in turn. */
static inline const uint8_t *sapq_passage_reach(sapq_passage_t *passage, const sapq_text_t *text,
                                                sapq_stretch_t words, uint64_t word) {
    const uint64_t within = (word - words.begin) % SAPQ_PASSAGE_WORDS;
    if (within == 0) sapq_passage_load(passage, text, word);
    return (const uint8_t *)(passage->words + 1 + within * text->bits);
}

/* The highest 57 bits are right. */
static inline uint64_t sapq_passage_window(const uint8_t *start, uint64_t bit) {
    uint64_t bytes = 0;
    memcpy(&bytes, start + bit / 8, sizeof bytes);
    return __builtin_bswap64(sapq_little_endian(bytes)) << (bit % 8);
}

#endif
