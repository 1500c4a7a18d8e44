/* The two kinds of input: a text, and a sequence of short strings. */
#ifndef SAPQ_TEXT_H
#define SAPQ_TEXT_H

#include <sapq/packed.h>
#include <sapq/status.h>

#define SAPQ_MAX_LENGTH (UINT64_C(1) << 35)        /* symbols in a text or a pattern */
#define SAPQ_MAX_SIGMA (UINT32_C(1) << 16)         /* symbols in an alphabet */
#define SAPQ_MAX_STRINGS ((UINT64_C(1) << 32) - 1) /* strings in a prefix structure */
#define SAPQ_MAX_THREADS 256                       /* of a build */

/* A text of codes in [0, sigma). There is no sentinel: the end of a string sorts first. */
typedef struct sapq_text {
    const uint64_t *words;   /* SAPQ_WORDS(length * bits) words, zero past the last symbol */
    uint64_t length;         /* n */
    uint32_t sigma;          /* at least 1 */
    uint32_t bits;           /* sapq_symbol_bits(sigma) */
    const uint16_t *symbols; /* the symbol of each code, ascending; NULL if symbols are their own codes */
} sapq_text_t;

/* Packs bytes[0, length), which may be NULL if `length` is 0. The distinct bytes get the codes, in order.
 * The caller frees *out with sapq_text_free. On failure (ARGUMENT, LIMIT, MEMORY) *out is NULL. */
SAPQ_API sapq_status_t sapq_text_from_bytes(const uint8_t *bytes, uint64_t length, sapq_text_t **out,
                                            sapq_error_t *error);

/* As sapq_text_from_bytes, for an integer alphabet of up to 2^16 symbols. */
SAPQ_API sapq_status_t sapq_text_from_symbols(const uint16_t *symbols, uint64_t length, sapq_text_t **out,
                                              sapq_error_t *error);

/* Makes a text of code 0 throughout, and sets *words to its stream for the caller to fill with codes below
 * `sigma`. `symbols` is NULL or `sigma` ascending symbols, and is copied. Owned and failing as above. */
SAPQ_API sapq_status_t sapq_text_create(uint64_t length, uint32_t sigma, const uint16_t *symbols,
                                        sapq_text_t **out, uint64_t **words, sapq_error_t *error);

/* Frees a text made by a function above. Accepts NULL. */
SAPQ_API void sapq_text_free(sapq_text_t *text);

/* Returns the code at `position`, which must be below the length. */
static inline uint32_t sapq_text_at(const sapq_text_t *text, uint64_t position) {
    return (uint32_t)sapq_bits_read(text->words, position * text->bits, text->bits);
}

/* Returns the smallest code whose symbol is at least `symbol`, or sigma if there is none. */
SAPQ_API uint32_t sapq_text_code(const sapq_text_t *text, uint32_t symbol);

/* Returns the symbol of `code`, which must be below sigma. */
static inline uint32_t sapq_text_symbol(const sapq_text_t *text, uint32_t code) {
    return text->symbols ? text->symbols[code] : code;
}

/* Sets letters[code] to the byte of each code. Fails with SAPQ_ERR_UNSUPPORTED if a symbol is above 255. */
SAPQ_API sapq_status_t sapq_text_letters(const sapq_text_t *text, uint8_t letters[256], sapq_error_t *error);

/* Writes letters[code] of each symbol to bytes[0, length), for a library that takes bytes. With `letters`
 * NULL it writes the codes themselves. sigma must be at most 256. */
SAPQ_API void sapq_text_unpack(const sapq_text_t *text, const uint8_t *letters, uint8_t *bytes);

/* A borrowed view of m strings of one length, packed end to end. Count and length may be 0. */
typedef struct sapq_strings {
    const uint64_t *words;  /* SAPQ_WORDS(count * length * bits) words */
    uint64_t count;         /* m */
    uint32_t length;        /* symbols a string; length * bits is at most 64 */
    uint32_t bits;          /* bits a symbol, 1 to 16 */
    const uint64_t *values; /* `count` numbers that `min` compares; may be NULL for other queries */
} sapq_strings_t;

/* Returns string `index` as a number of length * bits bits, its first symbol highest. */
static inline uint64_t sapq_strings_at(const sapq_strings_t *strings, uint64_t index) {
    const uint32_t width = strings->length * strings->bits;
    return sapq_bits_read(strings->words, index * width, width);
}

#endif
