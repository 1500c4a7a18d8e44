/* rank and interval. Outside the runs, each end of an interval is one prefix query. */
#include "reductions/rank_interval.h"
#include "reductions/text_to_prefix/index.h"

/* A pattern may land past its bucket, where edge suffixes can match X. */
static inline uint64_t rank_within(const sapq_directory_t *directory, uint64_t entry, uint64_t matches) {
    return sapq_lesser(sapq_regular_rank(directory, entry, matches),
                       sapq_field(directory, entry + 1, SAPQ_FIELD_START));
}

sapq_status_t sapq_sampled_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    const sapq_sampled_t *index = self;
    const sapq_landing_t landing = sapq_land(index, pattern);
    if (landing.kind == SAPQ_AMONG_ANCHORS) {
        SAPQ_TRY(sapq_prefix_rank(index->prefix, landing.context.word,
                                  sapq_anchors_before(index, pattern, landing.context.offset), rank));
        *rank = rank_within(&index->directory, landing.entry, *rank);
    } else {
        *rank = sapq_field(&index->directory, landing.entry, SAPQ_FIELD_START);
    }
    if (landing.kind == SAPQ_AMONG_RUNS)
        *rank += sapq_runs_rank(&index->runs, sapq_periodic_bucket(&index->runs, landing.entry), &index->text,
                                pattern);
    *rank += sapq_edge_below(&index->edge, &index->text, pattern);
    return SAPQ_OK;
}

/* Takes the matches of X before the two ends of the interval, and replaces them with those ends. */
static inline void finish_interval(const sapq_sampled_t *index, const sapq_string_t *pattern, uint64_t entry,
                                   uint64_t *begin, uint64_t *end) {
    uint64_t below = sapq_field(&index->directory, entry, SAPQ_FIELD_EDGES), past = below;
    if (below < sapq_field(&index->directory, entry + 1, SAPQ_FIELD_EDGES)) {
        below = sapq_edge_below(&index->edge, &index->text, pattern);
        past = sapq_edge_past(&index->edge, &index->text, pattern, below);
    }
    below += rank_within(&index->directory, entry, *begin);
    *end = past + rank_within(&index->directory, entry, *end);
    *begin = below;
}

/* Two ranks, which in one bucket share its entry and the search among the anchors. */
sapq_status_t sapq_sampled_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                    uint64_t *end) {
    const sapq_sampled_t *index = self;
    const sapq_landing_t landing = sapq_land(index, pattern);
    if (!sapq_stays_among_anchors(index, pattern, &landing))
        return sapq_interval_by_rank(sapq_sampled_rank, self, &index->text, pattern, begin, end);
    sapq_anchor_search_t search = sapq_search_for(index, pattern, landing.context.offset, true);
    sapq_search_anchors(&index->tree, &search, index->prefix);
    uint64_t matches[2];
    SAPQ_TRY(sapq_prefix_rank_batch(index->prefix,
                                    (const sapq_word_t[]){landing.context.word, landing.context.word},
                                    (const uint64_t[]){search.below, search.past}, 2, matches));
    *begin = matches[0];
    *end = matches[1];
    finish_interval(index, pattern, landing.entry, begin, end);
    return SAPQ_OK;
}

uint64_t sapq_search_patterns(const sapq_sampled_t *index, const sapq_string_t *patterns, uint64_t count,
                              sapq_searched_t *searched) {
    uint64_t kept = 0, left_out = 0;
    for (uint64_t at = 0; at < count; at++)
        sapq_prefetch(patterns[at].words);
    for (uint64_t at = 0; at < count; at++)
        sapq_entries_prefetch(
            &index->directory,
            sapq_entries_near(&index->directory, SAPQ_FIELD_KEY, sapq_pattern_window(index, &patterns[at])));
    for (uint64_t at = 0; at < count; at++) {
        const sapq_landing_t landing = sapq_land(index, &patterns[at]);
        if (sapq_stays_among_anchors(index, &patterns[at], &landing)) {
            searched->landings[kept] = landing;
            searched->searches[kept] = sapq_search_for(index, &patterns[at], landing.context.offset, true);
            searched->owners[kept++] = at;
        } else {
            left_out |= UINT64_C(1) << at;
        }
    }
    searched->count = kept;
    if (kept > 0) sapq_search_anchors_together(&index->tree, searched->searches, kept);
    return left_out;
}

static sapq_status_t intervals_together(const sapq_sampled_t *index, const sapq_string_t *patterns,
                                        uint64_t count, uint64_t *begins, uint64_t *ends) {
    sapq_searched_t searched;
    sapq_word_t words[2 * SAPQ_SEARCHES_AT_ONCE];
    uint64_t anchors[2 * SAPQ_SEARCHES_AT_ONCE], matches[2 * SAPQ_SEARCHES_AT_ONCE];
    for (uint64_t rest = sapq_search_patterns(index, patterns, count, &searched); rest != 0;
         rest &= rest - 1) {
        const uint32_t at = sapq_lowest_bit(rest);
        SAPQ_TRY(sapq_interval_by_rank(sapq_sampled_rank, index, &index->text, &patterns[at], &begins[at],
                                       &ends[at]));
    }
    if (searched.count == 0) return SAPQ_OK;
    for (uint64_t at = 0; at < searched.count; at++) {
        words[2 * at] = words[2 * at + 1] = searched.landings[at].context.word;
        anchors[2 * at] = searched.searches[at].below;
        anchors[2 * at + 1] = searched.searches[at].past;
    }
    SAPQ_TRY(sapq_prefix_rank_batch(index->prefix, words, anchors, 2 * searched.count, matches));
    for (uint64_t at = 0; at < searched.count; at++) {
        const uint64_t owner = searched.owners[at];
        begins[owner] = matches[2 * at];
        ends[owner] = matches[2 * at + 1];
        finish_interval(index, &patterns[owner], searched.landings[at].entry, &begins[owner], &ends[owner]);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_interval_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                          uint64_t *begins, uint64_t *ends) {
    for (uint64_t done = 0; done < count; done += SAPQ_SEARCHES_AT_ONCE)
        SAPQ_TRY(intervals_together(self, patterns + done, sapq_lesser(SAPQ_SEARCHES_AT_ONCE, count - done),
                                    begins + done, ends + done));
    return SAPQ_OK;
}

const char *sapq_sampled_path(const void *self, const sapq_string_t *pattern) {
    const sapq_sampled_t *index = self;
    if (pattern->length < index->window_length) return "short";
    return (const char *const[]){"absent", "anchored", "periodic"}[sapq_land(index, pattern).kind];
}
