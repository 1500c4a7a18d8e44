#include "index/fm/digits.h"

static uint64_t lines_for(sapq_form_t form, uint64_t length) {
    return length / sapq_line_digits(form) + 1;
}

sapq_status_t sapq_digits_init(sapq_digits_t *digits, sapq_account_t *account, sapq_form_t form,
                               uint64_t length) {
    const uint64_t lines = lines_for(form, length);
    digits->lines = sapq_alloc(account, lines, SAPQ_LINE_BYTES);
    digits->sections = sapq_alloc(account, lines / sapq_section_lines(form) + 1, sizeof *digits->sections);
    return digits->lines && digits->sections ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

void sapq_digits_count(const sapq_digits_t *digits, sapq_form_t form, uint64_t length) {
    const uint32_t marks = sapq_digit_values(form);
    uint64_t totals[SAPQ_DIGIT_COUNTS] = {0};
    for (uint64_t line = 0; line < lines_for(form, length); line++) {
        if (line % sapq_section_lines(form) == 0)
            memcpy(digits->sections[line / sapq_section_lines(form)], totals, sizeof totals);

        const sapq_place_t last = sapq_place(digits, form, (line + 1) * sapq_line_digits(form) - 1);
        for (uint32_t digit = 0; digit < marks + sapq_has_marks(form); digit++) {
            const uint16_t in_section = (uint16_t)(totals[digit] - last.section[digit]);
            memcpy(sapq_line_counts(last) + digit * sizeof in_section, &in_section, sizeof in_section);
            totals[digit] = digit == marks ? sapq_mark_rank(last) + sapq_mark(last)
                                           : sapq_digit_rank(last, digit) + (sapq_digit(last) == digit);
        }
    }
}
