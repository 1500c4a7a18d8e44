/* A search is a few steps, each of which starts the loads that the next reads. A batch takes many searches
 * through each step in turn. */
#include "api/rank_range.h"
#include "index/anchored/index.h"
#include "index/anchored/sorted_bucket.h"

enum { IN_FLIGHT = 32 };

/* What a search reads next. */
typedef enum stage { LINE, BUCKET_START, SLOTS, CANDIDATES, SORTED_BUCKET, RUNS, SHORTER_INDEX } stage_t;

typedef struct search {
    stage_t stage;
    sapq_chosen_anchor_t choice;
    sapq_home_t home;
    uint64_t begin, end;                   /* the slots of its bucket */
    uint64_t count;                        /* of the next */
    uint64_t starts[SAPQ_MOST_CANDIDATES]; /* where the pattern may occur */
} search_t;

static inline void begin_search(const sapq_anchored_t *index, const sapq_string_t *pattern,
                                search_t *search) {
    search->count = search->begin = search->end = 0;
    search->choice = (sapq_chosen_anchor_t){0, 0};
    search->home = (sapq_home_t){0, 0};
    if (pattern->length < index->seeding.window || pattern->length > index->text.length) {
        search->stage = pattern->length < index->seeding.window ? SHORTER_INDEX : CANDIDATES;
        return;
    }
    search->choice = sapq_choose_anchor(&index->seeding, pattern);
    search->stage = search->choice.period > 0 ? RUNS : LINE;
    search->home = sapq_home_of(&index->lines, &index->seeding, pattern->words, search->choice.offset);
    sapq_prefetch(index->lines.lines + search->home.line);
}

static inline void add_candidate(const sapq_anchored_t *index, const sapq_string_t *pattern, search_t *search,
                                 uint64_t position) {
    sapq_prefetch_candidate(&index->text, pattern->length,
                            search->starts[search->count++] = position - search->choice.offset);
}

static inline sapq_home_t bucket_of(const sapq_anchored_t *index, const sapq_string_t *pattern,
                                    const search_t *search) {
    const uint64_t offset = search->choice.offset;
    return sapq_bucket_of(&index->buckets, &index->seeding, pattern->words, offset,
                          !sapq_has_side(&index->seeding, pattern->length, offset, false));
}

static inline void read_line(const sapq_anchored_t *index, const sapq_string_t *pattern, search_t *search) {
    if (search->stage != LINE) return;
    if (sapq_has_spilled(&index->lines, search->home)) {
        search->home = bucket_of(index, pattern, search);
        sapq_int_prefetch(index->buckets.starts, search->home.line);
        search->stage = BUCKET_START;
        return;
    }
    for (uint32_t rest = sapq_matching_prints(&index->lines, search->home); rest != 0; rest &= rest - 1)
        add_candidate(index, pattern, search,
                      sapq_line_position(&index->lines, search->home.line, sapq_lowest_bit(rest)));
    search->stage = CANDIDATES;
}

static inline void read_bucket_start(const sapq_anchored_t *index, search_t *search) {
    if (search->stage != BUCKET_START) return;
    search->begin = sapq_int(index->buckets.starts, search->home.line);
    search->end = sapq_int(index->buckets.starts, search->home.line + 1);
    sapq_int_prefetch(index->buckets.slots, search->begin);
    sapq_int_prefetch(index->buckets.slots, search->end);
    search->stage = search->end - search->begin > SAPQ_MOST_CANDIDATES ? SORTED_BUCKET : SLOTS;
}

static inline void read_slots(const sapq_anchored_t *index, const sapq_string_t *pattern, search_t *search) {
    if (search->stage != SLOTS) return;
    for (uint64_t at = search->begin; at < search->end; at++) {
        const uint64_t slot = sapq_int(index->buckets.slots, at);
        if ((slot & sapq_low_mask(SAPQ_SLOT_PRINT_BITS)) == search->home.print)
            add_candidate(index, pattern, search, slot >> SAPQ_SLOT_PRINT_BITS);
    }
}

static sapq_status_t ask_shorter(const sapq_anchored_t *index, sapq_finder_t *finder) {
    const sapq_pattern_t pattern = {*finder->pattern, SAPQ_PATTERN_EXACT};
    return finder->visit ? sapq_locate(index->shorter, &pattern, finder->visit, finder->user)
                         : sapq_count(index->shorter, &pattern, &finder->count);
}

