#include "index/anchored/lines.h"

/* More of one class would each cost a query a cache miss. */
enum { CLASSES = 32, MOST_OF_A_CLASS = 6, AT_ONCE = 64 };

typedef uint8_t class_sizes_t[CLASSES]; /* they stop at their largest value */

/* The fullest classes go first. */
static uint32_t choose_spilled(uint8_t *sizes, uint32_t room) {
    uint32_t spilled = 0, total = 0;
    for (uint32_t at = 0; at < CLASSES; at++)
        total += sizes[at];
    for (;;) {
        uint8_t most = 0;
        for (uint32_t at = 0; at < CLASSES; at++)
            most = sizes[at] > most ? sizes[at] : most;
        if (total <= room && most <= MOST_OF_A_CLASS) return spilled;
        uint8_t *fullest = memchr(sizes, most, CLASSES);
        spilled |= UINT32_C(1) << (fullest - sizes);
        total -= most;
        *fullest = 0;
    }
}

static void add_to_line(const sapq_lines_t *lines, sapq_home_t home, uint64_t position) {
    const uint32_t number = sapq_lowest_bit(sapq_matching_prints(lines, (sapq_home_t){home.line, 0})),
                   bit = number * lines->width;
    uint8_t *bytes = lines->lines[home.line].bytes;
    uint64_t word = 0;
    memcpy(&word, bytes + bit / 8, sizeof word);
    word |= sapq_little_endian(position << bit % 8);
    memcpy(bytes + bit / 8, &word, sizeof word);
    bytes[SAPQ_LINE_PAYLOAD - lines->room + number] = (uint8_t)home.print;
}

/* Of up to AT_ONCE anchors. It starts loading their rows of `table`, which has one for each line. */
static uint64_t find_homes(const sapq_lines_t *lines, const sapq_seeding_t *seeding, const sapq_text_t *text,
                           const uint64_t *anchors, uint64_t count, const void *table, uint64_t row_bytes,
                           sapq_home_t *homes) {
    count = sapq_lesser(count, AT_ONCE);
    for (uint64_t at = 0; at < count; at++) {
        homes[at] = sapq_home_of(lines, seeding, text->words, anchors[at]);
        sapq_prefetch((const char *)table + homes[at].line * row_bytes);
    }
    return count;
}

sapq_status_t sapq_lines_build(sapq_lines_t *lines, const sapq_seeding_t *seeding, const sapq_text_t *text,
                               sapq_findings_t *findings, sapq_account_t *account, sapq_account_t *scratch) {
    uint64_t *anchors = findings->anchors;
    const uint64_t count = findings->anchor_count;
    lines->width = sapq_bit_width(text->length);
    lines->room = (uint32_t)sapq_lesser(SAPQ_MOST_CANDIDATES, 8 * SAPQ_LINE_PAYLOAD / (lines->width + 8));
    lines->count = count / (lines->room - 1) + 1;
    lines->lines = sapq_alloc(account, lines->count, sizeof *lines->lines);
    class_sizes_t *sizes = sapq_alloc(scratch, lines->count, sizeof *sizes);
    if (!lines->lines || !sizes) return SAPQ_ERR_MEMORY;
    sapq_home_t homes[AT_ONCE];
    for (uint64_t done = 0; done < count; done += AT_ONCE) {
        const uint64_t found =
            find_homes(lines, seeding, text, anchors + done, count - done, sizes, sizeof *sizes, homes);
        for (uint64_t at = 0; at < found; at++) {
            uint8_t *size = &sizes[homes[at].line][homes[at].print / SAPQ_PRINTS_A_CLASS];
            *size = (uint8_t)(*size + (*size < UINT8_MAX));
        }
    }
    for (uint64_t line = 0; line < lines->count; line++)
        lines->lines[line].spilled = choose_spilled(sizes[line], lines->room);
    sapq_free(sizes);
    findings->anchor_count = 0;
    for (uint64_t done = 0; done < count; done += AT_ONCE) {
        const uint64_t found = find_homes(lines, seeding, text, anchors + done, count - done, lines->lines,
                                          sizeof *lines->lines, homes);
        for (uint64_t at = 0; at < found; at++) {
            if (sapq_has_spilled(lines, homes[at])) {
                anchors[findings->anchor_count++] = anchors[done + at];
            } else {
                add_to_line(lines, homes[at], anchors[done + at]);
            }
        }
    }
    return SAPQ_OK;
}
