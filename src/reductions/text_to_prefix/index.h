/* Text queries from prefix queries (Kempa and Kociumaka, sections 4.3 to 9.3), for both samplers.
 * docs/glossary.md defines the words, and docs/reduction.md works through an example.
 *
 * src/sort/ picks the anchors, parts/ are what the index keeps, stages/ build those, and queries/ read them.
 */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_INDEX_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_INDEX_H

#include "api/structure.h"
#include "reductions/text_to_prefix/parts/anchor_search.h"
#include "reductions/text_to_prefix/parts/directory.h"
#include "reductions/text_to_prefix/parts/edge.h"
#include "reductions/text_to_prefix/parts/runs.h"

/* The queries that put a range of anchors to the prefix structure, and not a rank. */
#define SAPQ_LISTING_QUERIES (SAPQ_RANGE_QUERIES | SAPQ_SET(SAPQ_LOCATE))

typedef struct sapq_sampled {
    sapq_text_t text; /* without its words in an index for sa alone */
    uint32_t tau, window_length;
    sapq_structure_t *prefix;
    sapq_edge_t edge;
    sapq_directory_t directory;
    sapq_anchors_t anchors;
    sapq_anchor_tree_t tree; /* for queries on patterns */
    sapq_runs_t runs;
    sapq_ints_t firsts; /* by entry, for min: its first occurrence */
    sapq_rmq_t first_minima;
} sapq_sampled_t;

sapq_status_t sapq_sampled_build(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                 void **self);

sapq_status_t sapq_sampled_store(sapq_store_t *store, void **self);

typedef struct sapq_named_tally {
    const char *name;
    sapq_tally_t *tally;
} sapq_named_tally_t;

enum { SAPQ_SAMPLED_TALLIES = 4 };

static inline sapq_named_tally_t sapq_sampled_tally(sapq_sampled_t *index, uint32_t kind) {
    return (const sapq_named_tally_t[SAPQ_SAMPLED_TALLIES]){{"directory steps", &index->directory.steps},
                                                            {"anchor steps", &index->tree.clusters.steps},
                                                            {"run steps", &index->runs.clusters.steps},
                                                            {"cycle steps", &index->anchors.steps}}[kind];
}

/* Where a pattern falls in the directory. */
typedef struct sapq_landing {
    uint64_t entry;
    enum { SAPQ_BEFORE_BUCKET, SAPQ_AMONG_ANCHORS, SAPQ_AMONG_RUNS } kind;
    sapq_context_t context; /* among anchors */
} sapq_landing_t;

static inline uint32_t sapq_bits_past_window(const sapq_sampled_t *index) {
    return 64 - index->window_length * index->text.bits;
}

static inline uint64_t sapq_pattern_window(const sapq_sampled_t *index, const sapq_string_t *pattern) {
    return sapq_first_word(sapq_string_span(pattern, 0, index->text.bits)) >> sapq_bits_past_window(index);
}

/* A pattern cuts a bucket only if it begins with what all the bucket's suffixes begin with. If it is a prefix
 * of that it falls before them, and else after. NULL is above all. */
static inline sapq_landing_t sapq_land(const sapq_sampled_t *index, const sapq_string_t *pattern) {
    const sapq_directory_t *directory = &index->directory;
    sapq_landing_t landing = {.entry = directory->count};
    if (!pattern) return landing;
    const uint64_t window = sapq_pattern_window(index, pattern);
    landing.entry = sapq_keys_through(directory, window);
    if (landing.entry == 0) return landing;
    const bool is_anchored = sapq_entry_context(directory, landing.entry - 1, &landing.context);
    const uint32_t shared = is_anchored ? landing.context.offset : index->window_length;
    if (sapq_shift_right(window ^ sapq_field(directory, landing.entry - 1, SAPQ_FIELD_KEY),
                         (index->window_length - shared) * index->text.bits) != 0)
        return landing;
    landing.entry--;
    if (pattern->length >= shared) landing.kind = is_anchored ? SAPQ_AMONG_ANCHORS : SAPQ_AMONG_RUNS;
    return landing;
}

/* Whether a pattern landed among anchors, and all that begins with it lies in that one bucket. */
static inline bool sapq_stays_among_anchors(const sapq_sampled_t *index, const sapq_string_t *pattern,
                                            const sapq_landing_t *landing) {
    if (landing->kind != SAPQ_AMONG_ANCHORS) return false;
    if (pattern->length >= index->window_length || landing->entry + 1 == index->directory.count) return true;
    const sapq_span_t span = sapq_string_span(pattern, 0, index->text.bits);
    return (sapq_first_word(span) | UINT64_MAX >> span.end) >> sapq_bits_past_window(index) <
           sapq_field(&index->directory, landing->entry + 1, SAPQ_FIELD_KEY);
}

/* The search for the pattern past its first `offset` symbols. */
static inline sapq_anchor_search_t sapq_search_for(const sapq_sampled_t *index, const sapq_string_t *pattern,
                                                   uint32_t offset, bool wants_past) {
    return (sapq_anchor_search_t){sapq_string_span(pattern, offset, index->text.bits), wants_past, 0, 0};
}

/* The number of anchors below that rest of the pattern. */
static inline uint64_t sapq_anchors_before(const sapq_sampled_t *index, const sapq_string_t *pattern,
                                           uint32_t offset) {
    sapq_anchor_search_t search = sapq_search_for(index, pattern, offset, false);
    sapq_search_anchors(&index->tree, &search, index->prefix);
    return search.below;
}

/* Those of some patterns that stay among anchors, with their places there. */
typedef struct sapq_searched {
    uint64_t count;
    uint64_t owners[SAPQ_SEARCHES_AT_ONCE]; /* their numbers, ascending */
    sapq_landing_t landings[SAPQ_SEARCHES_AT_ONCE];
    sapq_anchor_search_t searches[SAPQ_SEARCHES_AT_ONCE];
} sapq_searched_t;

/* Searches up to SAPQ_SEARCHES_AT_ONCE patterns together. Returns a bit for each that it leaves out. */
uint64_t sapq_search_patterns(const sapq_sampled_t *index, const sapq_string_t *patterns, uint64_t count,
                              sapq_searched_t *searched);

/* The position `offset` before an anchor. SAPQ_NONE stays so, and a faulty prefix structure's answer becomes
 * so. */
static inline uint64_t sapq_position_before(const sapq_sampled_t *index, uint64_t anchor, uint32_t offset) {
    return anchor < index->anchors.count ? sapq_int(index->anchors.positions, anchor) - offset : SAPQ_NONE;
}

uint64_t sapq_sampled_sa(const void *self, uint64_t rank);
void sapq_sampled_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions);
uint64_t sapq_sampled_isa(const void *self, uint64_t position);
void sapq_sampled_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks);

sapq_status_t sapq_sampled_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank);
sapq_status_t sapq_sampled_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                    uint64_t *end);
sapq_status_t sapq_sampled_interval_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                          uint64_t *begins, uint64_t *ends);
const char *sapq_sampled_path(const void *self, const sapq_string_t *pattern);

/* Fills in `firsts` and `first_minima`, once all else is built. */
sapq_status_t sapq_sampled_prepare_min(sapq_sampled_t *index, sapq_build_t *build);

sapq_status_t sapq_sampled_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  sapq_visit_t visit, void *user);
sapq_status_t sapq_sampled_locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit,
                                  void *user);
sapq_status_t sapq_sampled_locate_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                        sapq_visit_hit_t visit, void *user);
sapq_status_t sapq_sampled_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                 bool *empty);
sapq_status_t sapq_sampled_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               uint64_t *position);

#endif
