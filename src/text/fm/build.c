#include <inttypes.h>

#include "text/fm/index.h"
#include "text/suffix_sort.h"

enum { MOST_NODES = SAPQ_FM_MOST_SYMBOLS / 3, PREFETCH_DISTANCE = 32, USUAL_RATE = 32 };

#define NEEDS_SA (SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_LOCATE) | SAPQ_SET(SAPQ_REPORT) | SAPQ_SET(SAPQ_MIN))

/* Where the nodes lie in `branches`. */
typedef struct layout {
    uint64_t start[MOST_NODES];
    uint64_t length;
    uint32_t nodes;
} layout_t;

typedef struct subtree {
    uint64_t size;
    uint32_t top;
} subtree_t;

/* A subtree without symbols counts as 1, which bounds the depth at 31 for 2^35 symbols. */
static uint64_t weight_of(subtree_t subtree) {
    return sapq_greater(subtree.size, 1);
}

static subtree_t take_lightest(subtree_t *forest, uint32_t *count) {
    uint32_t lightest = 0;
    for (uint32_t at = 1; at < *count; at++)
        lightest = weight_of(forest[at]) < weight_of(forest[lightest]) ? at : lightest;
    const subtree_t taken = forest[lightest];
    forest[lightest] = forest[--*count];
    return taken;
}

/* Huffman's merges, from the last node up to the root. Only the first may have fewer than four children. */
static void shape_tree(sapq_fm_t *fm, uint32_t sigma, layout_t *layout) {
    subtree_t forest[SAPQ_FM_MOST_SYMBOLS];
    uint32_t count = sigma;
    for (uint32_t symbol = 0; symbol < sigma; symbol++)
        forest[symbol] = (subtree_t){fm->starts[symbol + 1] - fm->starts[symbol], SAPQ_FM_LEAF + symbol};
    for (uint32_t node = layout->nodes; node-- > 0;) {
        subtree_t merged = {0, node};
        for (uint32_t digit = 0, children = count - 3 * node; digit < 4; digit++) {
            const subtree_t child = digit < children ? take_lightest(forest, &count) : (subtree_t){0, 0};
            fm->nodes[node].child[digit] = child.top;
            merged.size += child.size;
        }
        forest[count++] = merged;
        layout->start[node] = node == 0 ? 0 : layout->length;
        layout->length += node == 0 ? 0 : merged.size;
    }
}

/* A digit without a child has the root there. */
static void trace_paths(sapq_fm_t *fm, uint32_t node, uint64_t path, uint32_t depth) {
    for (uint32_t digit = 0; digit < 4; digit++) {
        const uint32_t child = fm->nodes[node].child[digit];
        const uint64_t longer = path | (uint64_t)digit << 2 * depth;
        if (child >= SAPQ_FM_LEAF) {
            fm->paths[child - SAPQ_FM_LEAF] = longer;
        } else if (child != 0) {
            trace_paths(fm, child, longer, depth + 1);
        }
    }
}

static sapq_status_t lay_out(sapq_fm_t *fm, sapq_account_t *account, const sapq_text_t *text,
                             layout_t *layout) {
    *layout = (layout_t){.nodes = text->sigma < 2 ? 1 : (text->sigma + 1) / 3};
    fm->nodes = sapq_alloc(account, layout->nodes, sizeof *fm->nodes);
    fm->paths = sapq_alloc(account, text->sigma, sizeof *fm->paths);
    fm->starts = sapq_alloc(account, text->sigma + 1, sizeof *fm->starts);
    if (!fm->nodes || !fm->paths || !fm->starts) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < text->length; at++)
        fm->starts[sapq_text_at(text, at) + 1]++;
    for (uint32_t symbol = 0; symbol < text->sigma; symbol++)
        fm->starts[symbol + 1] += fm->starts[symbol];
    shape_tree(fm, text->sigma, layout);
    trace_paths(fm, 0, 0, 0);
    SAPQ_TRY(sapq_digits_init(&fm->root, account, fm->marked, text->length));
    return sapq_digits_init(&fm->branches, account, false, layout->length);
}

