#include "locate/strands.h"

#include <ctype.h>

static uint32_t code_in(const sapq_text_t *text, uint32_t symbol) {
    const uint32_t code = sapq_text_code(text, symbol);
    return code < text->sigma && sapq_text_symbol(text, code) == symbol ? code : SAPQ_MAX_SIGMA;
}

/* By IUPAC's codes, and with X for a masked base. It keeps the case, and is 0 where there is none. */
static uint8_t complement(uint8_t letter, bool is_rna) {
    const char *letters = is_rna ? "ACGURYKMBVDHSWNX" : "ACGTRYKMBVDHSWNX",
               *opposites = is_rna ? "UGCAYRMKVBHDSWNX" : "TGCAYRMKVBHDSWNX",
               *found = letter ? strchr(letters, upper(letter)) : NULL;
    if (!found) return 0;
    return (uint8_t)(opposites[found - letters] + (letter - upper(letter)));
}

static bool has_letter(const sapq_text_t *text, uint8_t capital) {
    return code_in(text, capital) != SAPQ_MAX_SIGMA ||
           code_in(text, (uint32_t)tolower(capital)) != SAPQ_MAX_SIGMA;
}

/* What is no letter, such as a separator, may stand among them. */
static sapq_status_t check_nucleotides(const sapq_text_t *text, const data_t *form, sapq_error_t *error) {
    bool has_bases = text->length == 0;
    for (uint8_t capital = 'A'; capital <= 'Z' && !form->has_tokens; capital++) {
        if (!has_letter(text, capital)) continue;
        has_bases = true;
        if (capital != 'U' && !complement(capital, false))
            return SAPQ_FAIL(
                error, SAPQ_ERR_ARGUMENT,
                "--both-strands is for nucleotides, and the text has '%c', which has no complement", capital);
    }
    return has_bases ? SAPQ_OK
                     : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                                 "--both-strands is for nucleotides, and the text has none");
}

sapq_status_t make_read_coder(const sapq_text_t *text, const data_t *form, bool both_strands,
                              read_coder_t *coder, sapq_error_t *error) {
    if (both_strands) SAPQ_TRY(check_nucleotides(text, form, error));
    const bool is_rna = has_letter(text, 'U') && !has_letter(text, 'T');
    coder->bits = text->bits;
    coder->strands = both_strands ? STRANDS : 1;
    for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
        const uint8_t letter = form->folded ? upper((uint8_t)byte) : (uint8_t)byte,
                      opposite = complement(letter, is_rna);
        coder->codes[FORWARD][byte] = code_in(text, letter);
        coder->codes[REVERSE][byte] = opposite ? code_in(text, opposite) : SAPQ_MAX_SIGMA;
    }
    return SAPQ_OK;
}

bool code_read(const read_coder_t *coder, strand_t strand, const uint8_t *read, uint64_t length,
               uint64_t *words) {
    const uint32_t *codes = coder->codes[strand], bits = coder->bits;
    const uint64_t at_once = 64 / bits, step = strand == FORWARD ? 1 : UINT64_MAX;
    uint32_t all = 0;
    memset(words, 0, SAPQ_WORDS(length * bits) * sizeof *words);
    for (uint64_t done = 0, next = strand == FORWARD ? 0 : length - 1; done < length; done += at_once) {
        const uint64_t count = lesser(at_once, length - done);
        uint64_t piece = 0;
        for (uint64_t at = 0; at < count; at++, next += step) {
            all |= codes[read[next]];
            piece = piece << bits | codes[read[next]];
        }
        sapq_bits_put(words, done * bits, (uint32_t)count * bits, piece);
    }
    return all < SAPQ_MAX_SIGMA;
}
