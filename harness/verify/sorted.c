/* The replies for a large text, by bisection in its suffix array. */
#include "bench/workload/reference.h"
#include "verify/input.h"

sapq_status_t input_from_data(const data_t *data, input_t *input, sapq_error_t *error) {
    const bool is_text = data->kind == SAPQ_TEXT_INDEX;
    if (data->text->length > REFERENCE_LIMIT)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "the input is too long to verify: the most is %" PRIu64
                         " symbols; --length takes a prefix",
                         REFERENCE_LIMIT);
    *input = input_create(data->kind, data_count(data), is_text ? 1 : data->strings.length);
    for (uint64_t at = 0; at < data->text->length; at++)
        input->symbols[at] = (uint16_t)sapq_text_symbol(data->text, sapq_text_at(data->text, at));
    if (!is_text && input->count > 0)
        memcpy(input->values, data->strings.values, input->count * sizeof *input->values);
    if (!is_text || input->count <= LARGE_INPUT) return SAPQ_OK;
    reference_t reference = {.text = data->text};
    SAPQ_TRY(reference_build(&reference, error));
    input->suffixes = allocate(2 * input->count, sizeof *input->suffixes);
    input->ranks = input->suffixes + input->count;
    for (uint32_t rank = 0; rank < input->count; rank++)
        input->ranks[input->suffixes[rank] = (uint32_t)reference.suffixes[rank]] = rank;
    reference_free(&reference);
    return SAPQ_OK;
}

/* The suffixes below `pattern`, with those that begin with it if `inclusive`. */
static uint64_t rank_of(const input_t *input, symbols_t pattern, bool inclusive) {
    uint64_t low = 0, high = input->count;
    while (low < high) {
        const uint64_t middle = (low + high) / 2, position = input->suffixes[middle];
        const symbols_t start = {input->symbols + position, lesser(pattern.length, input->count - position)};
        if (compare_symbols(start, pattern) < (int)inclusive) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool sorted_reply(const input_t *input, const query_line_t *question, bytes_t *reply) {
    const sapq_query_t query = question->query;
    reply->length = 0;
    bytes_append(reply, "", 0);
    if (query == SAPQ_SA || query == SAPQ_ISA) {
        add_to_reply(reply, (query == SAPQ_SA ? input->suffixes : input->ranks)[question->numbers[0]]);
        return true;
    }
    const uint64_t begin = rank_of(input, question->strings[0], false),
                   end = greater(begin,
                                 rank_of(input, question->strings[takes_range(query)], !takes_range(query)));
    if (visits_items(query) && end - begin > LARGE_INPUT) return false;
    if (query == SAPQ_RANK || query == SAPQ_INTERVAL) add_to_reply(reply, begin);
    if (query == SAPQ_INTERVAL) add_to_reply(reply, end);
    if (query == SAPQ_COUNT) add_to_reply(reply, end - begin);
    if (query == SAPQ_EMPTY) add_to_reply(reply, begin == end);
    uint64_t least = SAPQ_NONE;
    for (uint64_t rank = begin; query == SAPQ_MIN && rank < end; rank++)
        least = lesser(least, input->suffixes[rank]);
    if (least != SAPQ_NONE) add_to_reply(reply, least);
    for (uint64_t rank = begin; visits_items(query) && rank < end; rank++)
        add_to_reply(reply, input->suffixes[rank]);
    if (visits_items(query)) sort_reply(reply);
    return true;
}
