#include "reductions/text_to_prefix/stages/outcomes.h"

#include "bits/batch.h"

static inline uint64_t string_of(const sapq_context_tree_t *tree, uint32_t node, uint64_t context) {
    return sapq_shift_right(tree->codes ? tree->codes[node].string : context, 64 - tree->string_bits);
}

sapq_status_t sapq_outcomes_init(sapq_outcomes_t *outcomes, sapq_account_t *account,
                                 const sapq_ordered_t *ordered) {
    const sapq_context_tree_t *tree = &ordered->tree;
    const uint64_t count = sapq_tabled_contexts(ordered->scan);
    *outcomes = (sapq_outcomes_t){ordered, NULL};
    if (count == 0 || tree->string_bits > 32) return SAPQ_OK;
    outcomes->table = sapq_alloc(account, count, sizeof *outcomes->table);
    if (!outcomes->table) return SAPQ_ERR_MEMORY;
    for (uint64_t symbols = 0; symbols < count; symbols++) {
        const uint64_t context = sapq_context_of(ordered->scan, symbols);
        const uint32_t node = sapq_context_stop(tree, context);
        outcomes->table[symbols] = (sapq_outcome_t){node, (uint32_t)string_of(tree, node, context)};
    }
    return SAPQ_OK;
}

void sapq_outcomes_find(const sapq_outcomes_t *outcomes, const uint64_t *windows, uint64_t count,
                        uint32_t *nodes, uint64_t *strings) {
    const sapq_scan_t *scan = outcomes->ordered->scan;
    const sapq_context_tree_t *tree = &outcomes->ordered->tree;
    const sapq_outcome_t *table = outcomes->table;
    const uint32_t shift = 64 - scan->reach * scan->text->bits;
    if (table) {
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++) {
            const sapq_outcome_t *outcome = &table[windows[at] >> shift];
            nodes[at] = outcome->node;
            strings[at] = outcome->string;
        }
        return;
    }
    sapq_reverse_windows(windows, count, scan->reach, scan->text->bits, strings);
    sapq_parts_of(&tree->parts, strings, count, nodes);
    for (uint64_t at = 0; at < count; at++) {
        nodes[at] = tree->stops[nodes[at]];
        strings[at] = string_of(tree, nodes[at], strings[at]);
    }
}
