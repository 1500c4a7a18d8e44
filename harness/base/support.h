/* Small things that the whole command shares: memory, strings, messages, hashes and random numbers. */
#ifndef HARNESS_BASE_SUPPORT_H
#define HARNESS_BASE_SUPPORT_H

/* The oldest that has all that is used here. Newer ones then deprecate nothing of it. */
#define GLIB_VERSION_MIN_REQUIRED GLIB_VERSION_2_58

#include <glib.h>
#include <inttypes.h>
#include <sapq/plugin.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These never return NULL: without memory the process ends, with the status set below (1 at first). GLib's
 * own would abort, and a cell that ran out of memory would pass for one that crashed. */
void *checked(void *allocated) __attribute__((returns_nonnull));
void *allocate(uint64_t count, uint64_t size) __attribute__((returns_nonnull)); /* zeroed */
void *reallocate(void *block, uint64_t count, uint64_t size) __attribute__((returns_nonnull));
char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *format_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0), returns_nonnull));
void set_out_of_memory_status(int status);
void end_without_memory(void) __attribute__((noreturn));

/* Sets `text` to the formatted arguments of the variadic function around it. */
#define FORMAT_ARGUMENTS(text, format)           \
    do {                                         \
        va_list arguments;                       \
        va_start(arguments, format);             \
        (text) = format_list(format, arguments); \
        va_end(arguments);                       \
    } while (0)

/* A growing string of bytes, always followed by a zero once anything was appended. Start it as {0}. */
typedef struct bytes {
    char *data;
    uint64_t length, capacity;
} bytes_t;

#define AUTO_BYTES __attribute__((cleanup(bytes_free))) bytes_t
void bytes_append(bytes_t *bytes, const void *data, uint64_t length);
void bytes_printf(bytes_t *bytes, const char *format, ...) __attribute__((format(printf, 2, 3)));
void append_number(bytes_t *bytes, uint64_t number); /* in decimal, and faster than by a format */
void bytes_drop_front(bytes_t *bytes, uint64_t count);
void bytes_free(bytes_t *bytes);

/* Prints "sapq: " and a line to standard error. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Passes `status` on, and if it is a failure puts the formatted place in front of the message. */
sapq_status_t at_place(sapq_status_t status, sapq_error_t *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline uint64_t lesser(uint64_t left, uint64_t right) {
    return left < right ? left : right;
}

static inline uint64_t greater(uint64_t left, uint64_t right) {
    return left > right ? left : right;
}

/* The number in `count` bytes, the lowest first. */
static inline uint64_t little_endian(const char *bytes, size_t count) {
    uint64_t number = 0;
    while (count-- > 0)
        number = number << 8 | (uint8_t)bytes[count];
    return number;
}

/* The length of UTF-8's byte-order mark if the bytes begin with it, or else 0. */
static inline size_t utf8_mark(const char *bytes, size_t length) {
    return length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static inline bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

static inline uint8_t upper(uint8_t letter) {
    return letter >= 'a' && letter <= 'z' ? (uint8_t)(letter - 'a' + 'A') : letter;
}

static inline const char *or_empty(const char *text) {
    return text ? text : "";
}

/* Either may be NULL, which equals only NULL. */
static inline bool same_text(const char *left, const char *right) {
    return left == right || (left && right && strcmp(left, right) == 0);
}

/* Whether `word` is among the NULL-terminated `words`, in any letter case. */
static inline bool is_among(const char *word, const char *const *words) {
    return sapq_choose_word(word, words, "word", NULL, NULL) == SAPQ_OK;
}

/* Whether `text` ends with `ending`, in any letter case. */
bool ends_with(const char *text, const char *ending);

/* A size such as 2^20, or a decimal number; else NaN. */
double number_in(const char *text);

/* The finaliser of SplitMix64. */
static inline uint64_t mix(uint64_t word) {
    word = (word ^ word >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ word >> 27) * UINT64_C(0x94d049bb133111eb);
    return word ^ word >> 31;
}

/* The next number of the seeded sequence whose state is *state. */
static inline uint64_t random_next(uint64_t *state) {
    return mix(*state += UINT64_C(0x9e3779b97f4a7c15));
}

/* `bound` must not be 0. */
static inline uint64_t random_below(uint64_t *state, uint64_t bound) {
    return random_next(state) % bound;
}

/* Continues the hash `seed` over some bytes. It tells inputs apart, and is no defence against forgery. */
uint64_t hash_bytes(uint64_t seed, const void *data, uint64_t length);

double monotonic_seconds(void);

enum { SECONDS_BETWEEN_PROGRESS = 3 };

#endif