/* Without `visit` it sets *count. */
SAPQ_INLINE sapq_status_t finish_search(const sapq_anchored_t *index, const sapq_string_t *pattern,
                                        const search_t *search, sapq_visit_t visit, void *user,
                                        uint64_t *count) {
    sapq_finder_t finder = {.text = &index->text,
                            .comparisons = &index->comparisons,
                            .pattern = pattern,
                            .visit = visit,
                            .user = user};
    for (uint64_t at = 0; at < search->count; at++)
        SAPQ_TRY(sapq_try_candidate(&finder, search->starts[at]));
    if (search->stage == SORTED_BUCKET)
        SAPQ_TRY(sapq_search_sorted(&index->buckets, &index->seeding, search->begin, search->end,
                                    search->choice.offset, &finder));
    if (search->stage == RUNS) SAPQ_TRY(sapq_search_long_runs(&index->runs, search->choice, &finder));
    if (search->stage == SHORTER_INDEX) SAPQ_TRY(ask_shorter(index, &finder));
    if (count) *count = finder.count;
    return SAPQ_OK;
}

SAPQ_INLINE void prepare_searches(const sapq_anchored_t *index, const sapq_string_t *patterns, uint64_t count,
                                  search_t *searches) {
    for (uint64_t at = 0; at < count; at++)
        begin_search(index, &patterns[at], &searches[at]);
    /* A lone search has nothing else to do while its line comes, so it gets ready for a spill. */
    if (count == 1 && searches->stage == LINE)
        sapq_int_prefetch(index->buckets.slots,
                          sapq_int(index->buckets.starts, bucket_of(index, patterns, searches).line));
    for (uint64_t at = 0; at < count; at++)
        read_line(index, &patterns[at], &searches[at]);
    for (uint64_t at = 0; at < count; at++)
        read_bucket_start(index, &searches[at]);
    for (uint64_t at = 0; at < count; at++)
        read_slots(index, &patterns[at], &searches[at]);
}

static sapq_status_t anchored_count(const void *self, const sapq_string_t *pattern, uint64_t *count) {
    search_t search;
    prepare_searches(self, pattern, 1, &search);
    return finish_search(self, pattern, &search, NULL, NULL, count);
}

static sapq_status_t anchored_locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit,
                                     void *user) {
    search_t search;
    prepare_searches(self, pattern, 1, &search);
    return finish_search(self, pattern, &search, visit, user, NULL);
}

/* It has `counts` or `visit`. */
SAPQ_INLINE sapq_status_t search_batch(const sapq_anchored_t *index, const sapq_string_t *patterns,
                                       uint64_t count, uint64_t *counts, sapq_visit_hit_t visit, void *user) {
    search_t searches[IN_FLIGHT];
    for (uint64_t done = 0; done < count; done += IN_FLIGHT) {
        const uint64_t size = sapq_lesser(IN_FLIGHT, count - done);
        prepare_searches(index, patterns + done, size, searches);
        for (uint64_t at = done; at < done + size; at++)
            SAPQ_TRY(sapq_unless_stopped(
                finish_search(index, &patterns[at], &searches[at - done], visit ? sapq_relay_hit : NULL,
                              &(sapq_hit_relay_t){visit, user, at}, counts ? counts + at : NULL)));
    }
    return SAPQ_OK;
}

static sapq_status_t anchored_count_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                          uint64_t *counts) {
    return search_batch(self, patterns, count, counts, NULL, NULL);
}

static sapq_status_t anchored_locate_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                           sapq_visit_hit_t visit, void *user) {
    return search_batch(self, patterns, count, NULL, visit, user);
}

static const char *anchored_path(const void *self, const sapq_string_t *pattern) {
    static const char *const paths[] = {[SLOTS] = "bucket",
                                        [CANDIDATES] = "line",
                                        [SORTED_BUCKET] = "sorted bucket",
                                        [RUNS] = "periodic",
                                        [SHORTER_INDEX] = "short"};
    search_t search;
    prepare_searches(self, pattern, 1, &search);
    return paths[search.stage];
}

static sapq_status_t anchored_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    sapq_text_read(&((const sapq_anchored_t *)self)->text, position, length, words);
    return SAPQ_OK;
}

static sapq_query_t query_of_shorter(sapq_query_t query) {
    return query == SAPQ_EXTRACT ? SAPQ_QUERY_END : query;
}

const sapq_class_t sapq_anchored_class = {
    .name = "anchored",
    .summary =
        "patterns of `length` symbols or more, from the text and its anchors; shorter ones go to `short`",
    .keys = (const char *const[]){"length", "short", NULL},
    .text = &(const sapq_text_ops_t){.build = sapq_anchored_build,
                                     .path = anchored_path,
                                     .count = anchored_count,
                                     .locate = anchored_locate,
                                     .extract = anchored_extract,
                                     .count_batch = anchored_count_batch,
                                     .locate_batch = anchored_locate_batch},
    .inner = {"short", NULL, SAPQ_TEXT_INDEX, query_of_shorter},
    .store = sapq_anchored_store,
};
