#include "bits/stream.h"

#include <stdlib.h>
#include <string.h>

static const uint64_t *copy_stream(sapq_account_t *account, const uint64_t *words, uint64_t bits) {
    uint64_t *copy = sapq_stream_alloc(account, bits);
    return copy ? memcpy(copy, words, SAPQ_WORDS(bits) * sizeof *copy) : NULL;
}

sapq_status_t sapq_text_copy(sapq_account_t *account, const sapq_text_t *text, sapq_text_t *copy) {
    *copy = *text;
    copy->symbols = NULL;
    copy->words = copy_stream(sapq_account_child(account, "text"), text->words, text->length * text->bits);
    return sapq_allocated(copy->words);
}

sapq_status_t sapq_strings_copy(sapq_account_t *account, const sapq_strings_t *strings,
                                sapq_strings_t *copy) {
    *copy = *strings;
    copy->values = NULL;
    copy->words = copy_stream(sapq_account_child(account, "strings"), strings->words,
                              strings->count * strings->length * strings->bits);
    return sapq_allocated(copy->words);
}

void sapq_text_read(const sapq_text_t *text, uint64_t position, uint64_t length, uint64_t *words) {
    sapq_span_t rest = {text->words, position * text->bits, (position + length) * text->bits};
    for (; rest.end - rest.begin > 64; rest.begin += 64)
        *words++ = sapq_bits_window(rest.words, rest.begin);
    *words = sapq_first_word(rest);
}

sapq_status_t sapq_buffer_open(sapq_buffer_t *buffer, uint64_t bits) {
    const uint64_t bytes = SAPQ_WORDS(bits) * sizeof(uint64_t);
    /* Not counted: accounts belong to the structure, which queries must leave unchanged. */
    buffer->words = bytes <= sizeof buffer->local ? memset(buffer->local, 0, bytes) : calloc(1, bytes);
    return sapq_allocated(buffer->words);
}

void sapq_buffer_close(sapq_buffer_t *buffer) {
    if (buffer->words != buffer->local) free(buffer->words);
}

bool sapq_string_advance(uint64_t *words, uint64_t *length, uint32_t sigma) {
    const uint32_t bits = sapq_symbol_bits(sigma);
    for (; *length > 0; --*length) {
        const uint64_t at = (*length - 1) * bits;
        const uint64_t last = sapq_bits_read(words, at, bits);
        if (last + 1 < sigma) {
            words[at / 64] &= ~(UINT64_MAX >> (at % 64));
            words[at / 64 + 1] = 0;
            sapq_bits_put(words, at, bits, last + 1);
            return true;
        }
    }
    return false;
}

sapq_status_t sapq_buffer_advance(sapq_buffer_t *buffer, const sapq_text_t *text,
                                  const sapq_string_t *pattern, sapq_string_t *next) {
    SAPQ_TRY(sapq_buffer_open(buffer, pattern->length * text->bits));
    memcpy(buffer->words, pattern->words, SAPQ_WORDS(pattern->length * text->bits) * sizeof *buffer->words);
    next->length = pattern->length;
    next->words = sapq_string_advance(buffer->words, &next->length, text->sigma) ? buffer->words : NULL;
    return SAPQ_OK;
}
