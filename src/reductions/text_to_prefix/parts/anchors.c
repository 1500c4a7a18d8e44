#include "reductions/text_to_prefix/parts/anchors.h"

enum { LONGEST_GALLOP = 4 };

sapq_status_t sapq_anchors_pack(sapq_anchors_t *anchors, const sapq_anchor_order_t *order,
                                uint64_t text_length, uint32_t first, uint64_t *below) {
    const sapq_slots_t positions = order->positions;
    uint64_t kept = 0;
    for (uint64_t rank = 0; rank < order->count; rank++) {
        const uint64_t position = sapq_slot(positions, rank);
        if (position < first) {
            below[position] = kept;
        } else {
            sapq_slot_set(positions, kept++, position);
        }
    }
    anchors->count = kept;
    return sapq_ints_from_slots(&anchors->positions, positions, kept, sapq_greater(text_length, 1) - 1);
}

static uint64_t sampled(uint64_t count) {
    return (count + SAPQ_HEAD_RATE - 1) / SAPQ_HEAD_RATE;
}

sapq_status_t sapq_anchors_sample(sapq_anchors_t *anchors, const sapq_build_t *build,
                                  const sapq_text_t *text) {
    sapq_account_t *account = sapq_account_child(build->account, "heads");
    const uint64_t heads = sampled(anchors->count);
    anchors->heads = sapq_alloc(account, heads, sizeof *anchors->heads);
    anchors->top_heads = sapq_alloc(account, sampled(heads), sizeof *anchors->top_heads);
    if (!anchors->heads || !anchors->top_heads) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < heads; at++)
        anchors->heads[at] =
            sapq_bits_window(text->words, sapq_int(anchors->positions, at * SAPQ_HEAD_RATE) * text->bits);
    for (uint64_t at = 0; at < sampled(heads); at++)
        anchors->top_heads[at] = anchors->heads[at * SAPQ_HEAD_RATE];
    SAPQ_TRY(sapq_clusters_find(&anchors->clusters, account,
                                (sapq_suffixes_t){text, anchors->positions, 0, anchors->count},
                                anchors->heads));
    return sapq_clusters_measure(&anchors->clusters, account, build->scratch, text, anchors->positions);
}

static inline uint64_t words_below(const uint64_t *words, uint64_t count, uint64_t word) {
    uint64_t first = 0;
    for (; count > 1; count -= count / 2)
        first += words[first + count / 2 - 1] < word ? count / 2 : 0;
    return first + (count == 1 && words[first] < word);
}

static uint64_t heads_below(const sapq_anchors_t *anchors, uint64_t head) {
    const uint64_t heads = sampled(anchors->count),
                   tops = words_below(anchors->top_heads, sampled(heads), head);
    if (tops == 0) return 0;
    uint64_t below = (tops - 1) * SAPQ_HEAD_RATE;
    const uint64_t end = sapq_lesser(tops * SAPQ_HEAD_RATE, heads);
    /* The positions that the search goes on to are loaded while it waits for the heads. */
    for (uint64_t at = below; at < end; at++)
        sapq_int_prefetch(anchors->positions, at * SAPQ_HEAD_RATE);
    for (uint64_t at = below; at < end; at++)
        below += anchors->heads[at] < head;
    return below;
}

/* Heads that differ from the pattern's settle their comparison, padding or not. That leaves the anchors
 * between two samples, unless the head is repeated. */
uint64_t sapq_anchors_below(const sapq_anchors_t *anchors, const sapq_text_t *text, sapq_span_t pattern) {
    const uint64_t head = sapq_first_word(pattern), heads = sampled(anchors->count);
    const uint64_t first = heads_below(anchors, head);
    uint64_t last = first;
    if (first < heads && anchors->heads[first] == head)
        last = head == UINT64_MAX ? heads : heads_below(anchors, head + 1);
    uint64_t begin = first == 0 ? 0 : (first - 1) * SAPQ_HEAD_RATE + 1,
             end = sapq_lesser(last * SAPQ_HEAD_RATE, anchors->count);
    const bool is_long = pattern.end - pattern.begin > SAPQ_CLUSTER_BITS;
    for (bool loaded = false; begin < end;) {
        /* Loading all the last few candidates at once costs about one miss. */
        if (!loaded && end - begin < 2 * (uint64_t)SAPQ_HEAD_RATE) {
            for (uint64_t at = begin; at < end; at++)
                sapq_prefetch(text->words + sapq_int(anchors->positions, at) * text->bits / 64);
            loaded = true;
        }
        if (is_long)
            return sapq_search_suffixes(&anchors->clusters,
                                        (sapq_suffixes_t){text, anchors->positions, begin, end}, pattern,
                                        SAPQ_PASS_BELOW);
        const uint64_t middle = (begin + end) / 2;
        if (sapq_span_below(sapq_suffix_span(text, sapq_int(anchors->positions, middle)), pattern)) {
            begin = middle + 1;
        } else {
            end = middle;
        }
    }
    return begin;
}

static bool begins_with(const sapq_anchors_t *anchors, const sapq_text_t *text, uint64_t rank,
                        sapq_span_t pattern) {
    return rank < anchors->count &&
           sapq_span_begins_with(sapq_suffix_span(text, sapq_int(anchors->positions, rank)), pattern);
}

/* It gallops, since a pattern often has few occurrences, and those were loaded by the search for `begin`. A
 * long one is not read more than a few times that way. */
uint64_t sapq_anchors_past(const sapq_anchors_t *anchors, const sapq_text_t *text, sapq_span_t pattern,
                           uint64_t begin) {
    uint64_t stride = 1;
    for (; begins_with(anchors, text, begin + stride - 1, pattern); stride *= 2) {
        begin += stride;
        if (stride == LONGEST_GALLOP && pattern.end - pattern.begin > SAPQ_CLUSTER_BITS)
            return sapq_search_suffixes(&anchors->clusters,
                                        (sapq_suffixes_t){text, anchors->positions, begin, anchors->count},
                                        pattern, SAPQ_PASS_BELOW_OR_MATCHING);
    }
    for (stride /= 2; stride > 0; stride /= 2)
        begin += begins_with(anchors, text, begin + stride - 1, pattern) ? stride : 0;
    return begin;
}
