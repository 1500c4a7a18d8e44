/* One pass over the sorted anchors makes W, the input of the prefix structure, and finds each bucket in it.
 * The prefix structure cannot be asked: it may have been built for select alone. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_CONTEXTS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_CONTEXTS_H

#include "reductions/text_to_prefix/parts/anchors.h"
#include "reductions/text_to_prefix/parts/directory.h"
#include "reductions/text_to_prefix/parts/edge.h"
#include "reductions/text_to_prefix/stages/sorting.h"

typedef struct sapq_contexts {
    sapq_strings_t strings; /* W */
    /* By bucket. The anchors [low, high) continue as its windows do, and `base` matches of X come before
     * them. The first two are NULL but for queries that list anchors. */
    uint32_t *low, *high, *base;
    /* By edge suffix, as the scan lists them: the suffixes of its bucket that are below it. */
    uint64_t edge_places[SAPQ_MOST_EDGES];
} sapq_contexts_t;

/* The strings outlive the scan's scratch. */
sapq_status_t sapq_contexts_gather(sapq_contexts_t *contexts, const sapq_build_t *build,
                                   const sapq_ordered_t *ordered, const sapq_anchors_t *anchors);

sapq_status_t sapq_directory_build(sapq_directory_t *directory, const sapq_build_t *build,
                                   const sapq_ordered_t *ordered, const sapq_contexts_t *contexts,
                                   const sapq_edge_t *edge);

sapq_status_t sapq_edge_build(sapq_edge_t *edge, sapq_account_t *account, const sapq_scan_t *scan,
                              const sapq_contexts_t *contexts);

#endif
