#include "input/word_list.h"

#include "input/fields.h"
#include "input/lines.h"

typedef struct list {
    bytes_t symbols, values, string;
    uint64_t count, length, limit;
    bool seen[256];
    uint32_t sigma;
    uint64_t in_columns, oddly_quoted; /* strings that look so */
    bool past_ascii;
} list_t;

static void list_free(list_t *list) {
    bytes_free(&list->symbols);
    bytes_free(&list->values);
    bytes_free(&list->string);
}

#define COLUMNS "a blank, and not a comma, a semicolon or a bar, parts a string from its value"

/* Whether it ends as a line of CSV would, with a delimiter and a number. */
static bool looks_like_columns(const bytes_t *string) {
    uint64_t end = string->length;
    while (end > 0 && string->data[end - 1] >= '0' && string->data[end - 1] <= '9')
        end--;
    return end > 1 && end < string->length && strspn(string->data + end - 1, ",;|") > 0;
}

static sapq_status_t unequal_length(const list_t *list, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "this string has length %" PRIu64 " and the first has %" PRIu64
                     ": all must be of one length%s%s",
                     list->string.length, list->length,
                     list->past_ascii ? ", counted in bytes, and a letter past ASCII takes several" : "",
                     list->in_columns > 0 ? ". It looks like columns: " COLUMNS : "");
}

static sapq_status_t add_line(list_t *list, const bytes_t *line, sapq_error_t *error) {
    fields_t fields = fields_of(line);
    if (!has_field(&fields)) return SAPQ_OK;
    uint64_t value = 0;
    const bool is_quoted = *fields.next == '"';
    SAPQ_TRY(read_string_field(&fields, "the string", false, &list->string, error));
    list->in_columns += !is_quoted && !has_field(&fields) && looks_like_columns(&list->string);
    list->oddly_quoted += fields.oddly_quoted;
    for (uint64_t at = 0; at < list->string.length; at++)
        list->past_ascii = list->past_ascii || (uint8_t)list->string.data[at] >= 0x80;
    if (has_field(&fields)) SAPQ_TRY(read_number_field(&fields, "the value", &value, error));
    SAPQ_TRY(expect_no_field(&fields, error));
    if (list->count == 0) list->length = list->string.length;
    if (list->string.length != list->length) return unequal_length(list, error);
    for (uint64_t at = 0; at < list->length; at++) {
        list->sigma += !list->seen[(uint8_t)list->string.data[at]];
        list->seen[(uint8_t)list->string.data[at]] = true;
    }
    if (list->length > 64 / sapq_symbol_bits(list->sigma)) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "strings of %" PRIu64 " symbols do not fit a 64-bit word: over %" PRIu32
                         " letters the longest that work have %" PRIu32,
                         list->length, list->sigma, 64 / sapq_symbol_bits(list->sigma));
    }
    const uint64_t most = lesser(SAPQ_MAX_STRINGS, list->limit / (list->length + sizeof value));
    if (++list->count > most)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "too many strings: the most that work here is %" PRIu64,
                         most);
    bytes_append(&list->symbols, list->string.data, list->length);
    bytes_append(&list->values, &value, sizeof value);
    return SAPQ_OK;
}

/* Any bytes may make a string, so only a habit of the whole list counts. One line may be a heading. */
static sapq_status_t check_habits(const list_t *list, sapq_error_t *error) {
    if (list->in_columns > 0 && list->in_columns + 1 >= list->count)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "it looks like columns: " COLUMNS ". --format raw takes each line as one string");
    if (list->count > 0 && list->oddly_quoted == list->count)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, ODD_QUOTES);
    return SAPQ_OK;
}

sapq_status_t read_word_list(source_t *source, word_list_request_t request, data_t *data,
                             sapq_error_t *error) {
    AUTO_LINES lines = {.source = source};
    __attribute__((cleanup(list_free))) list_t list = {.limit = request.limit};
    while (list.count < request.wanted) {
        bytes_t *line = NULL;
        SAPQ_TRY(next_line(&lines, &line, error));
        if (!line) break;
        SAPQ_TRY(at_line(&lines, add_line(&list, line, error), error));
    }
    if (!request.is_literal) SAPQ_TRY(at_place(check_habits(&list, error), error, "%s", source_name(source)));
    SAPQ_TRY(
        sapq_text_from_bytes((const uint8_t *)list.symbols.data, list.symbols.length, &data->text, error));
    data_set_strings(data, list.count, (uint32_t)list.length, (uint64_t *)list.values.data);
    list.values = (bytes_t){0};
    return SAPQ_OK;
}
