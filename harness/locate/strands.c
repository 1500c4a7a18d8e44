#include "locate/strands.h"

#include <ctype.h>

#include "input/nucleotides.h"

static uint32_t code_in(const sapq_text_t *text, int symbol) {
    return has_symbol(text, (uint32_t)symbol) ? sapq_text_code(text, (uint32_t)symbol) : NOT_IN_TEXT;
}

/* A raw text may have both cases, and then tells them apart. */
static uint32_t code_of_base(const sapq_text_t *text, char capital, bool is_small) {
    const int base = capital == 'T' && has_letter(text, 'U') ? 'U' : capital;
    const uint32_t in_own_case = code_in(text, is_small ? tolower(base) : base);
    return in_own_case != NOT_IN_TEXT ? in_own_case : code_in(text, is_small ? base : tolower(base));
}

static void code_nucleotide(const sapq_text_t *text, int byte, read_coder_t *coder) {
    static const char spellings[] = "ACGTU", bases[] = "ACGTT", complements[] = "TGCAA";
    const char *spelling = byte != 0 ? strchr(spellings, toupper(byte)) : NULL;
    coder->codes[FORWARD][byte] = coder->codes[REVERSE][byte] = NO_BASE;
    if (!spelling) return;
    coder->codes[FORWARD][byte] = code_of_base(text, bases[spelling - spellings], islower(byte));
    coder->codes[REVERSE][byte] = code_of_base(text, complements[spelling - spellings], islower(byte));
}

sapq_status_t make_read_coder(const sapq_text_t *text, const data_t *form, bool both_strands,
                              read_coder_t *coder, sapq_error_t *error) {
    if (both_strands && !form->has_nucleotides)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--both-strands is for nucleotides, and the text has other symbols, which have no "
                         "complement");
    if (form->has_nucleotides && has_letter(text, 'T') && has_letter(text, 'U'))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the text has both T and U, so a read would miss one of them: index it again from "
                         "FASTA, which reads them as one base");

    coder->bits = text->bits;
    coder->strands = both_strands ? STRANDS : 1;
    for (int byte = 0; byte <= UINT8_MAX; byte++) {
        if (form->has_nucleotides) {
            code_nucleotide(text, byte, coder);
        } else {
            coder->codes[FORWARD][byte] = code_in(text, form->folded ? toupper(byte) : byte);
        }
    }
    return SAPQ_OK;
}

uint32_t code_read(const read_coder_t *coder, strand_t strand, const uint8_t *read, uint64_t length,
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
    return all & (NOT_IN_TEXT | NO_BASE);
}
