/* Codes for the nodes of the context tree. The directory keeps each X coded, so the code itself is not kept,
 * and every node can afford its own: a Huffman code over its children and the end, weighted by the anchors.
 * The strings of W then have about their entropy, with all their earlier symbols as the model. */
#include "reductions/text_to_prefix/stages/context_tree.h"
#include "reductions/text_to_prefix/stages/weights.h"

/* W is passed at the width of its longest string, which is held to this many bits a symbol of the text. */
enum { MOST_BITS_A_SYMBOL = 12, DIGIT_BITS = 4 };

/* A leaf or a join of a Huffman tree. */
typedef struct branch {
    uint64_t weight;
    uint64_t code; /* followed by a one, at the high end */
    uint32_t above, bit;
} branch_t;

typedef struct coder {
    sapq_context_tree_t *tree;
    sapq_account_t *scratch;
    uint64_t *stopping, *passing; /* by node: the anchors that stop there, and those in its subtree */
    sapq_pair_t *outcomes;        /* of one node: a weight, and the child or the node itself */
    branch_t *branches;
    uint32_t longest; /* string that is allowed */
} coder_t;

static inline uint32_t length_of(uint64_t code) {
    return 63 - sapq_lowest_bit(code);
}

static sapq_status_t weigh_nodes(const coder_t *coder, const sapq_scan_t *scan) {
    const sapq_context_tree_t *tree = coder->tree;
    SAPQ_TRY(sapq_weigh_nodes(tree, scan, coder->scratch, coder->stopping));
    for (uint64_t node = tree->count; node-- > 0;) {
        coder->passing[node] += coder->stopping[node];
        if (node > 0) coder->passing[tree->nodes[node].parent] += coder->passing[node];
    }
    return SAPQ_OK;
}

/* Huffman's joins, from two queues: the sorted leaves, and the joins so far. */
static void join_branches(branch_t *branches, uint32_t leaves) {
    for (uint32_t leaf = 0, join = leaves, made = leaves; made + 1 < 2 * leaves; made++) {
        branches[made].weight = 0;
        for (uint32_t bit = 0; bit < 2; bit++) {
            const bool takes_leaf =
                leaf < leaves && (join == made || branches[leaf].weight <= branches[join].weight);
            branch_t *taken = &branches[takes_leaf ? leaf++ : join++];
            branches[made].weight += taken->weight;
            taken->above = made;
            taken->bit = bit;
        }
    }
}

/* Extends the node's prefix to its children's, and to its own string. Every weight is raised by a
 * 2^-`evenness` share, which shortens the longest codes. Returns SAPQ_STOPPED if one is still too long. */
static sapq_status_t code_outcomes(const coder_t *coder, uint32_t node, uint32_t evenness) {
    const sapq_context_tree_t *tree = coder->tree;
    const uint64_t floor = coder->passing[node] >> evenness;
    uint32_t leaves = 0;
    if (coder->stopping[node] > 0 || tree->nodes[node].end == node + 1)
        coder->outcomes[leaves++] = (sapq_pair_t){coder->stopping[node] + floor, node};
    for (uint32_t child = node + 1; child < tree->nodes[node].end; child = tree->nodes[child].end)
        coder->outcomes[leaves++] = (sapq_pair_t){coder->passing[child] + floor, child};
    SAPQ_TRY(sapq_sort_pairs(coder->scratch, coder->outcomes, leaves));
    branch_t *branches = coder->branches;
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        branches[leaf].weight = coder->outcomes[leaf].key;
    join_branches(branches, leaves);
    branches[2 * leaves - 2].code = tree->codes[node].prefix;
    for (uint32_t at = 2 * leaves - 2; at-- > 0;) {
        const uint64_t above = branches[branches[at].above].code, end = above & -above;
        if (length_of(above) == coder->longest) return SAPQ_STOPPED;
        branches[at].code = branches[at].bit ? above + end / 2 : above - end / 2;
    }
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        sapq_context_code_t *code = &tree->codes[coder->outcomes[leaf].value];
        *(coder->outcomes[leaf].value == node ? &code->string : &code->prefix) = branches[leaf].code;
    }
    return SAPQ_OK;
}

static uint64_t digits_for(uint32_t bits) {
    return sapq_greater(1, (bits + DIGIT_BITS - 1) / DIGIT_BITS);
}

