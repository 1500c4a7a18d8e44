#include "reductions/text_to_prefix/parts/edge.h"

/* An edge suffix on its way into the list. */
typedef struct newcomer {
    uint64_t position;
    uint64_t row;    /* the keys below it */
    uint64_t within; /* the suffixes below it that have its key */
} newcomer_t;

static newcomer_t place(const sapq_scan_t *scan, const sapq_contexts_t *contexts,
                        const uint64_t *anchors_below, uint64_t position) {
    const uint64_t key = sapq_key_at(scan->sampler, scan->text->words, position);
    newcomer_t newcomer = {position, sapq_pairs_below(scan->keys, scan->key_count, key), 0};
    const bool has_key = position + scan->sampler->key_length <= scan->text->length;
    if (!has_key || newcomer.row == scan->key_count || scan->keys[newcomer.row].key != key) return newcomer;
    const sapq_word_t context = sapq_key_context(scan->sampler, key, sapq_offset_at(scan, position));
    const sapq_strings_t *strings = &contexts->strings;
    for (uint64_t index = contexts->low[newcomer.row]; index < anchors_below[position + context.length];
         index++) {
        newcomer.within +=
            sapq_strings_at(strings, index) >> ((strings->length - context.length) * strings->bits) ==
            context.code;
    }
    return newcomer;
}

static bool comes_before(const sapq_text_t *text, const newcomer_t *left, const newcomer_t *right) {
    if (left->row != right->row) return left->row < right->row;
    if (left->within != right->within) return left->within < right->within;
    return sapq_span_below(sapq_suffix_span(text, left->position), sapq_suffix_span(text, right->position));
}

static void insert(const sapq_text_t *text, newcomer_t *sorted, uint64_t count, newcomer_t newcomer) {
    for (; count > 0 && comes_before(text, &newcomer, &sorted[count - 1]); count--)
        sorted[count] = sorted[count - 1];
    sorted[count] = newcomer;
}

sapq_status_t sapq_edge_build(sapq_edge_t *edge, sapq_account_t *account, const sapq_scan_t *scan,
                              const sapq_contexts_t *contexts, const uint64_t *anchors_below) {
    const uint64_t length = scan->text->length, context = scan->sampler->tau - 1;
    const uint64_t keyed = length - sapq_lesser(length, scan->sampler->key_length - 1);
    newcomer_t sorted[2 * 64];
    uint64_t count = 0;
    for (uint64_t position = 0; position < sapq_lesser(context, keyed); position++) {
        if (position + sapq_offset_at(scan, position) < context)
            insert(scan->text, sorted, count++, place(scan, contexts, anchors_below, position));
    }
    for (uint64_t position = keyed; position < length; position++)
        insert(scan->text, sorted, count++, place(scan, contexts, anchors_below, position));
    *edge = (sapq_edge_t){sapq_alloc(account, count, sizeof *edge->suffixes), count};
    if (!edge->suffixes) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0, row = 0, start = 0; at < count; at++) {
        for (; row < sorted[at].row; row++)
            start += sapq_scan_count(scan->keys[row]);
        edge->suffixes[at] = (sapq_pair_t){start + sorted[at].within + at, sorted[at].position};
    }
    return SAPQ_OK;
}

uint64_t sapq_edge_merge_rank(const sapq_edge_t *edge, uint64_t regular) {
    uint64_t before = 0;
    for (uint64_t at = 0; at < edge->count; at++)
        before += edge->suffixes[at].key - at <= regular;
    return regular + before;
}

uint64_t sapq_edge_rank_at(const sapq_edge_t *edge, uint64_t position) {
    for (uint64_t at = 0; at < edge->count; at++) {
        if (edge->suffixes[at].value == position) return edge->suffixes[at].key;
    }
    return SAPQ_NONE;
}

uint64_t sapq_edge_below(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern) {
    uint64_t begin = 0, end = edge->count;
    while (pattern && begin < end) {
        const uint64_t middle = (begin + end) / 2;
        if (sapq_span_below(sapq_suffix_span(text, edge->suffixes[middle].value),
                            sapq_string_span(pattern, 0, text->bits))) {
            begin = middle + 1;
        } else {
            end = middle;
        }
    }
    return end;
}

uint64_t sapq_edge_past(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern,
                        uint64_t begin) {
    const sapq_span_t span = sapq_string_span(pattern, 0, text->bits);
    while (begin < edge->count &&
           sapq_span_begins_with(sapq_suffix_span(text, edge->suffixes[begin].value), span))
        begin++;
    return begin;
}
