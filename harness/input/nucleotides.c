#include "input/nucleotides.h"

#include <ctype.h>

bool has_symbol(const sapq_text_t *text, uint32_t symbol) {
    const uint32_t code = sapq_text_code(text, symbol);
    return code < text->sigma && sapq_text_symbol(text, code) == symbol;
}

bool has_letter(const sapq_text_t *text, char capital) {
    return has_symbol(text, (uint8_t)capital) || has_symbol(text, (uint32_t)tolower(capital));
}

static bool has_every_base(const sapq_text_t *text) {
    return has_letter(text, 'A') && has_letter(text, 'C') && has_letter(text, 'G') &&
           (has_letter(text, 'T') || has_letter(text, 'U'));
}

/* IUPAC's codes spell words and peptides too, so they count only beside all four bases. X is a masked base.
 * What is no letter, such as a separator, may stand among them. */
bool is_of_nucleotides(const sapq_text_t *text) {
    const char *allowed = has_every_base(text) ? "ACGTUNRYKMBVDHSWXacgtunrykmbvdhswx" : "ACGTUN";
    bool has_letters = false;
    for (uint32_t code = 0; code < text->sigma; code++) {
        const uint32_t symbol = sapq_text_symbol(text, code);
        if (symbol > UINT8_MAX || symbol == ' ') return false;
        if (!isalpha((int)symbol)) continue;
        if (!strchr(allowed, (int)symbol)) return false;
        has_letters = true;
    }
    return has_letters;
}