static sapq_status_t code_by_huffman(const coder_t *coder, uint32_t evenness) {
    sapq_context_tree_t *tree = coder->tree;
    tree->codes[0].prefix = UINT64_C(1) << 63;
    for (uint32_t node = 0; node < tree->count; node++) {
        tree->codes[node].string = tree->codes[node].prefix;
        SAPQ_TRY(code_outcomes(coder, node, evenness));
    }
    tree->symbol_bits = 1;
    tree->string_bits = 0;
    for (uint32_t node = 0; node < tree->count; node++) {
        const uint32_t length = length_of(tree->codes[node].string);
        tree->codes[node].string &= tree->codes[node].string - 1;
        tree->string_bits = (uint32_t)sapq_greater(tree->string_bits, length);
        tree->digits += coder->stopping[node] * digits_for(length);
    }
    return SAPQ_OK;
}

/* With symbols for codes, the mark of the end is a symbol that no child has. */
static uint64_t digits_as_symbols(const coder_t *coder, uint32_t bits) {
    const sapq_context_node_t *nodes = coder->tree->nodes;
    uint64_t digits = 0;
    for (uint32_t node = 0; node < coder->tree->count; node++)
        digits +=
            coder->stopping[node] * digits_for((nodes[node].length + (nodes[node].end > node + 1)) * bits);
    return digits;
}

/* A node's string is the least context that stops there. Every context in its subtree begins with its X. */
static void code_as_symbols(sapq_context_tree_t *tree, const sapq_scan_t *scan) {
    for (uint64_t part = tree->parts.count; part-- > 0;)
        tree->codes[tree->stops[part]] = (sapq_context_code_t){0, tree->parts.lows[part]};
    for (uint64_t part = 0; part < tree->parts.count; part++) {
        for (uint32_t node = tree->stops[part];; node = tree->nodes[node].parent) {
            const uint64_t end = UINT64_C(1) << (63 - tree->nodes[node].length * scan->text->bits);
            tree->codes[node].prefix = (tree->parts.lows[part] & -(2 * end)) | end;
            if (node == 0) break;
        }
    }
    tree->symbol_bits = scan->text->bits;
    tree->string_bits = scan->reach * scan->text->bits;
}

sapq_status_t sapq_context_tree_code(sapq_context_tree_t *tree, const sapq_scan_t *scan,
                                     double least_saving) {
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "coder");
    uint64_t most_outcomes = 1;
    for (uint32_t node = 0; node < tree->count; node++) {
        uint64_t outcomes = 1;
        for (uint32_t child = node + 1; child < tree->nodes[node].end; child = tree->nodes[child].end)
            outcomes++;
        most_outcomes = sapq_greater(most_outcomes, outcomes);
    }
    const coder_t coder = {tree,
                           scratch,
                           sapq_alloc(scratch, tree->count, sizeof(uint64_t)),
                           sapq_alloc(scratch, tree->count, sizeof(uint64_t)),
                           sapq_alloc(scratch, most_outcomes, sizeof(sapq_pair_t)),
                           sapq_alloc(scratch, 2 * most_outcomes, sizeof(branch_t)),
                           (uint32_t)sapq_lesser(63, MOST_BITS_A_SYMBOL * scan->text->length /
                                                         sapq_greater(scan->anchor_count, 1))};
    tree->codes = sapq_alloc(scan->scratch, tree->count, sizeof *tree->codes);
    if (!coder.stopping || !coder.passing || !coder.outcomes || !coder.branches || !tree->codes)
        return SAPQ_ERR_MEMORY;
    SAPQ_TRY(weigh_nodes(&coder, scan));
    sapq_status_t status = SAPQ_STOPPED;
    for (uint32_t evenness = 15; status == SAPQ_STOPPED && evenness > 0;)
        status = code_by_huffman(&coder, evenness -= 3);
    if (status != SAPQ_STOPPED) SAPQ_TRY(status);
    const uint64_t plain_digits = digits_as_symbols(&coder, scan->text->bits);
    /* Whole symbols keep a prefix's digits few, and spare the prefix structure the lengths between them. */
    if (status == SAPQ_STOPPED || (double)tree->digits >= (1 - least_saving) * (double)plain_digits) {
        code_as_symbols(tree, scan);
        tree->digits = plain_digits;
    }
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
