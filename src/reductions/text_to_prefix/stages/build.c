/* The order of construction, and the two classes. Only the anchors are ever sorted. */
#include "core/structure.h"
#include "reductions/bounds.h"
#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/sampling/greedy.h"

/* Builds the anchors and the runs, which need the ranks of some anchors. */
static sapq_status_t sort_text(sapq_sampled_t *index, sapq_build_t *build, sapq_scan_t *scan,
                               uint64_t *anchors_below) {
    sapq_anchor_order_t order;
    sapq_build_phase(build, "bucket anchors");
    sapq_account_t *home =
        build->queries == SAPQ_SET(SAPQ_ISA) ? build->scratch : sapq_account_child(build->account, "anchors");
    SAPQ_TRY(sapq_sort_anchors(build, scan, home, &order));
    sapq_build_phase(build, "break ties");
    uint32_t *successor_ranks = sapq_alloc(scan->scratch, scan->run_count, sizeof *successor_ranks);
    if (!successor_ranks) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_break_ties(scan, &order, successor_ranks));
    SAPQ_TRY(sapq_anchors_pack(&index->anchors, &order, scan->text->length, index->sampler.tau - 1,
                               anchors_below));
    sapq_build_phase(build, "runs");
    return sapq_runs_build(&index->runs, build, scan, successor_ranks);
}

/* Builds all that comes before the prefix structure, and leaves its input in `strings`. */
static sapq_status_t reduce(sapq_sampled_t *index, sapq_build_t *build, const sapq_text_t *text,
                            sapq_strings_t *strings) {
    sapq_account_t *workspace = sapq_account_child(build->scratch, "scan");
    sapq_scan_t scan;
    sapq_contexts_t contexts;
    uint64_t anchors_below[64] = {0};
    sapq_sampler_t sampler = index->sampler;
    sapq_hash_t identifiers;
    if (sampler.is_greedy) {
        sapq_build_phase(build, "identifiers");
        SAPQ_TRY(sapq_greedy_identifiers(&identifiers, workspace, text, &sampler, build->error));
        sampler.identifiers = &identifiers;
        sapq_build_phase(build, "scan");
    }
    SAPQ_TRY(sapq_scan_text(&scan, workspace, text, &sampler));
    SAPQ_TRY(sort_text(index, build, &scan, anchors_below));
    sapq_build_phase(build, "contexts");
    SAPQ_TRY(sapq_contexts_gather(&contexts, build, &scan, &index->anchors));
    sapq_build_phase(build, "directory");
    if (build->queries & ~SAPQ_RANGE_QUERIES) SAPQ_TRY(sapq_contexts_count_bases(&contexts, &scan));
    SAPQ_TRY(sapq_directory_build(&index->directory, build, &scan, &contexts));
    SAPQ_TRY(sapq_edge_build(&index->edge, sapq_account_child(build->account, "edge"), &scan, &contexts,
                             anchors_below));
    sapq_account_destroy(workspace);
    *strings = contexts.strings;
    return SAPQ_OK;
}

static sapq_status_t build_prefix_structure(sapq_sampled_t *index, sapq_build_t *build,
                                            sapq_strings_t strings) {
    uint64_t *values = NULL;
    if (build->queries & SAPQ_SET(SAPQ_MIN)) {
        strings.values = values = sapq_alloc(build->scratch, strings.count, sizeof *values);
        if (!values) return SAPQ_ERR_MEMORY;
        for (uint64_t rank = 0; rank < strings.count; rank++)
            values[rank] = sapq_int(index->anchors.positions, rank);
    }
    SAPQ_TRY(sapq_build_inner_prefix_structure(build, &strings, &index->prefix));
    sapq_free(values);
    sapq_free((void *)strings.words);
    return SAPQ_OK;
}

static sapq_status_t build_sampled(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                   void **self) {
    sapq_sampled_t *index = *self = sapq_alloc(build->account, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    sapq_build_phase(build, "scan");
    sapq_strings_t strings;
    SAPQ_TRY(sapq_sampler_choose(build, kind, text, &index->sampler));
    SAPQ_TRY(reduce(index, build, text, &strings));
    SAPQ_TRY(build_prefix_structure(index, build, strings));
    index->text = (sapq_text_t){NULL, text->length, text->sigma, text->bits, NULL};
    if (build->queries != SAPQ_SET(SAPQ_SA)) SAPQ_TRY(sapq_text_copy(build->account, text, &index->text));
    if (build->queries & SAPQ_PATTERN_QUERIES) SAPQ_TRY(sapq_anchors_sample(&index->anchors, build, text));
    if (build->queries & SAPQ_SET(SAPQ_ISA)) {
        sapq_build_phase(build, "invert");
        SAPQ_TRY(sapq_anchors_invert(&index->anchors, sapq_account_child(build->account, "inverse"),
                                     text->length, build->queries != SAPQ_SET(SAPQ_ISA)));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    return sapq_sampled_prepare_min(index, build);
}

static sapq_status_t sync_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    return build_sampled(build, SAPQ_SYNC, text, self);
}

static sapq_status_t minimizer_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    return build_sampled(build, SAPQ_MINIMIZER, text, self);
}

static sapq_query_t prefix_query_for(sapq_query_t query) {
    static const sapq_query_t equivalent[] = {SAPQ_PREFIX_SELECT, SAPQ_PREFIX_SPECIAL_RANK, SAPQ_PREFIX_RANK,
                                              SAPQ_PREFIX_RANK,   SAPQ_PREFIX_REPORT,       SAPQ_PREFIX_EMPTY,
                                              SAPQ_PREFIX_MIN};
    return equivalent[query];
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

#define SAMPLED_OPS(build_function)                                                                  \
    {                                                                                                \
        .build = (build_function), .sa = sapq_sampled_sa, .isa = sapq_sampled_isa,                   \
        .rank = sapq_sampled_rank, .interval = sapq_sampled_interval, .report = sapq_sampled_report, \
        .empty = sapq_sampled_empty, .min = sapq_sampled_min, .sa_batch = sapq_sampled_sa_batch,     \
        .isa_batch = sapq_sampled_isa_batch, .path = sapq_sampled_path                               \
    }

const sapq_class_t sapq_sync_class = {
    .name = "sync",
    .summary = "the paper's reduction to a prefix query, sampling a tau-synchronizing set",
    .keys = (const char *const[]){"tau", "seed", "ids", "prefix", NULL},
    .text = &(const sapq_text_ops_t)SAMPLED_OPS(sync_build),
    .inner = {"prefix", "wavelet", SAPQ_PREFIX_STRUCTURE, prefix_query_for},
    .bounds = bounds,
};

const sapq_class_t sapq_minimizer_class = {
    .name = "minimizer",
    .summary = "the same reduction, sampling the least of each tau k-grams",
    .keys = (const char *const[]){"tau", "k", "prefix", NULL},
    .text = &(const sapq_text_ops_t)SAMPLED_OPS(minimizer_build),
    .inner = {"prefix", "wavelet", SAPQ_PREFIX_STRUCTURE, prefix_query_for},
    .bounds = bounds,
};
