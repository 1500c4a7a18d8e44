#include "reductions/text_to_prefix/parts/anchor_search.h"

#include "bits/radix_sort.h"
#include "reductions/text_to_prefix/parts/anchor_reader.h"

enum { LONGEST_SCAN = 2 * SAPQ_LEAF };
_Static_assert((int)SAPQ_LEAF == (int)SAPQ_ANCHOR_BATCH, "the tree is built a leaf a batch");

static inline sapq_span_t suffix_of(const sapq_anchor_tree_t *tree, uint64_t anchor) {
    return sapq_suffix_span(tree->text, sapq_int(tree->positions, anchor));
}

static inline void prefetch_suffix(const sapq_anchor_tree_t *tree, uint64_t anchor) {
    const uint64_t *word = tree->text->words + suffix_of(tree, anchor).begin / 64;
    sapq_prefetch(word);
    sapq_prefetch(word + SAPQ_OPENING_WORDS);
}

/* The bits that an anchor's opening shares with that of the one before. Here the padding counts. */
static uint8_t shared_with_previous(const sapq_anchor_tree_t *tree, uint64_t anchor) {
    if (anchor == 0) return 0;
    sapq_opening_t previous;
    sapq_open(&previous, suffix_of(tree, anchor - 1));
    previous.length = SAPQ_OPENING_BITS;
    return (uint8_t)sapq_shared_with(suffix_of(tree, anchor), &previous);
}

/* A batch is a leaf. The first words of most neighbours differ, which settles those. */
static sapq_status_t compare_neighbours(void *user, sapq_share_t share) {
    const sapq_anchor_tree_t *tree = user;
    sapq_anchor_reader_t leaf;
    sapq_anchor_reader_open(&leaf, tree->text, tree->positions,
                            sapq_stretch_of(share, tree->count, SAPQ_LEAF), 0);
    while (sapq_anchor_reader_next(&leaf)) {
        uint8_t *shared = tree->shared + leaf.first;
        tree->leaves.lows[leaf.first / SAPQ_LEAF] = leaf.windows[0];
#pragma GCC unroll 4
        for (uint64_t at = 1, count = leaf.count; at < count; at++)
            shared[at] = (uint8_t)(64 - sapq_bit_width(leaf.windows[at] ^ leaf.windows[at - 1]));
        for (uint64_t rest = sapq_find_ties(leaf.windows, leaf.count, 0) << 1 | 1; rest != 0;
             rest &= rest - 1)
            shared[sapq_lowest_bit(rest)] = shared_with_previous(tree, leaf.first + sapq_lowest_bit(rest));
    }
    return SAPQ_OK;
}

sapq_status_t sapq_anchor_tree_build(sapq_anchor_tree_t *tree, const sapq_build_t *build,
                                     const sapq_text_t *text, const sapq_anchors_t *anchors) {
    sapq_account_t *account = sapq_account_child(build->account, "search");
    const uint64_t count = anchors->count, leaves = (count + SAPQ_LEAF - 1) / SAPQ_LEAF;
    if (count == 0) return SAPQ_OK;
    *tree = (sapq_anchor_tree_t){text,
                                 anchors->positions,
                                 count,
                                 {.lows = sapq_alloc(account, leaves, sizeof(uint64_t)), .count = leaves},
                                 sapq_alloc(account, sapq_shared_bytes(count), sizeof(uint8_t)),
                                 {0}};
    if (!tree->leaves.lows || !tree->shared) return SAPQ_ERR_MEMORY;
    tree->shared += SAPQ_SHARED_LEAD;
    SAPQ_TRY(sapq_share_out(build->threads, compare_neighbours, tree));
    SAPQ_TRY(sapq_partition_index(&tree->leaves, account, sapq_bit_width(leaves / 4)));
    SAPQ_TRY(sapq_clusters_find(&tree->clusters, account, (sapq_suffixes_t){text, tree->positions, 0, count},
                                tree->shared));
    sapq_build_count(build, "anchors", count);
    sapq_build_count(build, "cluster members", tree->clusters.members);
    return sapq_clusters_measure(&tree->clusters, account, build->scratch, text, tree->positions);
}

/* The last leaf from `leaf` on whose first anchor is below the opening, or with `matching` begins with it; or
 * `leaf` itself. The first words tell, unless they equal the pattern's. */
static uint64_t pass_equal_leaves(const sapq_anchor_tree_t *tree, const sapq_opening_t *opening,
                                  uint64_t leaf, bool matching) {
    for (uint64_t last = sapq_part_of(&tree->leaves, opening->words[0]); leaf < last;) {
        sapq_tally_add(&tree->clusters.steps, 1);
        const uint64_t middle = (leaf + last + 1) / 2;
        sapq_int_prefetch(tree->positions, (leaf + middle) / 2 * SAPQ_LEAF);
        sapq_int_prefetch(tree->positions, (middle + last + 1) / 2 * SAPQ_LEAF);
        const uint32_t common = sapq_shared_with(suffix_of(tree, middle * SAPQ_LEAF), opening);
        if (common == opening->length ? matching : sapq_opening_bit(opening, common)) {
            leaf = middle;
        } else {
            last = middle - 1;
        }
    }
    return leaf;
}

static inline uint64_t word_before(const sapq_opening_t *opening) {
    return opening->words[0] - (opening->words[0] != 0);
}

__attribute__((cold, noinline)) static void tally_leaf_search(const sapq_anchor_tree_t *tree,
                                                              const sapq_opening_t *opening) {
    const uint32_t *entry = tree->leaves.table + (word_before(opening) >> tree->leaves.shift);
    sapq_tally_bisection(&tree->clusters.steps, entry[1] - entry[0] + UINT64_C(1));
}

