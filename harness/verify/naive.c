/* The definitions of the queries, as directly as C can say them. */
#include "verify/input.h"

int compare_symbols(symbols_t left, symbols_t right) {
    /* Equal stretches are most of the work, and memcmp passes them fastest. */
    enum { STRETCH = 32 };
    const uint64_t length = lesser(left.length, right.length);
    uint64_t at = 0;
    while (at + STRETCH <= length && left.items[at] == right.items[at] &&
           memcmp(left.items + at, right.items + at, STRETCH * sizeof *left.items) == 0)
        at += STRETCH;
    for (; at < length; at++) {
        if (left.items[at] != right.items[at]) return left.items[at] < right.items[at] ? -1 : 1;
    }
    return (left.length > right.length) - (left.length < right.length);
}

/* Most comparisons end at the first symbol, and a call would cost more than that. */
static inline int compared(symbols_t left, symbols_t right) {
    if (left.length > 0 && right.length > 0 && left.items[0] != right.items[0])
        return left.items[0] < right.items[0] ? -1 : 1;
    return compare_symbols(left, right);
}

static inline symbols_t suffix(const input_t *input, uint64_t position) {
    return (symbols_t){input->symbols + position, input->count - position};
}

static inline bool begins_with(symbols_t string, symbols_t prefix) {
    return prefix.length <= string.length && compared((symbols_t){string.items, prefix.length}, prefix) == 0;
}

static int compare_suffixes(const void *left, const void *right, void *input) {
    return compared(suffix(input, *(const uint64_t *)left), suffix(input, *(const uint64_t *)right));
}

uint64_t *naive_suffix_array(const input_t *input) {
    uint64_t *order = allocate(input->count, sizeof *order);
    for (uint64_t position = 0; position < input->count; position++)
        order[position] = position;
    if (input->kind == SAPQ_TEXT_INDEX)
        qsort_r(order, input->count, sizeof *order, compare_suffixes, (void *)input);
    return order;
}

static void reply_to_ranking(const input_t *input, const query_line_t *question, bytes_t *reply) {
    const symbols_t pattern = question->strings[0];
    uint64_t below = 0, prefixed = 0;
    for (uint64_t position = 0; position < input->count; position++) {
        below += compared(suffix(input, position), pattern) < 0;
        prefixed += question->query == SAPQ_INTERVAL && begins_with(suffix(input, position), pattern);
    }
    add_to_reply(reply, below);
    if (question->query == SAPQ_INTERVAL) add_to_reply(reply, below + prefixed);
}

static inline symbols_t string_at(const input_t *input, uint64_t index) {
    return (symbols_t){input->symbols + index * input->length, input->length};
}

/* Whether the question counts suffix or string number `item`. */
static inline bool is_member(const input_t *input, const query_line_t *question, uint64_t item) {
    const uint64_t first = question->numbers[0], second = question->numbers[1];
    if (takes_pattern(question->query)) return begins_with(suffix(input, item), question->strings[0]);
    if (input->kind == SAPQ_TEXT_INDEX)
        return compared(question->strings[0], suffix(input, item)) <= 0 &&
               compared(suffix(input, item), question->strings[1]) < 0;
    if (question->query == SAPQ_PREFIX_SPECIAL_RANK)
        return item < first &&
               begins_with(string_at(input, item), (symbols_t){string_at(input, first).items, second});
    const bool is_in_range =
        question->query == SAPQ_PREFIX_SELECT ||
        (question->query == SAPQ_PREFIX_RANK ? item < first : first <= item && item < second);
    return is_in_range && begins_with(string_at(input, item), question->strings[0]);
}

static void reply_from_members(const input_t *input, const query_line_t *question, bytes_t *reply) {
    const sapq_query_t query = question->query;
    uint64_t count = 0, least = SAPQ_NONE;
    for (uint64_t item = 0; item < input->count; item++) {
        if (!is_member(input, question, item)) continue;
        if (visits_items(query) || (query == SAPQ_PREFIX_SELECT && count == question->numbers[0]))
            add_to_reply(reply, item);
        if (least == SAPQ_NONE || (query == SAPQ_PREFIX_MIN && input->values[item] < input->values[least]))
            least = item;
        count++;
    }
    if (query == SAPQ_COUNT || query == SAPQ_PREFIX_RANK || query == SAPQ_PREFIX_SPECIAL_RANK)
        add_to_reply(reply, count);
    if (query == SAPQ_EMPTY || query == SAPQ_PREFIX_EMPTY) add_to_reply(reply, count == 0);
    if ((query == SAPQ_MIN || query == SAPQ_PREFIX_MIN) && count > 0) add_to_reply(reply, least);
}

__attribute__((flatten)) void naive_reply(const input_t *input, const uint64_t *order,
                                          const query_line_t *question, bytes_t *reply) {
    reply->length = 0;
    bytes_append(reply, "", 0);
    if (question->query == SAPQ_SA) {
        add_to_reply(reply, order[question->numbers[0]]);
    } else if (question->query == SAPQ_ISA) {
        for (uint64_t rank = 0; rank < input->count; rank++) {
            if (order[rank] == question->numbers[0]) add_to_reply(reply, rank);
        }
    } else if (question->query == SAPQ_EXTRACT) {
        bytes_append(reply, input->symbols + question->numbers[0],
                     question->numbers[1] * sizeof *input->symbols);
    } else if (question->query <= SAPQ_INTERVAL) {
        reply_to_ranking(input, question, reply);
    } else {
        reply_from_members(input, question, reply);
    }
}
