/* The two classes that reduce text queries to prefix queries. */
#include "reductions/bounds.h"
#include "reductions/text_to_prefix/index.h"

static sapq_status_t sync_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    return sapq_sampled_build(build, SAPQ_SYNC, text, self);
}

static sapq_status_t minimizer_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    return sapq_sampled_build(build, SAPQ_MINIMIZER, text, self);
}

static sapq_query_t prefix_query_for(sapq_query_t query) {
    static const sapq_query_t equivalent[SAPQ_QUERY_END] = {
        [SAPQ_SA] = SAPQ_PREFIX_SELECT,     [SAPQ_ISA] = SAPQ_PREFIX_SPECIAL_RANK,
        [SAPQ_RANK] = SAPQ_PREFIX_RANK,     [SAPQ_INTERVAL] = SAPQ_PREFIX_RANK,
        [SAPQ_REPORT] = SAPQ_PREFIX_REPORT, [SAPQ_EMPTY] = SAPQ_PREFIX_EMPTY,
        [SAPQ_MIN] = SAPQ_PREFIX_MIN,       [SAPQ_COUNT] = SAPQ_PREFIX_RANK,
        [SAPQ_LOCATE] = SAPQ_PREFIX_REPORT, [SAPQ_EXTRACT] = SAPQ_QUERY_END};
    return equivalent[query];
}

static sapq_status_t sampled_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    sapq_text_read(&((const sapq_sampled_t *)self)->text, position, length, words);
    return SAPQ_OK;
}

static const sapq_bounds_t bounds[] = {
    SAPQ_THEOREM(SAPQ_SA, "4.3", 1, 0),
    SAPQ_THEOREM(SAPQ_ISA, "5.3", 1, 0),
    SAPQ_THEOREM(SAPQ_RANK, "6.3", 1, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_REPORT, "7.3", 1, SAPQ_ADDS_PATTERN | SAPQ_ADDS_OUTPUT),
    SAPQ_THEOREM(SAPQ_EMPTY, "8.3", 1, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_MIN, "9.3", 1, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_INTERVAL, "6.3 with 10", 1, SAPQ_ADDS_PATTERN),
    {0},
};

#define SAMPLED_OPS(build_function)                                                                    \
    {                                                                                                  \
        .build = (build_function), .sa = sapq_sampled_sa, .isa = sapq_sampled_isa,                     \
        .rank = sapq_sampled_rank, .interval = sapq_sampled_interval, .report = sapq_sampled_report,   \
        .empty = sapq_sampled_empty, .min = sapq_sampled_min, .sa_batch = sapq_sampled_sa_batch,       \
        .isa_batch = sapq_sampled_isa_batch, .path = sapq_sampled_path, .locate = sapq_sampled_locate, \
        .interval_batch = sapq_sampled_interval_batch, .extract = sampled_extract,                     \
        .locate_batch = sapq_sampled_locate_batch                                                      \
    }

const sapq_class_t sapq_sync_class = {
    .name = "sync",
    .summary = "the paper's reduction to a prefix query, sampling a tau-synchronizing set",
    .keys = (const char *const[]){SAPQ_SYNC_KEYS, "pad", "prefix", NULL},
    .text = &(const sapq_text_ops_t)SAMPLED_OPS(sync_build),
    .inner = {"prefix", "wavelet", SAPQ_PREFIX_STRUCTURE, prefix_query_for},
    .bounds = bounds,
    .store = sapq_sampled_store,
};

const sapq_class_t sapq_minimizer_class = {
    .name = "minimizer",
    .summary = "the same reduction, sampling the least of each tau k-grams",
    .keys = (const char *const[]){SAPQ_MINIMIZER_KEYS, "prefix", NULL},
    .text = &(const sapq_text_ops_t)SAMPLED_OPS(minimizer_build),
    .inner = {"prefix", "trie", SAPQ_PREFIX_STRUCTURE, prefix_query_for},
    .bounds = bounds,
    .store = sapq_sampled_store,
};
