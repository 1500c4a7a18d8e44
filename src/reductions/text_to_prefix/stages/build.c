/* The order of the stages. Only the anchors are ever sorted. */
#include "bits/batch.h"
#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/stages/contexts.h"
#include "reductions/text_to_prefix/stages/sorting.h"

/* Builds all that comes before the prefix structure, and leaves its input in `strings`. */
static sapq_status_t reduce(sapq_sampled_t *index, sapq_build_t *build, const sapq_ordered_t *ordered,
                            sapq_strings_t *strings) {
    sapq_contexts_t contexts;
    sapq_build_phase(build, "contexts");
    SAPQ_TRY(sapq_contexts_gather(&contexts, build, ordered, &index->anchors));
    /* The directory needs the tree only for its codes. */
    if (!ordered->tree.codes) sapq_context_tree_free(&ordered->tree);
    sapq_build_phase(build, "directory");
    SAPQ_TRY(
        sapq_edge_build(&index->edge, sapq_account_child(build->account, "edge"), ordered->scan, &contexts));
    SAPQ_TRY(sapq_directory_build(&index->directory, build, ordered, &contexts, &index->edge));
    sapq_build_count(build, "buckets", ordered->scan->buckets.keys.count);
    sapq_account_destroy(ordered->scan->scratch);
    *strings = contexts.strings;
    return SAPQ_OK;
}

/* With `pad=yes`, adds zeros to the strings until they are as long as the theorems': 1 + floor(log2 m) bits,
 * in whole symbols. No query asks about those. */
static sapq_status_t pad_strings(sapq_build_t *build, sapq_strings_t *strings) {
    uint32_t pads = false;
    if (sapq_spec_find(build->spec, "pad"))
        SAPQ_TRY(sapq_build_word(build, "pad", (const char *const[]){"no", "yes", NULL}, &pads));
    const uint32_t length = sapq_bit_width(strings->count) / strings->bits;
    if (!pads || length <= strings->length) return SAPQ_OK;

    const uint32_t width = strings->length * strings->bits;
    const uint32_t padded_width = length * strings->bits;
    uint64_t *words = sapq_stream_alloc(build->scratch, strings->count * padded_width);
    if (!words) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < strings->count; at++)
        sapq_bits_put(words, at * padded_width, width, sapq_bits_read(strings->words, at * width, width));
    sapq_build_count(build, "anchors", strings->count);

    sapq_free((void *)strings->words);
    strings->words = words;
    strings->length = length;
    return SAPQ_OK;
}

static sapq_status_t build_prefix_structure(sapq_sampled_t *index, sapq_build_t *build,
                                            sapq_strings_t strings) {
    uint64_t *values = NULL;
    if (build->queries & SAPQ_SET(SAPQ_MIN)) {
        strings.values = values = sapq_alloc(build->scratch, strings.count, sizeof *values);
        if (!values) return SAPQ_ERR_MEMORY;
        sapq_build_count(build, "anchors", strings.count);
        sapq_read_numbers(index->anchors.positions.words, index->anchors.positions.width, 0, strings.count,
                          values);
    }
    SAPQ_TRY(sapq_hand_over_strings(build, &strings, &index->prefix));
    sapq_free(values);
    sapq_free((void *)strings.words);
    return SAPQ_OK;
}

typedef struct request {
    sapq_sampled_t *index;
    sapq_sampler_kind_t kind;
} request_t;

static sapq_status_t build_stages(sapq_build_t *build, const sapq_text_t *text, void *user) {
    const request_t *request = user;
    sapq_sampled_t *index = request->index;
    sapq_ordered_t ordered;
    sapq_strings_t strings;
    SAPQ_TRY(sapq_order_text(&ordered, build, request->kind, text, &index->anchors, &index->runs));
    index->tau = ordered.scan->sampler->tau;
    index->window_length = ordered.scan->sampler->window_length;
    SAPQ_TRY(reduce(index, build, &ordered, &strings));
    SAPQ_TRY(pad_strings(build, &strings));
    SAPQ_TRY(build_prefix_structure(index, build, strings));
    index->text = (sapq_text_t){NULL, text->length, text->sigma, text->bits, NULL};
    if (build->queries != SAPQ_SET(SAPQ_SA)) SAPQ_TRY(sapq_text_copy(build->account, text, &index->text));
    if (build->queries & SAPQ_PATTERN_QUERIES) {
        sapq_build_phase(build, "search");
        SAPQ_TRY(sapq_anchor_tree_build(&index->tree, build, &index->text, &index->anchors));
    }
    if (build->queries & SAPQ_SET(SAPQ_ISA)) {
        sapq_build_phase(build, "invert");
        sapq_build_count(build, "anchors", index->anchors.count);
        SAPQ_TRY(sapq_anchors_invert(&index->anchors, sapq_account_child(build->account, "inverse"),
                                     text->length, build->queries != SAPQ_SET(SAPQ_ISA)));
    }
    for (uint32_t kind = 0; kind < SAPQ_SAMPLED_TALLIES; kind++) {
        const sapq_named_tally_t named = sapq_sampled_tally(index, kind);
        SAPQ_TRY(sapq_build_tally(build, named.name, named.tally));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    sapq_build_count(build, "buckets", index->directory.count);
    return sapq_sampled_prepare_min(index, build);
}

sapq_status_t sapq_sampled_build(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                 void **self) {
    sapq_sampled_t *index = *self = sapq_alloc(build->account, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    return sapq_build_beside_text(build, text, &index->text, build_stages, &(request_t){index, kind});
}
