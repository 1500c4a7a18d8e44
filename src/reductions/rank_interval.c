/* Pattern ranking and the SA interval, each from the other (Kempa and Kociumaka, section 10). */
#include "reductions/rank_interval.h"

#include "bits/stream.h"
#include "reductions/bounds.h"

sapq_status_t sapq_interval_by_rank(sapq_rank_function_t rank, const void *self, const sapq_text_t *text,
                                    const sapq_string_t *pattern, uint64_t *begin, uint64_t *end) {
    SAPQ_TRY(rank(self, pattern, begin));
    sapq_buffer_t buffer;
    sapq_string_t next;
    sapq_status_t status = sapq_buffer_advance(&buffer, text, pattern, &next);
    *end = text->length;
    if (status == SAPQ_OK && next.words) status = rank(self, &next, end);
    sapq_buffer_close(&buffer);
    return status;
}

typedef struct wrapper {
    sapq_structure_t *inner;
    sapq_text_t shape; /* without its words */
} wrapper_t;

static sapq_status_t wrapper_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    wrapper_t *wrapper = *self = sapq_alloc(build->account, 1, sizeof *wrapper);
    if (!wrapper) return SAPQ_ERR_MEMORY;
    wrapper->shape = (sapq_text_t){NULL, text->length, text->sigma, text->bits, NULL};
    sapq_text_t codes = *text;
    codes.symbols = NULL;
    return sapq_build_inner_text_index(build, &codes, &wrapper->inner);
}

static sapq_status_t inner_rank(const void *inner, const sapq_string_t *pattern, uint64_t *rank) {
    return sapq_rank(inner, &(sapq_pattern_t){*pattern, SAPQ_PATTERN_EXACT}, rank);
}

static sapq_status_t interval_via_rank(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                       uint64_t *end) {
    const wrapper_t *wrapper = self;
    return sapq_interval_by_rank(inner_rank, wrapper->inner, &wrapper->shape, pattern, begin, end);
}

static sapq_status_t rank_via_interval(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    uint64_t end = 0;
    return sapq_interval(((const wrapper_t *)self)->inner, &(sapq_pattern_t){*pattern, SAPQ_PATTERN_EXACT},
                         rank, &end);
}

static sapq_status_t inner_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    return sapq_extract(((const wrapper_t *)self)->inner, position, length, words);
}

static sapq_query_t the_other(sapq_query_t query) {
    if (query == SAPQ_EXTRACT) return query;
    return query == SAPQ_RANK ? SAPQ_INTERVAL : SAPQ_RANK;
}

static sapq_status_t wrapper_store(sapq_store_t *store, void **self) {
    wrapper_t *wrapper = *self = sapq_store_structs(store, *self, 1, sizeof *wrapper);
    if (!wrapper) return SAPQ_ERR_MEMORY;
    const sapq_structure_t *structure = sapq_store_structure(store);
    if (sapq_store_is_loading(store))
        *wrapper = (wrapper_t){sapq_structure_inner(structure), sapq_structure_text(structure)};
    return SAPQ_OK;
}

static const sapq_bounds_t bounds[] = {
    SAPQ_THEOREM(SAPQ_INTERVAL, "10", 0, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_RANK, "10", 0, SAPQ_ADDS_PATTERN),
    {0},
};

const sapq_class_t sapq_via_rank_class = {
    .name = "via-rank",
    .summary = "interval from two rank queries on any text index",
    .keys = (const char *const[]){"inner", NULL},
    .text =
        &(const sapq_text_ops_t){
            .build = wrapper_build, .interval = interval_via_rank, .extract = inner_extract},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, the_other},
    .bounds = bounds,
    .store = wrapper_store,
};

const sapq_class_t sapq_via_interval_class = {
    .name = "via-interval",
    .summary = "rank from one interval query on any text index",
    .keys = (const char *const[]){"inner", NULL},
    .text =
        &(const sapq_text_ops_t){.build = wrapper_build, .rank = rank_via_interval, .extract = inner_extract},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, the_other},
    .bounds = bounds,
    .store = wrapper_store,
};
