/* The first table of anchors. A seed's hash picks one cache line, which has the positions of some anchors and
 * a byte of each one's hash, its print. The prints fall into 32 classes, and a class that is too full for its
 * line spills whole into the second table. */
#ifndef SAPQ_INDEX_ANCHORED_LINES_H
#define SAPQ_INDEX_ANCHORED_LINES_H

#include <string.h>

#include "base/vector.h"
#include "index/anchored/scan.h"

enum { SAPQ_MOST_CANDIDATES = 16, SAPQ_LINE_PAYLOAD = 60, SAPQ_PRINTS_A_CLASS = 8 };

typedef struct sapq_line {
    /* The positions are packed from the start, lowest bit first. The prints end it, with 0 for no anchor. */
    uint8_t bytes[SAPQ_LINE_PAYLOAD];
    uint32_t spilled; /* a bit for each class */
} sapq_line_t;

typedef struct sapq_lines {
    sapq_line_t *lines;
    uint64_t count;
    uint32_t width, room; /* the bits of a position, and the anchors that a line has room for */
} sapq_lines_t;

/* Leaves in `findings` the anchors that spilled. */
sapq_status_t sapq_lines_build(sapq_lines_t *lines, const sapq_seeding_t *seeding, const sapq_text_t *text,
                               sapq_findings_t *findings, sapq_account_t *account, sapq_account_t *scratch);

typedef struct sapq_home {
    uint64_t line;
    uint32_t print;
} sapq_home_t;

static inline sapq_home_t sapq_home_of(const sapq_lines_t *lines, const sapq_seeding_t *seeding,
                                       const uint64_t *words, uint64_t position) {
    const uint64_t hash =
        sapq_scramble(sapq_bits_read(words, position * seeding->bits, seeding->seed * seeding->bits));
    return (sapq_home_t){sapq_hash_place(hash, lines->count),
                         (uint32_t)sapq_greater((uint8_t)(hash >> 24), 1)};
}

static inline bool sapq_has_spilled(const sapq_lines_t *lines, sapq_home_t home) {
    return lines->lines[home.line].spilled >> home.print / SAPQ_PRINTS_A_CLASS & 1;
}

/* A bit for each anchor of the line that has that print. */
static inline uint32_t sapq_matching_prints(const sapq_lines_t *lines, sapq_home_t home) {
    const uint8_t *prints = lines->lines[home.line].bytes + SAPQ_LINE_PAYLOAD - SAPQ_MOST_CANDIDATES;
    uint32_t matches = 0;
#ifdef SAPQ_HAS_AVX2
    matches = (uint32_t)_mm_movemask_epi8(
        _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)prints), _mm_set1_epi8((char)home.print)));
#else
    for (uint32_t at = 0; at < SAPQ_MOST_CANDIDATES; at++)
        matches |= (uint32_t)(prints[at] == home.print) << at;
#endif
    return matches >> (SAPQ_MOST_CANDIDATES - lines->room);
}

static inline uint64_t sapq_line_position(const sapq_lines_t *lines, uint64_t line, uint32_t number) {
    uint64_t word = 0;
    memcpy(&word, lines->lines[line].bytes + number * lines->width / 8, sizeof word);
    return sapq_little_endian(word) >> number * lines->width % 8 & sapq_low_mask(lines->width);
}

#endif
