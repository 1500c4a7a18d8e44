#include "query/line.h"

#include "base/plugins.h"
#include "input/fields.h"

/* The names of each query's fields. The strings come first. */
static const struct form {
    uint32_t strings;
    const char *fields[4];
} forms[SAPQ_QUERY_END] = {
    {0, {"I"}},           {0, {"J"}},
    {1, {"P"}},           {1, {"P"}},
    {2, {"P1", "P2"}},    {2, {"P1", "P2"}},
    {2, {"P1", "P2"}},    {1, {"X", "R"}},
    {0, {"I", "LEN"}},    {1, {"X", "I"}},
    {1, {"X", "B", "E"}}, {1, {"X", "B", "E"}},
    {1, {"X", "B", "E"}}, [SAPQ_COUNT] = {1, {"P"}},
    {1, {"P"}},           {0, {"J", "LEN"}},
};

void query_line_free(query_line_t *question) {
    free(question->strings[0].items);
    free(question->strings[1].items);
}

sapq_status_t parse_query_line(const bytes_t *line, sapq_kind_t kind, query_line_t *question,
                               sapq_error_t *error) {
    *question = (query_line_t){0};
    fields_t fields = fields_of(line);
    AUTO_BYTES field = {0};
    SAPQ_TRY(read_string_field(&fields, "the query", false, &field, error));
    if (strlen(field.data) != field.length)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the query's name has a zero byte");
    SAPQ_TRY(parse_query(field.data, kind, &question->query, error));
    const struct form *form = &forms[question->query];
    for (uint32_t at = 0; form->fields[at]; at++) {
        if (at >= form->strings) {
            SAPQ_TRY(
                read_number_field(&fields, form->fields[at], &question->numbers[at - form->strings], error));
            continue;
        }
        SAPQ_TRY(read_string_field(&fields, form->fields[at], true, &field, error));
        question->strings[at] = symbols_of(field.data, field.length);
    }
    if (fields.oddly_quoted) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, ODD_QUOTES);
    return expect_no_field(&fields, error);
}

void append_symbols(bytes_t *out, symbols_t string, bool has_tokens) {
    for (uint64_t place = 0; has_tokens && place < string.length; place++)
        bytes_printf(out, "%s%u", place > 0 ? "," : "", string.items[place]);
    if (!has_tokens || string.length == 0) append_string_field(out, string.items, string.length);
}

void append_query_line(bytes_t *out, const query_line_t *question, bool has_tokens) {
    const struct form *form = &forms[question->query];
    bytes_printf(out, "%s", sapq_query_name(question->query));
    for (uint32_t at = 0; form->fields[at]; at++) {
        bytes_append(out, " ", 1);
        if (at < form->strings) {
            append_symbols(out, question->strings[at], has_tokens);
        } else {
            bytes_printf(out, "%" PRIu64, question->numbers[at - form->strings]);
        }
    }
}
