/* Stands in for libsais. With LIBSAIS_IS_WRONG in the environment, it sorts in reverse. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct text {
    const uint8_t *bytes;
    int32_t length, direction;
} text_t;

static int compare_suffixes(const void *left, const void *right, void *user) {
    const text_t *text = user;
    const int32_t first = *(const int32_t *)left;
    const int32_t second = *(const int32_t *)right;
    const int32_t later = first > second ? first : second;
    const int order = memcmp(text->bytes + first, text->bytes + second, (size_t)(text->length - later));
    return text->direction * (order != 0 ? order : second - first);
}

__attribute__((visibility("default"))) int32_t libsais(const uint8_t *bytes, int32_t *array, int32_t length,
                                                       int32_t spare_slots, const int32_t *frequencies) {
    for (int32_t at = 0; at < length + spare_slots; at++)
        array[at] = at;
    text_t text = {bytes, length, getenv("LIBSAIS_IS_WRONG") ? -1 : 1};
    qsort_r(array, (size_t)length, sizeof *array, compare_suffixes, &text);
    return frequencies ? -1 : 0;
}
