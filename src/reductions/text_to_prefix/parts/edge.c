#include "reductions/text_to_prefix/parts/edge.h"

uint64_t sapq_edge_rank_at(const sapq_edge_t *edge, uint64_t position) {
    for (uint64_t at = 0; at < edge->count; at++) {
        if (edge->positions[at] == position) return edge->ranks[at];
    }
    return SAPQ_NONE;
}

uint64_t sapq_edge_below(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern) {
    if (!pattern) return edge->count;
    const sapq_span_t span = sapq_string_span(pattern, 0, text->bits);
    const uint64_t word = sapq_first_word(span);
    uint64_t begin = sapq_words_below(edge->first_words, edge->count, word), end = edge->count;
    while (begin < end && edge->first_words[begin] == word) {
        const uint64_t middle = (begin + end) / 2;
        if (sapq_span_below(sapq_suffix_span(text, edge->positions[middle]), span)) {
            begin = middle + 1;
        } else {
            end = middle;
        }
    }
    return begin;
}

uint64_t sapq_edge_past(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern,
                        uint64_t begin) {
    const sapq_span_t span = sapq_string_span(pattern, 0, text->bits);
    while (begin < edge->count && sapq_span_begins_with(sapq_suffix_span(text, edge->positions[begin]), span))
        begin++;
    return begin;
}