/* The first anchor of the leaf after which the pattern's place lies, given the part of word_before. */
static inline uint64_t leaf_start(const sapq_anchor_tree_t *tree, const sapq_opening_t *opening,
                                  uint64_t leaf) {
    if (tree->clusters.steps.count) tally_leaf_search(tree, opening);
    if (opening->words[0] == 0) leaf = 0;
    if (opening->length > 64 && leaf + 1 < tree->leaves.count &&
        tree->leaves.lows[leaf + 1] == opening->words[0])
        leaf = pass_equal_leaves(tree, opening, leaf, false);
    sapq_prefetch(tree->shared + leaf * SAPQ_LEAF + 1);
    return leaf * SAPQ_LEAF;
}

/* The anchor that shares most with the opening, of a leaf and the next one's first. */
static inline uint64_t search_leaf(const sapq_anchor_tree_t *tree, const sapq_opening_t *opening,
                                   uint64_t first) {
    return first + sapq_search_blindly(tree->shared + first + 1,
                                       (uint32_t)sapq_lesser(SAPQ_LEAF, tree->count - 1 - first), opening);
}

/* The end of the anchors from `first` on that begin with the opening, as `first` does. */
static inline uint64_t end_of_matches(const sapq_anchor_tree_t *tree, const sapq_opening_t *opening,
                                      uint64_t first) {
    uint64_t end = first + 1;
    if (opening->length == 0) return tree->count;
    while (tree->shared[end] >= opening->length && end - first < LONGEST_SCAN)
        end++;
    if (tree->shared[end] < opening->length) return end;
    end = SAPQ_LEAF *
          (opening->length > 64
               ? pass_equal_leaves(tree, opening, end / SAPQ_LEAF, true)
               : sapq_part_of(&tree->leaves, opening->words[0] | sapq_low_mask(64 - opening->length)));
    while (tree->shared[++end] >= opening->length) {
    }
    return end;
}

static void finish_long(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *search, uint64_t first,
                        uint64_t end) {
    if (end - first == 1) {
        const sapq_span_t suffix = suffix_of(tree, first);
        const uint64_t common = sapq_common_bits(suffix, search->pattern);
        search->below = first + sapq_span_below_after(suffix, search->pattern, common);
        search->past = search->pattern.begin + common == search->pattern.end ? end : search->below;
        return;
    }
    const sapq_suffixes_t part = {tree->text, tree->positions, first, end};
    search->below = sapq_search_suffixes(&tree->clusters, part, search->pattern, SAPQ_PASS_BELOW);
    if (search->wants_past)
        search->past =
            sapq_search_suffixes(&tree->clusters, part, search->pattern, SAPQ_PASS_BELOW_OR_MATCHING);
}

/* If the pattern occurs, the result follows from `found` by branches alone. So the processor goes on to the
 * prefix query while it still waits for the text. */
static inline void finish(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *search,
                          const sapq_opening_t *opening, uint64_t found) {
    sapq_span_t suffix = suffix_of(tree, found);
    const uint32_t common = sapq_shared_with(suffix, opening);
    if (common < opening->length) {
        /* It lies beside the subtree in which it parts from the anchor found. That ends within the leaf. */
        if (sapq_opening_bit(opening, common)) {
            while (tree->shared[++found] > common) {
            }
        } else {
            while (tree->shared[found] > common)
                found--;
        }
        search->below = search->past = found;
        return;
    }
    if (search->pattern.end - search->pattern.begin > SAPQ_OPENING_BITS) {
        finish_long(tree, search, found, end_of_matches(tree, opening, found));
        return;
    }
    if (search->wants_past) search->past = end_of_matches(tree, opening, found);
    /* A suffix that matches only through its padding is below the pattern. */
    for (; suffix.end - suffix.begin < opening->length; suffix = suffix_of(tree, found)) {
        if (tree->shared[++found] < opening->length) break;
    }
    search->below = found;
}

void sapq_search_anchors(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *search,
                         const sapq_structure_t *prefix) {
    sapq_opening_t opening;
    sapq_open(&opening, search->pattern);
    sapq_part_prefetch(&tree->leaves, opening.words[0]);
    const uint64_t first = leaf_start(tree, &opening, sapq_part_of(&tree->leaves, word_before(&opening)));
    sapq_prefix_prefetch(prefix, sapq_lesser(first + SAPQ_LEAF / 2, tree->count));
    for (uint64_t anchor = 0; anchor <= SAPQ_LEAF; anchor += SAPQ_LEAF / 4)
        sapq_int_prefetch(tree->positions, first + anchor);
    finish(tree, search, &opening, search_leaf(tree, &opening, first));
}

void sapq_search_anchors_together(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *searches,
                                  uint64_t count) {
    sapq_opening_t openings[SAPQ_SEARCHES_AT_ONCE];
    uint64_t words[SAPQ_SEARCHES_AT_ONCE], anchors[SAPQ_SEARCHES_AT_ONCE];
    uint32_t leaves[SAPQ_SEARCHES_AT_ONCE];
    if (count == 0) return;
    for (uint64_t at = 0; at < count; at++) {
        sapq_open(&openings[at], searches[at].pattern);
        words[at] = word_before(&openings[at]);
    }
    sapq_parts_of(&tree->leaves, words, count, leaves);
    for (uint64_t at = 0; at < count; at++)
        anchors[at] = leaf_start(tree, &openings[at], leaves[at]);
    for (uint64_t at = 0; at < count; at++)
        sapq_int_prefetch(tree->positions, anchors[at] = search_leaf(tree, &openings[at], anchors[at]));
    for (uint64_t at = 0; at < count; at++)
        prefetch_suffix(tree, anchors[at]);
    for (uint64_t at = 0; at < count; at++)
        finish(tree, &searches[at], &openings[at], anchors[at]);
}
