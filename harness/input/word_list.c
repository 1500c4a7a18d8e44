#include "input/word_list.h"

#include "input/fields.h"
#include "input/lines.h"

typedef struct list {
    bytes_t symbols, values, string;
    uint64_t count, length, limit;
    bool seen[256];
    uint32_t sigma;
} list_t;

static void list_free(list_t *list) {
    bytes_free(&list->symbols);
    bytes_free(&list->values);
    bytes_free(&list->string);
}

static sapq_status_t add_line(list_t *list, const bytes_t *line, sapq_error_t *error) {
    fields_t fields = fields_of(line);
    if (!has_field(&fields)) return SAPQ_OK;
    uint64_t value = 0;
    SAPQ_TRY(read_string_field(&fields, "the string", false, &list->string, error));
    if (has_field(&fields)) SAPQ_TRY(read_number_field(&fields, "the value", &value, error));
    SAPQ_TRY(expect_no_field(&fields, error));
    if (list->count == 0) list->length = list->string.length;
    if (list->string.length != list->length) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "this string has length %" PRIu64 " and the first has %" PRIu64
                         ": all must be of one length",
                         list->string.length, list->length);
    }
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

sapq_status_t read_word_list(source_t *source, uint64_t wanted, uint64_t limit, data_t *data,
                             sapq_error_t *error) {
    AUTO_LINES lines = {.source = source};
    __attribute__((cleanup(list_free))) list_t list = {.limit = limit};
    while (list.count < wanted) {
        bytes_t *line = NULL;
        SAPQ_TRY(next_line(&lines, &line, error));
        if (!line) break;
        SAPQ_TRY(at_line(&lines, add_line(&list, line, error), error));
    }
    SAPQ_TRY(
        sapq_text_from_bytes((const uint8_t *)list.symbols.data, list.symbols.length, &data->text, error));
    data_set_strings(data, list.count, (uint32_t)list.length, (uint64_t *)list.values.data);
    list.values = (bytes_t){0};
    return SAPQ_OK;
}
