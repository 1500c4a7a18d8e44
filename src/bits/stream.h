/* Writing, copying and comparing packed bit streams. */
#ifndef SAPQ_BITS_STREAM_H
#define SAPQ_BITS_STREAM_H

#include "base/memory.h"
#include "base/word.h"

/* Appends to a stream a whole word at a time. Start one as {.next = words}. */
typedef struct sapq_writer {
    uint64_t *next;
    uint64_t pending; /* the bits of the unfinished word, at its high end */
    uint32_t used;
} sapq_writer_t;

/* `value` must fit `width` bits, 0 to 64. */
static inline void sapq_write(sapq_writer_t *writer, uint64_t value, uint32_t width) {
    const uint64_t aligned = sapq_shift_left(value, 64 - width);
    writer->pending |= aligned >> writer->used;
    if (writer->used + width >= 64) {
        *writer->next++ = writer->pending;
        writer->pending = aligned << 1 << (63 - writer->used);
    }
    writer->used = (writer->used + width) % 64;
}

static inline void sapq_writer_finish(sapq_writer_t *writer) {
    writer->next[0] = writer->pending;
    writer->next[1] = 0;
}

static inline uint64_t *sapq_stream_alloc(sapq_account_t *account, uint64_t bits) {
    return sapq_alloc(account, SAPQ_WORDS(bits), sizeof(uint64_t));
}

/* Copies the stream into the child "text" or "strings" of `account`, leaving out symbols and values. */
sapq_status_t sapq_text_copy(sapq_account_t *account, const sapq_text_t *text, sapq_text_t *copy);
sapq_status_t sapq_strings_copy(sapq_account_t *account, const sapq_strings_t *strings, sapq_strings_t *copy);

/* Copies `length` symbols, at least 1, from `position` to the start of `words`, and ends their last word with
 * zeros. */
void sapq_text_read(const sapq_text_t *text, uint64_t position, uint64_t length, uint64_t *words);

/* The bits [begin, end) of a stream. */
typedef struct sapq_span {
    const uint64_t *words;
    uint64_t begin, end;
} sapq_span_t;

static inline sapq_span_t sapq_suffix_span(const sapq_text_t *text, uint64_t position) {
    return (sapq_span_t){text->words, position * text->bits, text->length * text->bits};
}

static inline sapq_span_t sapq_string_span(const sapq_string_t *string, uint64_t skipped, uint32_t bits) {
    return (sapq_span_t){string->words, skipped * bits, string->length * bits};
}

/* The first 64 bits, with zeros past the end. */
static inline uint64_t sapq_first_word(sapq_span_t span) {
    const uint32_t length = (uint32_t)sapq_lesser(64, span.end - span.begin);
    return sapq_bits_window(span.words, span.begin) & ~sapq_low_mask(64 - length);
}

/* The number of leading bits that two spans share. */
static inline uint64_t sapq_common_bits(sapq_span_t left, sapq_span_t right) {
    const uint64_t most = sapq_lesser(left.end - left.begin, right.end - right.begin);
    for (uint64_t at = 0; at < most; at += 64) {
        const uint64_t differing =
            sapq_bits_window(left.words, left.begin + at) ^ sapq_bits_window(right.words, right.begin + at);
        if (differing != 0) return sapq_lesser(most, at + 64 - sapq_bit_width(differing));
    }
    return most;
}

static inline bool sapq_span_begins_with(sapq_span_t span, sapq_span_t prefix) {
    return sapq_common_bits(span, prefix) == prefix.end - prefix.begin;
}

/* Whether `left` is below `right`, given the number of bits that they share. */
static inline bool sapq_span_below_after(sapq_span_t left, sapq_span_t right, uint64_t common) {
    if (right.begin + common == right.end) return false;
    return left.begin + common == left.end || sapq_bits_read(right.words, right.begin + common, 1) == 1;
}

static inline bool sapq_span_below(sapq_span_t left, sapq_span_t right) {
    return sapq_span_below_after(left, right, sapq_common_bits(left, right));
}

/* Room for a string that a query derives from its pattern: on the stack unless it is long. */
typedef struct sapq_buffer {
    uint64_t *words;
    uint64_t local[64];
} sapq_buffer_t;

/* Sets `words` to a zeroed stream of `bits` bits. Close the buffer whether or not this succeeds. */
sapq_status_t sapq_buffer_open(sapq_buffer_t *buffer, uint64_t bits);
void sapq_buffer_close(sapq_buffer_t *buffer);

/* Makes words[0, *length) the least string above all that begin with it. Returns false if there is none. */
bool sapq_string_advance(uint64_t *words, uint64_t *length, uint32_t sigma);

/* Opens `buffer`, and sets *next to that string for a pattern of `text`. Its words are NULL if there is none.
 */
sapq_status_t sapq_buffer_advance(sapq_buffer_t *buffer, const sapq_text_t *text,
                                  const sapq_string_t *pattern, sapq_string_t *next);

#endif