/* Writes each row's symbol, and moves the sampled positions to the front of `suffixes`. */
SAPQ_INLINE void write_rows(sapq_fm_t *fm, bool marked, const sapq_text_t *text, sapq_slots_t suffixes,
                            layout_t next) {
    for (uint64_t row = 0, sampled = 0; row < text->length; row++) {
        if (row + PREFETCH_DISTANCE < text->length)
            sapq_prefetch(text->words + sapq_slot(suffixes, row + PREFETCH_DISTANCE) * text->bits / 64);
        const uint64_t position = sapq_slot(suffixes, row);
        if (position == 0) fm->primary = row;
        uint64_t path = fm->paths[position == 0 ? fm->last_symbol : sapq_text_at(text, position - 1)];
        const sapq_place_t place = sapq_place(&fm->root, marked, row);
        sapq_digit_put(place, path & 3);
        for (uint32_t node = fm->nodes[0].child[path & 3]; node < SAPQ_FM_LEAF;
             node = fm->nodes[node].child[path & 3]) {
            path >>= 2;
            sapq_digit_put(sapq_place(&fm->branches, false, next.start[node]++), path & 3);
        }
        if (!marked && !fm->ranks.words) continue;
        const bool is_sample = position % fm->rate == 0;
        if (marked) sapq_plane_put(place, SAPQ_MARK_PLANE, is_sample);
        if (fm->ranks.words && is_sample) sapq_int_put(fm->ranks, position / fm->rate, row);
        sapq_slot_set(suffixes, sampled, position / fm->rate);
        sampled += is_sample;
    }
}

static void link_nodes(sapq_fm_t *fm, const layout_t *layout) {
    for (uint32_t node = 0; node < layout->nodes; node++) {
        for (uint32_t digit = 0; digit < 4; digit++) {
            const uint32_t child = fm->nodes[node].child[digit];
            fm->nodes[node].shift[digit] =
                (child >= SAPQ_FM_LEAF ? fm->starts[child - SAPQ_FM_LEAF] : layout->start[child]) -
                sapq_digit_rank(sapq_place(&fm->branches, false, layout->start[node]), digit);
        }
    }
}

sapq_status_t sapq_fm_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    uint64_t rate = USUAL_RATE;
    SAPQ_TRY(sapq_build_parameter(build, "sample", 1, SAPQ_MAX_LENGTH, &rate));
    if (text->sigma > SAPQ_FM_MOST_SYMBOLS)
        return SAPQ_FAIL(build->error, SAPQ_ERR_UNSUPPORTED,
                         "fm takes up to %d symbols, and the text has %" PRIu32, SAPQ_FM_MOST_SYMBOLS,
                         text->sigma);
    sapq_fm_t *fm = *self = sapq_alloc(build->account, 1, sizeof *fm);
    if (!fm) return SAPQ_ERR_MEMORY;
    const uint64_t last = sapq_greater(text->length, 1) - 1, samples = (text->length + rate - 1) / rate;
    *fm = (sapq_fm_t){.length = text->length,
                      .rate = rate,
                      .bits = text->bits,
                      .last_symbol = text->length == 0 ? SAPQ_FM_MOST_SYMBOLS : sapq_text_at(text, last),
                      .marked = build->queries & NEEDS_SA};
    sapq_slots_t suffixes;
    sapq_build_phase(build, "sort suffixes");
    SAPQ_TRY(sapq_sort_suffixes(text,
                                fm->marked ? sapq_account_child(build->account, "samples") : build->scratch,
                                build->scratch, &suffixes));
    if (build->queries & SAPQ_SET(SAPQ_MIN))
        SAPQ_TRY(sapq_suffix_minima(build, suffixes, text->length, &fm->minima));

    sapq_build_phase(build, "transform");
    /* The sort's bytes stood for the input in P_s. They are gone, and the packed text is read in their place.
     */
    sapq_account_charge(build->scratch, (int64_t)(text->length * text->bits / 8));
    layout_t layout;
    SAPQ_TRY(lay_out(fm, sapq_account_child(build->account, "transform"), text, &layout));
    if (build->queries & SAPQ_SET(SAPQ_ISA))
        SAPQ_TRY(
            sapq_ints_init(&fm->ranks, sapq_account_child(build->account, "inverse samples"), samples, last));
    if (fm->marked) {
        write_rows(fm, true, text, suffixes, layout);
    } else {
        write_rows(fm, false, text, suffixes, layout);
    }
    sapq_digits_count(&fm->root, fm->marked, text->length);
    sapq_digits_count(&fm->branches, false, layout.length);
    link_nodes(fm, &layout);
    return fm->marked ? sapq_ints_from_slots(&fm->positions, suffixes, samples, last / rate) : SAPQ_OK;
}
