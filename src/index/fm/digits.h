/* A sequence of digits of one bit or of two, in which a digit and its rank cost one cache line.
 *
 * A line holds a plane for each bit of the digits, in a marked sequence a plane of marks, and a 16-bit count
 * of each digit and of the marks. The counts start afresh in each section of lines. The queries give `form`
 * as a constant, so that each function compiles to the code of one form. */
#ifndef SAPQ_INDEX_FM_DIGITS_H
#define SAPQ_INDEX_FM_DIGITS_H

#include <string.h>

#include "base/memory.h"
#include "base/word.h"

enum { SAPQ_LOW_PLANE, SAPQ_HIGH_PLANE };
enum { SAPQ_DIGIT_COUNTS = 5, SAPQ_LINE_BYTES = 64 };

/* Saved indexes hold these numbers. */
typedef enum sapq_form { SAPQ_QUADS, SAPQ_MARKED_QUADS, SAPQ_BITS, SAPQ_MARKED_BITS } sapq_form_t;

typedef struct sapq_digits {
    uint8_t *lines;
    uint64_t (*sections)[SAPQ_DIGIT_COUNTS]; /* the digits and marks before each */
} sapq_digits_t;

/* Where digit number `at` lies. */
typedef struct sapq_place {
    uint8_t *line;
    const uint64_t *section;
    uint32_t offset;
    sapq_form_t form;
} sapq_place_t;

SAPQ_INLINE bool sapq_has_marks(sapq_form_t form) {
    return form == SAPQ_MARKED_QUADS || form == SAPQ_MARKED_BITS;
}

/* The marks have the plane after these. */
SAPQ_INLINE uint32_t sapq_digit_planes(sapq_form_t form) {
    return form == SAPQ_BITS || form == SAPQ_MARKED_BITS ? 1 : 2;
}

/* The marks have the count after these. */
SAPQ_INLINE uint32_t sapq_digit_values(sapq_form_t form) {
    return 1U << sapq_digit_planes(form);
}

/* As many as leave room for the counts. */
SAPQ_INLINE uint32_t sapq_line_digits(sapq_form_t form) {
    const uint32_t planes = sapq_digit_planes(form) + sapq_has_marks(form);
    const uint32_t counts = sapq_digit_values(form) + sapq_has_marks(form);
    return (8 * SAPQ_LINE_BYTES - 16 * counts) / planes;
}

/* As many as keep a count within 16 bits. */
SAPQ_INLINE uint32_t sapq_section_lines(sapq_form_t form) {
    return form == SAPQ_BITS ? 128 : 256;
}

SAPQ_INLINE sapq_place_t sapq_place(const sapq_digits_t *digits, sapq_form_t form, uint64_t at) {
    const uint64_t line = at / sapq_line_digits(form);
    return (sapq_place_t){.line = digits->lines + line * SAPQ_LINE_BYTES,
                          .section = digits->sections[line / sapq_section_lines(form)],
                          .offset = (uint32_t)(at - line * sapq_line_digits(form)),
                          .form = form};
}

SAPQ_INLINE uint8_t *sapq_plane(sapq_place_t place, uint32_t plane) {
    return place.line + (size_t)plane * (sapq_line_digits(place.form) / 8);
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
    return sapq_plane(place, sapq_digit_planes(place.form) + sapq_has_marks(place.form));
}

SAPQ_INLINE uint32_t sapq_digit(sapq_place_t place) {
    const uint32_t high = sapq_digit_planes(place.form) == 2 ? sapq_plane_bit(place, SAPQ_HIGH_PLANE) : 0;
    return high << 1 | sapq_plane_bit(place, SAPQ_LOW_PLANE);
}

SAPQ_INLINE uint32_t sapq_mark(sapq_place_t place) {
    return sapq_plane_bit(place, sapq_digit_planes(place.form));
}

/* The places in one word of the line that hold `digit`, or a mark where `of_marks`. */
SAPQ_INLINE uint64_t sapq_matches(sapq_place_t place, uint32_t digit, bool of_marks, uint32_t word) {
    if (of_marks) return sapq_plane_word(place, sapq_digit_planes(place.form), word);
    const uint64_t low = sapq_plane_word(place, SAPQ_LOW_PLANE, word) ^ ((uint64_t)(digit & 1) - 1);
    if (sapq_digit_planes(place.form) == 1) return low;
    return low & (sapq_plane_word(place, SAPQ_HIGH_PLANE, word) ^ ((uint64_t)(digit >> 1) - 1));
}

/* How many of those come before the place. It has no branch: the words past the place's are masked out. */
SAPQ_INLINE uint64_t sapq_count_before(sapq_place_t place, uint32_t digit, bool of_marks) {
    enum { MOST_WHOLE_WORDS = 7 };
    static const uint64_t masks[2 * MOST_WHOLE_WORDS] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                         UINT64_MAX, UINT64_MAX, UINT64_MAX};
    const uint32_t last = place.offset / 64;
    uint16_t in_section = 0;
    memcpy(&in_section, sapq_line_counts(place) + digit * sizeof in_section, sizeof in_section);
    uint64_t count =
        place.section[digit] + in_section +
        sapq_popcount(sapq_matches(place, digit, of_marks, last) & sapq_low_mask(place.offset % 64));
    for (uint32_t word = 0; word < sapq_line_digits(place.form) / 64; word++)
        count += sapq_popcount(sapq_matches(place, digit, of_marks, word) &
                               (masks + MOST_WHOLE_WORDS - last)[word]);
    return count;
}

SAPQ_INLINE uint64_t sapq_digit_rank(sapq_place_t place, uint32_t digit) {
    return sapq_count_before(place, digit, false);
}

SAPQ_INLINE uint64_t sapq_mark_rank(sapq_place_t place) {
    return sapq_count_before(place, sapq_digit_values(place.form), true);
}

/* Sets a bit that is still zero to `bit`. */
SAPQ_INLINE void sapq_plane_put(sapq_place_t place, uint32_t plane, uint32_t bit) {
    sapq_plane(place, plane)[place.offset / 8] |= (uint8_t)(bit << place.offset % 8);
}

SAPQ_INLINE void sapq_digit_put(sapq_place_t place, uint32_t digit) {
    sapq_plane_put(place, SAPQ_LOW_PLANE, digit & 1);
    if (sapq_digit_planes(place.form) == 2) sapq_plane_put(place, SAPQ_HIGH_PLANE, digit >> 1);
}

SAPQ_INLINE void sapq_mark_put(sapq_place_t place, bool mark) {
    sapq_plane_put(place, sapq_digit_planes(place.form), mark);
}

/* Makes `length` zeros. Ranks may be asked up to and including `length`. */
sapq_status_t sapq_digits_init(sapq_digits_t *digits, sapq_account_t *account, sapq_form_t form,
                               uint64_t length);

/* Fills in the counts, once the digits and marks are final. */
void sapq_digits_count(const sapq_digits_t *digits, sapq_form_t form, uint64_t length);

#endif
