/* A sequence of digits from 0 to 3, in which a digit and its rank cost one cache line.
 *
 * A line holds a plane of low bits, a plane of high bits, in a marked sequence a plane of marks, and a 16-bit
 * count of each digit and of the marks. The counts start afresh in each section of lines. Every function
 * takes `marked` as a constant, so that it compiles to one layout. */
#ifndef SAPQ_INDEX_FM_DIGITS_H
#define SAPQ_INDEX_FM_DIGITS_H

#include <string.h>

#include "base/memory.h"
#include "base/word.h"

enum { SAPQ_LOW_PLANE, SAPQ_HIGH_PLANE, SAPQ_MARK_PLANE };
enum { SAPQ_MARK = 4, SAPQ_DIGIT_COUNTS, SAPQ_SECTION_LINES = 256, SAPQ_LINE_BYTES = 64 };

typedef struct sapq_digits {
    uint8_t *lines;
    uint64_t (*sections)[SAPQ_DIGIT_COUNTS]; /* the digits and marks before each */
} sapq_digits_t;

/* Where digit number `at` lies. */
typedef struct sapq_place {
    uint8_t *line;
    const uint64_t *section;
    uint32_t offset;
    bool marked;
} sapq_place_t;

/* As many as leave room for the counts: 3 * 144 + 5 * 16 and 2 * 224 + 4 * 16 are both 512. */
SAPQ_INLINE uint32_t sapq_line_digits(bool marked) {
    return marked ? 144 : 224;
}

SAPQ_INLINE sapq_place_t sapq_place(const sapq_digits_t *digits, bool marked, uint64_t at) {
    const uint64_t line = at / sapq_line_digits(marked);
    return (sapq_place_t){digits->lines + line * SAPQ_LINE_BYTES, digits->sections[line / SAPQ_SECTION_LINES],
                          (uint32_t)(at - line * sapq_line_digits(marked)), marked};
}

SAPQ_INLINE uint8_t *sapq_plane(sapq_place_t place, uint32_t plane) {
    return place.line + (size_t)plane * (sapq_line_digits(place.marked) / 8);
}

/* The last word of a plane runs on into what follows it, so it needs a mask. */
SAPQ_INLINE uint64_t sapq_plane_word(sapq_place_t place, uint32_t plane, uint32_t index) {
    uint64_t word = 0;
    memcpy(&word, sapq_plane(place, plane) + (size_t)8 * index, sizeof word);
    return sapq_little_endian(word);
}

SAPQ_INLINE uint32_t sapq_plane_bit(sapq_place_t place, uint32_t plane) {
    return (uint32_t)sapq_plane(place, plane)[place.offset / 8] >> place.offset % 8 & 1;
}

SAPQ_INLINE uint8_t *sapq_line_counts(sapq_place_t place) {
    return sapq_plane(place, place.marked ? 3 : 2);
}

SAPQ_INLINE uint32_t sapq_digit(sapq_place_t place) {
    return sapq_plane_bit(place, SAPQ_HIGH_PLANE) << 1 | sapq_plane_bit(place, SAPQ_LOW_PLANE);
}

/* The places in one word of the line that hold `digit`, or a mark where `of_marks`. */
SAPQ_INLINE uint64_t sapq_matches(sapq_place_t place, uint32_t digit, bool of_marks, uint32_t word) {
    if (of_marks) return sapq_plane_word(place, SAPQ_MARK_PLANE, word);
    return (sapq_plane_word(place, SAPQ_LOW_PLANE, word) ^ ((uint64_t)(digit & 1) - 1)) &
           (sapq_plane_word(place, SAPQ_HIGH_PLANE, word) ^ ((uint64_t)(digit >> 1) - 1));
}

/* How many of those come before the place. It has no branch: the words past the place's are masked out. */
SAPQ_INLINE uint64_t sapq_count_before(sapq_place_t place, uint32_t digit, bool of_marks) {
    static const uint64_t masks[] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, 0, 0, 0};
    const uint32_t last = place.offset / 64;
    uint16_t in_section = 0;
    memcpy(&in_section, sapq_line_counts(place) + digit * sizeof in_section, sizeof in_section);
    uint64_t count =
        place.section[digit] + in_section +
        sapq_popcount(sapq_matches(place, digit, of_marks, last) & sapq_low_mask(place.offset % 64));
    for (uint32_t word = 0; word < sapq_line_digits(place.marked) / 64; word++)
        count += sapq_popcount(sapq_matches(place, digit, of_marks, word) & (masks + 3 - last)[word]);
    return count;
}

SAPQ_INLINE uint64_t sapq_digit_rank(sapq_place_t place, uint32_t digit) {
    return sapq_count_before(place, digit, false);
}

SAPQ_INLINE uint64_t sapq_mark_rank(sapq_place_t place) {
    return sapq_count_before(place, SAPQ_MARK, true);
}

/* Sets a bit that is still zero to `bit`. */
SAPQ_INLINE void sapq_plane_put(sapq_place_t place, uint32_t plane, uint32_t bit) {
    sapq_plane(place, plane)[place.offset / 8] |= (uint8_t)(bit << place.offset % 8);
}

SAPQ_INLINE void sapq_digit_put(sapq_place_t place, uint32_t digit) {
    sapq_plane_put(place, SAPQ_LOW_PLANE, digit & 1);
    sapq_plane_put(place, SAPQ_HIGH_PLANE, digit >> 1);
}

/* Makes `length` zeros. Ranks may be asked up to and including `length`. */
sapq_status_t sapq_digits_init(sapq_digits_t *digits, sapq_account_t *account, bool marked, uint64_t length);

/* Fills in the counts, once the digits and marks are final. */
void sapq_digits_count(const sapq_digits_t *digits, bool marked, uint64_t length);

#endif
