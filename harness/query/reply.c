#include "query/reply.h"

#include "query/ask.h"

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

static sapq_status_t explain(sapq_status_t status, const sapq_structure_t *structure, const data_t *data,
                             const query_line_t *question, sapq_error_t *error) {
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

/* Adds the symbols of an extract, whose codes are packed in `words`. */
static void add_stretch(bytes_t *reply, const sapq_text_t *text, const uint64_t *words, uint64_t length) {
    for (uint64_t at = 0; at < length; at++) {
        const uint32_t code = (uint32_t)sapq_bits_read(words, at * text->bits, text->bits);
        const uint16_t symbol = (uint16_t)sapq_text_symbol(text, code);
        bytes_append(reply, &symbol, sizeof symbol);
    }
}

static sapq_status_t ask_line(const sapq_structure_t *structure, const data_t *data, const query_line_t *line,
                              answers_t *answers) {
    questions_t question = {
        .query = line->query, .count = 1, .firsts = &line->numbers[0], .seconds = &line->numbers[1]};
    if (data->kind == SAPQ_PREFIX_STRUCTURE) {
        const sapq_word_t prefix = encode_prefix(data, line->strings[0]);
        /* The library takes that length in 32 bits, and one past them must stay too long. */
        const uint64_t length = lesser(line->numbers[1], UINT32_MAX);
        if (line->query == SAPQ_PREFIX_SPECIAL_RANK) question.seconds = &length;
        question.words = &prefix;
        return ask_one(structure, &question, 0, answers, 0);
    }
    if (!takes_pattern(line->query) && !takes_range(line->query))
        return ask_one(structure, &question, 0, answers, 0);

    const sapq_pattern_t low = packed_for(structure, line->strings[0]);
    const sapq_pattern_t high = packed_for(structure, line->strings[1]);
    question.lows = &low;
    question.highs = &high;
    const sapq_status_t status = ask_one(structure, &question, 0, answers, 0);
    free((void *)low.string.words);
    free((void *)high.string.words);
    return status;
}

sapq_status_t reply_to(const sapq_structure_t *structure, const data_t *data, const query_line_t *question,
                       bytes_t *reply, sapq_error_t *error) {
    reply->length = 0;
    bytes_append(reply, "", 0);

    const sapq_text_t text = sapq_structure_text(structure);
    const uint64_t extracted =
        question->query == SAPQ_EXTRACT ? lesser(question->numbers[1], text.length) : 0;
    g_autofree uint64_t *stretch = allocate(SAPQ_WORDS(extracted * text.bits), sizeof *stretch);
    uint64_t first = SAPQ_NONE;
    uint64_t second = SAPQ_NONE;
    answers_t answers = {
        .firsts = &first, .seconds = &second, .stretch = stretch, .visit = collect, .user = reply};
    const sapq_status_t status = ask_line(structure, data, question, &answers);
    if (status != SAPQ_OK) return explain(status, structure, data, question, error);

    add_stretch(reply, &text, stretch, extracted);
    if (visits_items(question->query)) sort_reply(reply);
    if (first != SAPQ_NONE) add_to_reply(reply, first);
    if (second != SAPQ_NONE) add_to_reply(reply, second);
    return SAPQ_OK;
}
