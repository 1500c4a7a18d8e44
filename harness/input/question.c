#include "input/question.h"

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

void question_free(question_t *question) {
    free(question->strings[0].items);
    free(question->strings[1].items);
}

sapq_status_t parse_question(const bytes_t *line, sapq_kind_t kind, question_t *question,
                             sapq_error_t *error) {
    *question = (question_t){0};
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
        question->strings[at] = (symbols_t){allocate(field.length, sizeof(uint16_t)), field.length};
        for (uint64_t place = 0; place < field.length; place++)
            question->strings[at].items[place] = (uint8_t)field.data[place];
    }
    if (fields.oddly_quoted) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, ODD_QUOTES);
    return expect_no_field(&fields, error);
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

static void append_symbols(bytes_t *out, symbols_t string, bool has_tokens) {
    for (uint64_t place = 0; has_tokens && place < string.length; place++)
        bytes_printf(out, "%s%u", place > 0 ? "," : "", string.items[place]);
    if (!has_tokens || string.length == 0) append_string_field(out, string.items, string.length);
}

void append_question(bytes_t *out, const question_t *question, bool has_tokens) {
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

void add_to_reply(bytes_t *reply, uint64_t number) {
    bytes_append(reply, &number, sizeof number);
}

/* In quotes only if it would not be read back without, or would pass for the reply to a bad line. */
static void append_stretch(bytes_t *out, symbols_t stretch, bool has_tokens) {
    static const uint16_t failed[] = {'e', 'r', 'r', 'o', 'r'};
    bool is_bare =
        !has_tokens && stretch.length > 0 &&
        (stretch.length != G_N_ELEMENTS(failed) || memcmp(stretch.items, failed, sizeof failed) != 0);
    for (uint64_t at = 0; is_bare && at < stretch.length; at++)
        is_bare = stretch.items[at] > ' ' && stretch.items[at] < 0x7f && !strchr("\"\\", stretch.items[at]);
    for (uint64_t at = 0; is_bare && at < stretch.length; at++)
        bytes_append(out, &(uint8_t){(uint8_t)stretch.items[at]}, 1);
    if (!is_bare) append_symbols(out, stretch, has_tokens);
}

void append_reply(bytes_t *out, sapq_query_t query, const bytes_t *reply, bool has_tokens) {
    const uint64_t *numbers = (const uint64_t *)reply->data, count = reply->length / sizeof *numbers;
    if (query == SAPQ_EXTRACT) {
        append_stretch(out, (symbols_t){(uint16_t *)reply->data, reply->length / sizeof(uint16_t)},
                       has_tokens);
    } else if (count == 0) {
        bytes_printf(out, "%s", visits_items(query) ? "" : "none");
    } else if (query == SAPQ_EMPTY || query == SAPQ_PREFIX_EMPTY) {
        bytes_printf(out, "%s", numbers[0] ? "true" : "false");
    } else {
        for (uint64_t at = 0; at < count; at++)
            bytes_printf(out, "%s%" PRIu64, at > 0 ? " " : "", numbers[at]);
    }
}

static bool collect(void *reply, uint64_t position) {
    add_to_reply(reply, position);
    return true;
}

static int compare_numbers(const void *left, const void *right) {
    const uint64_t first = *(const uint64_t *)left, second = *(const uint64_t *)right;
    return (first > second) - (first < second);
}

void sort_reply(bytes_t *reply) {
    qsort(reply->data, reply->length / sizeof(uint64_t), sizeof(uint64_t), compare_numbers);
}

/* What a query writes, besides a report's items. */
typedef struct outputs {
    uint64_t first, second;
    bool empty;
} outputs_t;

static sapq_status_t ask_extract(const sapq_structure_t *index, uint64_t position, uint64_t length,
                                 bytes_t *reply) {
    const sapq_text_t text = sapq_structure_text(index);
    g_autofree uint64_t *words = allocate(SAPQ_WORDS(lesser(length, text.length) * text.bits), sizeof *words);
    SAPQ_TRY(sapq_extract(index, position, length, words));
    for (uint64_t at = 0; at < length; at++) {
        const uint16_t symbol =
            (uint16_t)sapq_text_symbol(&text, (uint32_t)sapq_bits_read(words, at * text.bits, text.bits));
        bytes_append(reply, &symbol, sizeof symbol);
    }
    return SAPQ_OK;
}

static sapq_status_t ask_text(const sapq_structure_t *index, const question_t *question, bytes_t *reply,
                              outputs_t *out) {
    if (question->query == SAPQ_SA) return sapq_sa(index, question->numbers[0], &out->first);
    if (question->query == SAPQ_ISA) return sapq_isa(index, question->numbers[0], &out->first);
    if (question->query == SAPQ_EXTRACT)
        return ask_extract(index, question->numbers[0], question->numbers[1], reply);
    g_autofree uint64_t *low_words =
        allocate(SAPQ_PATTERN_WORDS(question->strings[0].length), sizeof *low_words);
    g_autofree uint64_t *high_words =
        allocate(SAPQ_PATTERN_WORDS(question->strings[1].length), sizeof *high_words);
    sapq_pattern_t low, high;
    SAPQ_TRY(sapq_pattern_from_symbols(index, question->strings[0].items, question->strings[0].length,
                                       low_words, &low));
    SAPQ_TRY(sapq_pattern_from_symbols(index, question->strings[1].items, question->strings[1].length,
                                       high_words, &high));
    switch (question->query) {
        case SAPQ_RANK:
            return sapq_rank(index, &low, &out->first);
        case SAPQ_INTERVAL:
            return sapq_interval(index, &low, &out->first, &out->second);
        case SAPQ_COUNT:
            return sapq_count(index, &low, &out->first);
        case SAPQ_LOCATE:
            return sapq_locate(index, &low, collect, reply);
        case SAPQ_REPORT:
            return sapq_report(index, &low, &high, collect, reply);
        case SAPQ_EMPTY:
            return sapq_empty(index, &low, &high, &out->empty);
        default:
            return sapq_min(index, &low, &high, &out->first);
    }
}

/* A prefix with a symbol that the strings lack matches nothing, just as one that is too long. */
static sapq_word_t encode_prefix(const data_t *data, symbols_t string) {
    const sapq_word_t unmatched = {0, data->strings.length + 1};
    sapq_word_t word = {0, (uint32_t)string.length};
    if (string.length > data->strings.length) return unmatched;
    for (uint64_t at = 0; at < string.length; at++) {
        const uint32_t code = sapq_text_code(data->text, string.items[at]);
        if (code == data->text->sigma || sapq_text_symbol(data->text, code) != string.items[at])
            return unmatched;
        word.code = word.code << data->strings.bits | code;
    }
    return word;
}

static sapq_status_t ask_prefix(const sapq_structure_t *structure, const data_t *data,
                                const question_t *question, bytes_t *reply, outputs_t *out) {
    const sapq_word_t prefix = encode_prefix(data, question->strings[0]);
    const uint64_t first = question->numbers[0], second = question->numbers[1];
    switch (question->query) {
        case SAPQ_PREFIX_SELECT:
            return sapq_prefix_select(structure, prefix, first, &out->first);
        case SAPQ_PREFIX_SPECIAL_RANK:
            return sapq_prefix_special_rank(structure, first, (uint32_t)lesser(second, UINT32_MAX),
                                            &out->first);
        case SAPQ_PREFIX_RANK:
            return sapq_prefix_rank(structure, prefix, first, &out->first);
        case SAPQ_PREFIX_REPORT:
            return sapq_prefix_report(structure, prefix, first, second, collect, reply);
        case SAPQ_PREFIX_EMPTY:
            return sapq_prefix_empty(structure, prefix, first, second, &out->empty);
        default:
            return sapq_prefix_min(structure, prefix, first, second, &out->first);
    }
}

static sapq_status_t explain(sapq_status_t status, const sapq_structure_t *structure, const data_t *data,
                             const question_t *question, sapq_error_t *error) {
    const sapq_query_t query = question->query;
    if (status == SAPQ_ERR_UNSUPPORTED && (sapq_structure_queries(structure) & SAPQ_SET(query)) &&
        takes_pattern(query) && question->strings[0].length < sapq_shortest_pattern(structure))
        return SAPQ_FAIL(error, status,
                         "the pattern has %" PRIu64 " symbols, and this index " TAKES_LONG_PATTERNS,
                         question->strings[0].length, sapq_shortest_pattern(structure));
    if (status == SAPQ_ERR_UNSUPPORTED)
        return SAPQ_FAIL(error, status, "this structure does not answer %s", sapq_query_name(query));
    if (status != SAPQ_ERR_RANGE) return SAPQ_FAIL(error, status, "%s", sapq_status_name(status));
    if (data->kind == SAPQ_TEXT_INDEX)
        return SAPQ_FAIL(error, status, "out of range: the text has %" PRIu64 " symbols",
                         sapq_structure_text(structure).length);
    return SAPQ_FAIL(error, status, "out of range: there are %" PRIu64 " strings of length %" PRIu32,
                     data->strings.count, data->strings.length);
}

sapq_status_t ask(const sapq_structure_t *structure, const data_t *data, const question_t *question,
                  bytes_t *reply, sapq_error_t *error) {
    const sapq_query_t query = question->query;
    outputs_t out = {SAPQ_NONE, SAPQ_NONE, false};
    reply->length = 0;
    bytes_append(reply, "", 0);
    const sapq_status_t status = data->kind == SAPQ_TEXT_INDEX
                                     ? ask_text(structure, question, reply, &out)
                                     : ask_prefix(structure, data, question, reply, &out);
    if (status != SAPQ_OK) return explain(status, structure, data, question, error);
    if (visits_items(query)) sort_reply(reply);
    if (query == SAPQ_EMPTY || query == SAPQ_PREFIX_EMPTY) add_to_reply(reply, out.empty);
    if (out.first != SAPQ_NONE) add_to_reply(reply, out.first);
    if (out.second != SAPQ_NONE) add_to_reply(reply, out.second);
    return SAPQ_OK;
}
