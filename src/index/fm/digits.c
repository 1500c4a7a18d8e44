#include "index/fm/digits.h"

static uint64_t lines_for(bool marked, uint64_t length) {
    return length / sapq_line_digits(marked) + 1;
}

sapq_status_t sapq_digits_init(sapq_digits_t *digits, sapq_account_t *account, bool marked, uint64_t length) {
    const uint64_t lines = lines_for(marked, length);
    digits->lines = sapq_alloc(account, lines, SAPQ_LINE_BYTES);
    digits->sections = sapq_alloc(account, lines / SAPQ_SECTION_LINES + 1, sizeof *digits->sections);
    return digits->lines && digits->sections ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

void sapq_digits_count(const sapq_digits_t *digits, bool marked, uint64_t length) {
    uint64_t totals[SAPQ_DIGIT_COUNTS] = {0};
    for (uint64_t line = 0; line < lines_for(marked, length); line++) {
        if (line % SAPQ_SECTION_LINES == 0)
            memcpy(digits->sections[line / SAPQ_SECTION_LINES], totals, sizeof totals);
        const sapq_place_t last = sapq_place(digits, marked, (line + 1) * sapq_line_digits(marked) - 1);
        for (uint32_t digit = 0; digit < (marked ? SAPQ_DIGIT_COUNTS : SAPQ_MARK); digit++) {
            const uint16_t in_section = (uint16_t)(totals[digit] - last.section[digit]);
            memcpy(sapq_line_counts(last) + digit * sizeof in_section, &in_section, sizeof in_section);
            totals[digit] = digit == SAPQ_MARK ? sapq_mark_rank(last) + sapq_plane_bit(last, SAPQ_MARK_PLANE)
                                               : sapq_digit_rank(last, digit) + (sapq_digit(last) == digit);
        }
    }
}
