/* A pass in text order that counts the anchors by their contexts. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_WEIGHTS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_WEIGHTS_H

#include "reductions/text_to_prefix/stages/context_tree.h"

/* Adds to stopping[node] the anchors whose context stops there. */
sapq_status_t sapq_weigh_nodes(const sapq_context_tree_t *tree, const sapq_scan_t *scan,
                               sapq_account_t *scratch, uint64_t *stopping);

#endif
