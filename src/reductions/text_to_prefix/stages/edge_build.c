#include "reductions/text_to_prefix/stages/contexts.h"

/* An edge suffix, and the regular suffixes below it. */
typedef struct placed {
    uint64_t position, regular;
} placed_t;

static bool comes_before(const sapq_text_t *text, placed_t left, placed_t right) {
    if (left.regular != right.regular) return left.regular < right.regular;
    return sapq_span_below(sapq_suffix_span(text, left.position), sapq_suffix_span(text, right.position));
}

/* One at the text's end is a prefix of all the suffixes of its bucket, so its place there is 0. */
sapq_status_t sapq_edge_build(sapq_edge_t *edge, sapq_account_t *account, const sapq_scan_t *scan,
                              const sapq_contexts_t *contexts) {
    const uint64_t count = scan->edge_count;
    sapq_pair_t by_bucket[SAPQ_MOST_EDGES];
    placed_t sorted[SAPQ_MOST_EDGES];
    for (uint64_t number = 0; number < count; number++)
        by_bucket[number] = (sapq_pair_t){sapq_bucket_at(scan, scan->edges[number]), number};
    SAPQ_TRY(sapq_sort_pairs(scan->scratch, by_bucket, count));
    for (uint64_t next = 0, bucket = 0, start = 0; next < count; next++) {
        for (; bucket < by_bucket[next].key; bucket++)
            start += sapq_slot(scan->sizes, bucket);
        const placed_t placed = {scan->edges[by_bucket[next].value],
                                 start + contexts->edge_places[by_bucket[next].value]};
        uint64_t at = next;
        for (; at > 0 && comes_before(scan->text, placed, sorted[at - 1]); at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = placed;
    }
    uint64_t *words = sapq_alloc(account, 4 * count, sizeof *words);
    if (!words) return SAPQ_ERR_MEMORY;
    *edge = sapq_edge_in(words, count);
    for (uint64_t at = 0; at < count; at++) {
        edge->positions[at] = sorted[at].position;
        edge->ranks[at] = sorted[at].regular + at;
        edge->regular_ranks[at] = sorted[at].regular;
        edge->first_words[at] = sapq_first_word(sapq_suffix_span(scan->text, sorted[at].position));
    }
    return SAPQ_OK;
}
