/* The order of the stages. Only the anchors are ever sorted. */
#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/stages/anchor_sort.h"
#include "reductions/text_to_prefix/stages/contexts.h"
#include "reductions/text_to_prefix/stages/runs_build.h"

/* Packs the sorted order in place, without the anchors before the scan's reach. For each of those, at its
 * position in `below`, it writes how many of the others sort before it. */
static sapq_status_t pack_anchors(sapq_anchors_t *anchors, const sapq_anchor_order_t *order,
                                  const sapq_scan_t *scan, uint64_t *below) {
    const sapq_slots_t positions = order->positions;
    const uint64_t reach = scan->reach;
    uint64_t kept = 0;
    for (uint64_t rank = 0; rank < order->count; rank++) {
        const uint64_t position = sapq_slot(positions, rank);
        if (position < reach) {
            below[position] = kept;
        } else {
            sapq_slot_set(positions, kept++, position);
        }
    }
    anchors->count = kept;
    return sapq_ints_from_slots(&anchors->positions, positions, kept,
                                sapq_greater(scan->text->length, 1) - 1);
}

/* Builds the anchors and the runs, which need the ranks of some anchors. */
static sapq_status_t sort_text(sapq_sampled_t *index, sapq_build_t *build, sapq_survey_t *survey,
                               uint64_t *anchors_below) {
    sapq_scan_t *scan = &survey->scan;
    sapq_anchor_order_t order;
    sapq_build_phase(build, "bucket anchors");
    sapq_account_t *home =
        build->queries == SAPQ_SET(SAPQ_ISA) ? build->scratch : sapq_account_child(build->account, "anchors");
    SAPQ_TRY(sapq_sort_anchors(build, scan, survey->budget, home, &order));
    sapq_build_phase(build, "break ties");
    uint32_t *successor_ranks = sapq_alloc(scan->scratch, scan->run_count, sizeof *successor_ranks);
    if (!successor_ranks) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_break_ties(scan, &order, sapq_room_left(build, survey->budget), successor_ranks));
    SAPQ_TRY(pack_anchors(&index->anchors, &order, scan, anchors_below));
    sapq_build_phase(build, "runs");
    return sapq_runs_build(&index->runs, build, scan, successor_ranks);
}

/* Builds all that comes before the prefix structure, and leaves its input in `strings`. */
static sapq_status_t reduce(sapq_sampled_t *index, sapq_build_t *build, sapq_survey_t *survey,
                            sapq_strings_t *strings) {
    sapq_contexts_t contexts;
    uint64_t anchors_below[64] = {0};
    SAPQ_TRY(sort_text(index, build, survey, anchors_below));
    sapq_build_phase(build, "contexts");
    SAPQ_TRY(sapq_contexts_gather(&contexts, build, survey, &index->anchors, anchors_below));
    sapq_build_phase(build, "directory");
    SAPQ_TRY(
        sapq_edge_build(&index->edge, sapq_account_child(build->account, "edge"), &survey->scan, &contexts));
    SAPQ_TRY(sapq_directory_build(&index->directory, build, survey, &contexts, &index->edge));
    sapq_account_destroy(survey->scan.scratch);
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

sapq_status_t sapq_sampled_build(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                 void **self) {
    sapq_sampled_t *index = *self = sapq_alloc(build->account, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    sapq_build_phase(build, "scan");
    sapq_survey_t survey;
    sapq_strings_t strings;
    SAPQ_TRY(sapq_survey_text(&survey, build, kind, text));
    index->tau = survey.sampler.tau;
    index->window_length = survey.sampler.window_length;
    SAPQ_TRY(reduce(index, build, &survey, &strings));
    SAPQ_TRY(build_prefix_structure(index, build, strings));
    index->text = (sapq_text_t){NULL, text->length, text->sigma, text->bits, NULL};
    if (build->queries != SAPQ_SET(SAPQ_SA)) SAPQ_TRY(sapq_text_copy(build->account, text, &index->text));
    if (build->queries & SAPQ_PATTERN_QUERIES) {
        sapq_build_phase(build, "search");
        SAPQ_TRY(sapq_anchor_tree_build(&index->tree, build, &index->text, &index->anchors));
    }
    if (build->queries & SAPQ_SET(SAPQ_ISA)) {
        sapq_build_phase(build, "invert");
        SAPQ_TRY(sapq_anchors_invert(&index->anchors, sapq_account_child(build->account, "inverse"),
                                     text->length, build->queries != SAPQ_SET(SAPQ_ISA)));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    return sapq_sampled_prepare_min(index, build);
}
