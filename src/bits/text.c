#include <sapq/text.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bisect.h"
#include "bits/pack.h"
#include "bits/spread.h"

typedef struct owned_text {
    sapq_text_t text;
    sapq_account_t *account;
} owned_text_t;

sapq_status_t sapq_check_length(uint64_t length, sapq_error_t *error) {
    if (length <= SAPQ_MAX_LENGTH) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "a text of %" PRIu64 " symbols is too long: the most is %" PRIu64,
                     length, SAPQ_MAX_LENGTH);
}

sapq_status_t sapq_text_create(uint64_t length, uint32_t sigma, const uint16_t *symbols, sapq_text_t **out,
                               uint64_t **words, sapq_error_t *error) {
    if (out) *out = NULL;
    if (!out || !words) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output pointer is null");
    SAPQ_TRY(sapq_check_length(length, error));
    if (sigma == 0 || sigma > SAPQ_MAX_SIGMA) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "sigma is %" PRIu32 ": it must be from 1 to %" PRIu32, sigma,
                         SAPQ_MAX_SIGMA);
    }
    for (uint32_t code = 1; symbols && code < sigma; code++) {
        if (symbols[code - 1] >= symbols[code])
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the alphabet's symbols are not ascending");
    }
    const uint32_t bits = sapq_symbol_bits(sigma);
    sapq_account_t *account = sapq_account_create(NULL, "text");
    owned_text_t *owned = sapq_alloc(account, 1, sizeof *owned);
    uint16_t *alphabet = sapq_alloc(account, symbols ? sigma : 0, sizeof *alphabet);
    *words = sapq_stream_alloc(account, length * bits);
    if (!owned || !alphabet || !*words) {
        sapq_account_destroy(account);
        return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for a text of %" PRIu64 " symbols", length);
    }
    if (symbols) memcpy(alphabet, symbols, sigma * sizeof *alphabet);
    *owned = (owned_text_t){{*words, length, sigma, bits, symbols ? alphabet : NULL}, account};
    *out = &owned->text;
    return SAPQ_OK;
}

static sapq_status_t check_symbols(const void *symbols, uint64_t length, sapq_text_t **out,
                                   sapq_error_t *error) {
    if (out) *out = NULL;
    if (!symbols && length > 0) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text's symbols are null");
    return sapq_check_length(length, error);
}

sapq_status_t sapq_text_from_bytes(const uint8_t *bytes, uint64_t length, sapq_text_t **out,
                                   sapq_error_t *error) {
    SAPQ_TRY(check_symbols(bytes, length, out, error));
    return sapq_pack_bytes(bytes, length, 1, out, error);
}

sapq_status_t sapq_text_from_symbols(const uint16_t *symbols, uint64_t length, sapq_text_t **out,
                                     sapq_error_t *error) {
    SAPQ_TRY(check_symbols(symbols, length, out, error));
    uint16_t *code_of = calloc(SAPQ_MAX_SIGMA, 2 * sizeof *code_of);
    if (!code_of) return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the alphabet");
    uint16_t *alphabet = code_of + SAPQ_MAX_SIGMA;
    for (uint64_t at = 0; at < length; at++)
        code_of[symbols[at]] = 1;
    uint32_t sigma = 0;
    for (uint32_t symbol = 0; symbol < SAPQ_MAX_SIGMA; symbol++) {
        if (!code_of[symbol]) continue;
        alphabet[sigma] = (uint16_t)symbol;
        code_of[symbol] = (uint16_t)sigma++;
    }
    sapq_writer_t writer = {0};
    const sapq_status_t status =
        sapq_text_create(length, sigma > 0 ? sigma : 1, alphabet, out, &writer.next, error);
    if (status == SAPQ_OK) {
        const uint32_t bits = sapq_symbol_bits(sigma);
        for (uint64_t at = 0; at < length; at++)
            sapq_write(&writer, code_of[symbols[at]], bits);
        sapq_writer_finish(&writer);
    }
    free(code_of);
    return status;
}

void sapq_text_free(sapq_text_t *text) {
    if (text) sapq_account_destroy(((owned_text_t *)text)->account);
}

uint32_t sapq_text_code(const sapq_text_t *text, uint32_t symbol) {
    return SAPQ_FIRST_UNLESS(code, UINT32_C(0), text->sigma, sapq_text_symbol(text, code) < symbol);
}

sapq_status_t sapq_text_letters(const sapq_text_t *text, uint8_t letters[256], sapq_error_t *error) {
    const uint32_t largest = sapq_text_symbol(text, text->sigma - 1);
    if (largest > UINT8_MAX)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                         "the text's symbols go up to %" PRIu32 ", and do not fit bytes", largest);
    for (uint32_t code = 0; code < text->sigma; code++)
        letters[code] = (uint8_t)sapq_text_symbol(text, code);
    return SAPQ_OK;
}

void sapq_string_unpack(const sapq_string_t *string, uint32_t bits, const uint8_t *letters, uint8_t *bytes) {
    const uint32_t per_word = 64 / bits;
    const uint64_t length = string->length;
    for (uint64_t at = 0; at < length;) {
        uint64_t window = sapq_bits_window(string->words, at * bits);
        for (uint32_t taken = 0; taken < per_word && at < length; taken++, window <<= bits)
            bytes[at++] = (uint8_t)(letters ? letters[window >> (64 - bits)] : window >> (64 - bits));
    }
}

void sapq_text_unpack(const sapq_text_t *text, const uint8_t *letters, uint8_t *bytes) {
    const sapq_text_t own = *text;
    const sapq_spreader_t spreader = sapq_spreader(own.bits, 8, 0, 0);
    uint64_t at = 0;
    for (; at + 8 <= own.length; at += 8) {
        const uint64_t eight = sapq_spread(&spreader, sapq_bits_read(own.words, at * own.bits, 8 * own.bits));
        const uint64_t in_order = sapq_little_endian(__builtin_bswap64(eight));
        memcpy(bytes + at, &in_order, sizeof in_order);
    }
    for (; at < own.length; at++)
        bytes[at] = (uint8_t)sapq_text_at(&own, at);

    for (at = 0; letters && at < own.length; at++)
        bytes[at] = letters[bytes[at]];
}
