#include "input/fields.h"

bool has_field(fields_t *fields) {
    while (fields->next < fields->end && is_blank(*fields->next))
        fields->next++;
    return fields->next < fields->end;
}

bool is_oddly_quoted(const char *string, uint64_t length) {
    /* The last four are the curly ones of Windows-1252. */
    static const char *const quotes[] = {"\"", "'", "`", "‘",    "’",    "“",    "”",
                                         "„",  "«", "»", "\x91", "\x92", "\x93", "\x94"};
    size_t opening = 0, closing = 0;
    for (size_t at = 0; at < G_N_ELEMENTS(quotes); at++) {
        const size_t size = strlen(quotes[at]);
        if (size <= length && memcmp(string, quotes[at], size) == 0) opening = size;
        if (size <= length && memcmp(string + length - size, quotes[at], size) == 0) closing = size;
    }
    return opening > 0 && closing > 0 && opening + closing <= length;
}

/* Reads what follows a backslash. */
static sapq_status_t read_escape(fields_t *fields, char *symbol, sapq_error_t *error) {
    static const char names[] = "\\\"tn", meanings[] = "\\\"\t\n";
    const char *at = fields->next, *name = at < fields->end && *at ? strchr(names, *at) : NULL;
    if (name) {
        *symbol = meanings[name - names];
        fields->next++;
    } else if (fields->end - at >= 3 && *at == 'x' && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2])) {
        *symbol = (char)(16 * g_ascii_xdigit_value(at[1]) + g_ascii_xdigit_value(at[2]));
        fields->next += 3;
    } else {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "a backslash must begin one of \\\\ \\\" \\t \\n \\xHH");
    }
    return SAPQ_OK;
}

sapq_status_t read_string_field(fields_t *fields, const char *what, bool always_escaped, bytes_t *string,
                                sapq_error_t *error) {
    string->length = 0;
    bytes_append(string, "", 0);
    if (!has_field(fields)) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is missing", what);
    const bool quoted = *fields->next == '"';
    const char *start = fields->next;
    fields->next += quoted;
    while (fields->next < fields->end && (quoted ? *fields->next != '"' : !is_blank(*fields->next))) {
        char symbol = *fields->next++;
        if (symbol == '\\' && (quoted || always_escaped)) SAPQ_TRY(read_escape(fields, &symbol, error));
        bytes_append(string, &symbol, 1);
    }
    if (!quoted) {
        fields->oddly_quoted =
            fields->oddly_quoted || is_oddly_quoted(start, (uint64_t)(fields->next - start));
        return SAPQ_OK;
    }
    if (fields->next == fields->end)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s has no closing quote", what);
    if (++fields->next == fields->end || is_blank(*fields->next)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "a blank must follow the closing quote of %s", what);
}

sapq_status_t read_number_field(fields_t *fields, const char *what, uint64_t *number, sapq_error_t *error) {
    AUTO_BYTES digits = {0};
    SAPQ_TRY(read_string_field(fields, what, false, &digits, error));
    if (strlen(digits.data) != digits.length)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s has a zero byte", what);
    return sapq_size_parse(digits.data, what, 0, UINT64_MAX, number, error);
}

sapq_status_t expect_no_field(fields_t *fields, sapq_error_t *error) {
    if (!has_field(fields)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "too many fields, from '%.*s'; a string with a blank needs straight double quotes",
                     (int)lesser(40, (uint64_t)(fields->end - fields->next)), fields->next);
}

void append_string_field(bytes_t *out, const uint16_t *symbols, uint64_t length) {
    bytes_append(out, "\"", 1);
    for (uint64_t at = 0; at < length; at++) {
        const bool plain = symbols[at] > ' ' && symbols[at] < 0x7f && !strchr("\\\"'", symbols[at]);
        bytes_printf(out, plain ? "%c" : "\\x%02x", symbols[at]);
    }
    bytes_append(out, "\"", 1);
}
