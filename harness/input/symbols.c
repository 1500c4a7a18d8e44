#include "input/symbols.h"

symbols_t symbols_of(const void *bytes, uint64_t length) {
    const symbols_t string = {allocate(length, sizeof(uint16_t)), length};
    for (uint64_t at = 0; at < length; at++)
        string.items[at] = ((const uint8_t *)bytes)[at];
    return string;
}

void symbols_free(symbols_t *string) {
    free(string->items);
}

static uint64_t skip_blanks(symbols_t string, uint64_t at) {
    while (at < string.length && is_blank((char)string.items[at]))
        at++;
    return at;
}

/* Each number takes the place of at least one digit. */
static sapq_status_t parse_tokens(symbols_t *string, sapq_error_t *error) {
    const symbols_t written = *string;
    string->length = 0;
    for (uint64_t at = 0; written.length > 0 && at <= written.length; at++) {
        const uint64_t first = at = skip_blanks(written, at);
        uint64_t number = 0;
        for (; at < written.length && written.items[at] >= '0' && written.items[at] <= '9'; at++)
            number = lesser(10 * number + written.items[at] - '0', UINT16_MAX + 1);
        const bool has_digits = at > first;
        at = skip_blanks(written, at);
        if (!has_digits || number > UINT16_MAX || (at < written.length && written.items[at] != ','))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "a pattern for u16 is numbers from 0 to 65535 between commas, as in 7,300,7, "
                             "and item %" PRIu64 " is none",
                             string->length + 1);
        string->items[string->length++] = (uint16_t)number;
    }
    return SAPQ_OK;
}

sapq_status_t spell_for(const data_t *data, symbols_t *string, sapq_error_t *error) {
    for (uint64_t at = 0; data->folded && at < string->length; at++)
        string->items[at] = upper((uint8_t)string->items[at]);
    for (uint64_t at = 0; data->reads_u_as_t && at < string->length; at++) {
        if (string->items[at] == 'U') string->items[at] = 'T';
    }
    return data->has_tokens ? parse_tokens(string, error) : SAPQ_OK;
}

sapq_pattern_t packed_for(const sapq_structure_t *index, symbols_t string) {
    uint64_t *words = allocate(SAPQ_PATTERN_WORDS(string.length), sizeof *words);
    /* An index that takes no patterns packs none, and refuses the query. */
    sapq_pattern_t pattern = {.string = {words, 0}};
    sapq_pattern_from_symbols(index, string.items, string.length, words, &pattern);
    return pattern;
}
