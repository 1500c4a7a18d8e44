#include "bits/narrow.h"

#include <string.h>

#include "base/shares.h"
#include "bits/batch.h"

/* A multiple of 64, so that chunks begin with a word at any width. */
enum { CHUNK = 512 };

typedef struct narrowing narrowing_t;

struct narrowing {
    uint64_t *words;
    uint64_t count;
    uint32_t width, kept;
    /* Writes up to CHUNK items. It may read a little past them. */
    void (*rewrite)(const narrowing_t *narrowing, uint64_t first, uint64_t count, sapq_writer_t *writer);
};

/* A share leaves out its last chunk, from which it would read into the next share. */
static uint64_t end_of_body(sapq_stretch_t items) {
    return items.end == items.begin ? items.end : (items.end - 1) / CHUNK * CHUNK;
}

/* Writes from where the share itself begins. */
static sapq_status_t rewrite_body(void *user, sapq_share_t share) {
    const narrowing_t *narrowing = user;
    const sapq_stretch_t items = sapq_stretch_of(share, narrowing->count, CHUNK);
    sapq_writer_t writer = {.next = narrowing->words + items.begin * narrowing->width / 64};
    for (uint64_t first = items.begin; first < end_of_body(items); first += CHUNK)
        narrowing->rewrite(narrowing, first, CHUNK, &writer);
    return SAPQ_OK;
}

static sapq_writer_t narrow(narrowing_t narrowing, uint32_t threads) {
    sapq_share_out(threads, rewrite_body, &narrowing);
    sapq_writer_t writer = {.next = narrowing.words};
    for (sapq_share_t share = {0, threads}; share.number < threads; share.number++) {
        const sapq_stretch_t items = sapq_stretch_of(share, narrowing.count, CHUNK);
        const uint64_t end = end_of_body(items), written = (end - items.begin) * narrowing.kept / 64,
                       *body = narrowing.words + items.begin * narrowing.width / 64;
        if (body != writer.next) memmove(writer.next, body, written * sizeof *body);
        writer.next += written;
        if (end < items.end) narrowing.rewrite(&narrowing, end, items.end - end, &writer);
    }
    return writer;
}

static void rewrite_numbers(const narrowing_t *narrowing, uint64_t first, uint64_t count,
                            sapq_writer_t *writer) {
    uint64_t numbers[CHUNK];
    const uint32_t dropped = narrowing->width - narrowing->kept;
    sapq_read_numbers(narrowing->words, narrowing->width, first, count, numbers);
    for (uint64_t at = 0; at < count; at++)
        numbers[at] >>= dropped;
    sapq_write_numbers(writer, numbers, count, narrowing->kept);
}

#ifdef SAPQ_HAS_BMI2
/* As many numbers at once as fit a word, rounded down to a power of two. */
static void rewrite_words(const narrowing_t *narrowing, uint64_t first, uint64_t count,
                          sapq_writer_t *writer) {
    const uint32_t width = narrowing->width, kept = narrowing->kept,
                   together = UINT32_C(1) << sapq_bit_width(32 / width);
    if (count < CHUNK || together == 1) {
        rewrite_numbers(narrowing, first, count, writer);
        return;
    }
    uint64_t groups[CHUNK / 2], mask = 0;
    for (uint32_t at = 0; at < together; at++)
        mask |= ~(UINT64_MAX >> kept) >> (at * width);
    const uint64_t *words = narrowing->words + first * width / 64, step = (uint64_t)together * width;
    count /= together;
    if (step < 64) {
        for (uint64_t at = 0, start = 0; at < count; at++, start += step)
            groups[at] = start;
        sapq_read_windows(words, groups, count, groups);
        words = groups;
    }
#pragma GCC unroll 4
    for (uint64_t at = 0; at < count; at++)
        groups[at] = sapq_gather_bits(words[at], mask);
    sapq_write_numbers(writer, groups, count, together * kept);
}
#else
#define rewrite_words rewrite_numbers
#endif

void sapq_keep_high_bits(uint64_t *words, uint64_t count, uint32_t width, uint32_t kept, uint32_t threads) {
    sapq_writer_t writer = narrow((narrowing_t){words, count, width, kept, rewrite_words}, threads);
    sapq_writer_finish(&writer);
}

/* Reads through a copy, since the same memory is being written as another type. */
static void rewrite_slots(const narrowing_t *narrowing, uint64_t first, uint64_t count,
                          sapq_writer_t *writer) {
    uint64_t numbers[CHUNK];
    if (narrowing->width == 64) {
        memcpy(numbers, narrowing->words + first, count * sizeof *numbers);
    } else {
        uint32_t slots[CHUNK];
        memcpy(slots, narrowing->words + first / 2, count * sizeof *slots);
        for (uint64_t at = 0; at < count; at++)
            numbers[at] = slots[at];
    }
    sapq_write_numbers(writer, numbers, count, narrowing->kept);
}

uint64_t sapq_pack_slots(sapq_slots_t slots, uint64_t count, uint32_t width, uint32_t threads) {
    return narrow((narrowing_t){slots.items, count, slots.wide ? 64 : 32, width, rewrite_slots}, threads)
        .pending;
}
