/* Goes through sorted anchors a batch at a time, with the text at each. That of the next batch loads while
 * the caller works. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHOR_READER_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHOR_READER_H

#include "base/shares.h"
#include "succinct/ints.h"

enum { SAPQ_ANCHOR_BATCH = 64, SAPQ_UNPACKED_BATCHES = 8 };

typedef struct sapq_anchor_reader {
    const sapq_text_t *text;
    sapq_ints_t packed;
    uint64_t begin, end;
    uint64_t before; /* the bits from a window's start to its anchor */
    /* The batch. An anchor with fewer bits before it gets the window at the text's start. */
    uint64_t first, count;
    const uint64_t *positions;
    uint64_t windows[SAPQ_ANCHOR_BATCH];
    /* From the last multiple of SAPQ_UNPACKED_BATCHES batches on. */
    uint64_t unpacked[(SAPQ_UNPACKED_BATCHES + 1) * SAPQ_ANCHOR_BATCH];
    uint64_t starts[(SAPQ_UNPACKED_BATCHES + 1) * SAPQ_ANCHOR_BATCH];
} sapq_anchor_reader_t;

/* The windows will begin `before` symbols before the anchors. */
void sapq_anchor_reader_open(sapq_anchor_reader_t *reader, const sapq_text_t *text, sapq_ints_t positions,
                             sapq_stretch_t ranks, uint32_t before);

/* Moves to the next batch, unless there is none. Only the last is short. */
bool sapq_anchor_reader_next(sapq_anchor_reader_t *reader);

/* The first word of the suffix at anchor `at` of the batch. */
static inline uint64_t sapq_anchor_word(const sapq_anchor_reader_t *reader, uint64_t at) {
    return sapq_bits_window(reader->text->words, reader->positions[at] * reader->text->bits);
}

#endif
