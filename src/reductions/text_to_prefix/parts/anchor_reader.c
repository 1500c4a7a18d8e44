#include "reductions/text_to_prefix/parts/anchor_reader.h"

#include "bits/batch.h"

enum { UNPACKED = SAPQ_UNPACKED_BATCHES * SAPQ_ANCHOR_BATCH };

void sapq_anchor_reader_open(sapq_anchor_reader_t *reader, const sapq_text_t *text, sapq_ints_t positions,
                             sapq_stretch_t ranks, uint32_t before) {
    *reader = (sapq_anchor_reader_t){
        text, positions, ranks.begin, ranks.end, (uint64_t)before * text->bits, .first = ranks.begin};
}

static void unpack(sapq_anchor_reader_t *reader) {
    const uint64_t count = sapq_lesser(UNPACKED + SAPQ_ANCHOR_BATCH, reader->end - reader->first);
    const uint32_t bits = reader->text->bits;
    const int64_t before = (int64_t)reader->before;
    sapq_read_numbers(reader->packed.words, reader->packed.width, reader->first, count, reader->unpacked);
    for (uint64_t at = 0; at < count; at++) {
        const int64_t start = (int64_t)(reader->unpacked[at] * bits) - before;
        reader->starts[at] = (uint64_t)(start < 0 ? 0 : start);
    }
}

bool sapq_anchor_reader_next(sapq_anchor_reader_t *reader) {
    reader->first += reader->count;
    reader->count = sapq_lesser(SAPQ_ANCHOR_BATCH, reader->end - reader->first);
    if (reader->count == 0) return false;
    const uint64_t at = (reader->first - reader->begin) % UNPACKED, *words = reader->text->words,
                   *starts = reader->starts + at;
    if (at == 0) unpack(reader);
    reader->positions = reader->unpacked + at;
    sapq_read_windows(words, starts, reader->count, reader->windows);
#pragma GCC unroll 8
    for (uint64_t ahead = 0; ahead < SAPQ_ANCHOR_BATCH; ahead++)
        sapq_window_prefetch(words, starts[SAPQ_ANCHOR_BATCH + ahead]);
    return true;
}
