#include "reductions/text_to_prefix/stages/context_tree.h"

/* With its end marked, which tells its length. */
static uint64_t marked_context(const sapq_scan_t *scan, uint64_t bucket) {
    const sapq_word_t context = sapq_bucket_context(&scan->buckets, bucket);
    return (context.code << 1 | 1) << (63 - context.length * scan->text->bits);
}

/* Sets *contexts to each distinct X at the high end of a word, with its length, in preorder. */
static sapq_status_t list_contexts(const sapq_scan_t *scan, sapq_pair_t **contexts, uint64_t *count) {
    sapq_hash_t distinct;
    SAPQ_TRY(sapq_hash_init(&distinct, scan->scratch));
    SAPQ_TRY(sapq_hash_insert(&distinct, UINT64_C(1) << 63, 1));
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket) &&
            sapq_hash_find(&distinct, marked_context(scan, bucket))->value == 0)
            SAPQ_TRY(sapq_hash_insert(&distinct, marked_context(scan, bucket), 1));
    }
    SAPQ_TRY(sapq_hash_take_sorted(&distinct, contexts));
    *count = distinct.count;
    /* Among those that differ only by zeros the longest now comes first, so the stable sort needs them
     * reversed. */
    for (sapq_pair_t *left = *contexts, *right = left + *count - 1; left <= right; left++, right--) {
        const uint64_t first = left->key, second = right->key;
        *left = (sapq_pair_t){second & (second - 1), (63 - sapq_lowest_bit(second)) / scan->text->bits};
        *right = (sapq_pair_t){first & (first - 1), (63 - sapq_lowest_bit(first)) / scan->text->bits};
        if (left == right) break;
    }
    return sapq_sort_pairs(scan->scratch, *contexts, *count);
}

static void begin_part(sapq_context_tree_t *tree, uint64_t low, uint32_t node) {
    tree->parts.count -= tree->parts.count > 0 && tree->parts.lows[tree->parts.count - 1] == low;
    tree->parts.lows[tree->parts.count] = low;
    tree->stops[tree->parts.count++] = node;
}

/* `open` is the last node so far. Each that ends gives the words after it back to its parent. */
static void link_nodes(sapq_context_tree_t *tree, const sapq_pair_t *contexts, uint32_t bits) {
    uint32_t open = 0;
    begin_part(tree, 0, 0);
    for (uint32_t node = 1; node <= tree->count; node++) {
        for (; open != 0; open = tree->nodes[open].parent) {
            const uint64_t last = contexts[open].key | UINT64_MAX >> (tree->nodes[open].length * bits);
            if (node < tree->count && contexts[node].key <= last) break;
            tree->nodes[open].end = node;
            if (last != UINT64_MAX) begin_part(tree, last + 1, tree->nodes[open].parent);
        }
        if (node == tree->count) break;
        tree->nodes[node] = (sapq_context_node_t){open, 0, (uint32_t)contexts[node].value};
        begin_part(tree, contexts[node].key, open = node);
    }
    tree->nodes[0].end = (uint32_t)tree->count;
}

sapq_status_t sapq_context_tree_build(sapq_context_tree_t *tree, const sapq_scan_t *scan) {
    sapq_pair_t *contexts = NULL;
    *tree =
        (sapq_context_tree_t){.string_bits = scan->reach * scan->text->bits, .symbol_bits = scan->text->bits};
    SAPQ_TRY(list_contexts(scan, &contexts, &tree->count));
    sapq_task_count(scan->task, "buckets", scan->buckets.keys.count);
    sapq_task_count(scan->task, "nodes", tree->count);
    tree->nodes = sapq_alloc(scan->scratch, tree->count, sizeof *tree->nodes);
    tree->parts.lows = sapq_alloc(scan->scratch, 2 * tree->count, sizeof *tree->parts.lows);
    tree->stops = sapq_alloc(scan->scratch, 2 * tree->count, sizeof *tree->stops);
    if (!tree->nodes || !tree->parts.lows || !tree->stops) return SAPQ_ERR_MEMORY;
    link_nodes(tree, contexts, scan->text->bits);
    sapq_free(contexts);
    tree->parts.lows = sapq_resize(tree->parts.lows, tree->parts.count, sizeof *tree->parts.lows);
    tree->stops = sapq_resize(tree->stops, tree->parts.count, sizeof *tree->stops);
    if (!tree->parts.lows || !tree->stops) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_partition_index(&tree->parts, scan->scratch,
                                  (uint32_t)sapq_lesser(20, sapq_bit_width(scan->text->length / 128))));
    return sapq_partition_layer(&tree->parts, scan->scratch, scan->text->length);
}

void sapq_context_tree_free(const sapq_context_tree_t *tree) {
    sapq_free(tree->nodes);
    sapq_partition_free(&tree->parts);
    sapq_free(tree->stops);
}

uint32_t sapq_context_node(const sapq_context_tree_t *tree, const sapq_scan_t *scan, uint64_t bucket) {
    const uint64_t marked = marked_context(scan, bucket);
    uint32_t node = sapq_context_stop(tree, marked & (marked - 1));
    while (tree->nodes[node].length > scan->buckets.offsets[bucket])
        node = tree->nodes[node].parent;
    return node;
}
