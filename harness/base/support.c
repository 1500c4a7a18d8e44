#include "base/support.h"

#include <math.h>
#include <time.h>
#include <unistd.h>

static int out_of_memory_status = 1;

void set_out_of_memory_status(int status) {
    out_of_memory_status = status;
}

void end_without_memory(void) {
    say("out of memory");
    _exit(out_of_memory_status);
}

void *checked(void *allocated) {
    if (!allocated) end_without_memory();
    return allocated;
}

void *allocate(uint64_t count, uint64_t size) {
    return checked(calloc(greater(count, 1), greater(size, 1)));
}

void *reallocate(void *block, uint64_t count, uint64_t size) {
    return checked(reallocarray(block, greater(count, 1), size));
}

char *format_list(const char *format, va_list arguments) {
    char *text = NULL;
    return checked(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *formatted(const char *format, ...) {
    char *text = NULL;
    FORMAT_ARGUMENTS(text, format);
    return text;
}

void bytes_append(bytes_t *bytes, const void *data, uint64_t length) {
    if (bytes->length + length >= bytes->capacity) {
        bytes->capacity = (bytes->length + length) / 2 * 3 + 64;
        bytes->data = reallocate(bytes->data, bytes->capacity, 1);
    }
    if (length > 0) memcpy(bytes->data + bytes->length, data, length);
    bytes->length += length;
    bytes->data[bytes->length] = '\0';
}

void bytes_printf(bytes_t *bytes, const char *format, ...) {
    char *text = NULL;
    FORMAT_ARGUMENTS(text, format);
    bytes_append(bytes, text, strlen(text));
    free(text);
}

void append_number(bytes_t *bytes, uint64_t number) {
    char digits[20], *first = digits + sizeof digits;
    do {
        *--first = (char)('0' + number % 10);
    } while ((number /= 10) > 0);
    bytes_append(bytes, first, (uint64_t)(digits + sizeof digits - first));
}

void bytes_drop_front(bytes_t *bytes, uint64_t count) {
    if (count == 0) return;
    bytes->length -= count;
    memmove(bytes->data, bytes->data + count, bytes->length + 1);
}

void bytes_free(bytes_t *bytes) {
    free(bytes->data);
    *bytes = (bytes_t){0};
}

void say(const char *format, ...) {
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* A name that a message quotes must not steer the terminal. */
    for (char *letter = line; *letter; letter++) {
        if ((unsigned char)*letter < ' ') *letter = '?';
    }
    fprintf(stderr, "sapq: %s\n", line);
}

sapq_status_t at_place(sapq_status_t status, sapq_error_t *error, const char *format, ...) {
    if (status == SAPQ_OK) return status;
    char *place = NULL;
    FORMAT_ARGUMENTS(place, format);
    sapq_error_set(error, status, "%s: %s", place, error->message);
    free(place);
    return status;
}

bool ends_with(const char *text, const char *ending) {
    return strlen(text) >= strlen(ending) && sapq_same_word(text + strlen(text) - strlen(ending), ending);
}

double number_in(const char *text) {
    uint64_t size = 0;
    if (sapq_size_parse(text, "it", 0, UINT64_MAX, &size, NULL) == SAPQ_OK) return (double)size;
    char *end = NULL;
    const double number = strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789.eE+-")] ? number : NAN;
}

uint64_t hash_bytes(uint64_t seed, const void *data, uint64_t length) {
    uint64_t hash = mix(seed + length + 1);
    for (uint64_t at = 0; at < length; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + at, lesser(8, length - at));
        hash = mix(hash ^ word) + at;
    }
    return hash;
}

double monotonic_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
