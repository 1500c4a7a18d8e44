#include <inttypes.h>

#include "bits/batch.h"
#include "index/fm/fill.h"
#include "index/suffix_sort.h"

enum { USUAL_RATE = 32, CHUNK = 512 };

#define NEEDS_SA (SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_LOCATE) | SAPQ_SET(SAPQ_REPORT) | SAPQ_SET(SAPQ_MIN))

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
static void shape_tree(sapq_fm_t *fm, uint32_t sigma, sapq_fm_layout_t *layout) {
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

/* Counts a byte's worth at a time, and takes those apart at the end. */
static void count_symbols(const sapq_text_t *text, uint64_t *counts) {
    const uint32_t together = 8 / text->bits, width = together * text->bits;
    const uint64_t whole = text->length / together;
    uint64_t numbers[CHUNK], tally[256] = {0};
    for (uint64_t first = 0; first < whole; first += CHUNK) {
        const uint64_t count = sapq_lesser(CHUNK, whole - first);
        sapq_read_numbers(text->words, width, first, count, numbers);
        for (uint64_t at = 0; at < count; at++)
            tally[numbers[at]]++;
    }
    for (uint32_t number = 0; number < 256; number++) {
        for (uint32_t shift = 0; tally[number] > 0 && shift < width; shift += text->bits)
            counts[number >> shift & sapq_low_mask(text->bits)] += tally[number];
    }
    for (uint64_t at = whole * together; at < text->length; at++)
        counts[sapq_text_at(text, at)]++;
}

static sapq_status_t lay_out(sapq_fm_t *fm, sapq_account_t *account, const sapq_text_t *text,
                             sapq_fm_layout_t *layout) {
    *layout = (sapq_fm_layout_t){.nodes = text->sigma < 2 ? 1 : (text->sigma + 1) / 3};
    fm->nodes = sapq_alloc(account, layout->nodes, sizeof *fm->nodes);
    fm->paths = sapq_alloc(account, text->sigma, sizeof *fm->paths);
    fm->starts = sapq_alloc(account, text->sigma + 1, sizeof *fm->starts);
    if (!fm->nodes || !fm->paths || !fm->starts) return SAPQ_ERR_MEMORY;
    count_symbols(text, fm->starts + 1);
    for (uint32_t symbol = 0; symbol < text->sigma; symbol++)
        fm->starts[symbol + 1] += fm->starts[symbol];
    shape_tree(fm, text->sigma, layout);
    trace_paths(fm, 0, 0, 0);
    SAPQ_TRY(sapq_digits_init(&fm->root, account, fm->form, text->length));
    return sapq_digits_init(&fm->branches, account, SAPQ_QUADS, layout->length);
}

static void link_nodes(sapq_fm_t *fm, const sapq_fm_layout_t *layout) {
    for (uint32_t node = 0; node < layout->nodes; node++) {
        for (uint32_t digit = 0; digit < 4; digit++) {
            const uint32_t child = fm->nodes[node].child[digit];
            fm->nodes[node].shift[digit] =
                (child >= SAPQ_FM_LEAF ? fm->starts[child - SAPQ_FM_LEAF] : layout->start[child]) -
                sapq_digit_rank(sapq_place(&fm->branches, SAPQ_QUADS, layout->start[node]), digit);
        }
    }
}

static sapq_status_t sort_whole(sapq_fm_t *fm, sapq_build_t *build, sapq_row_source_t *source,
                                sapq_slots_t *suffixes) {
    const sapq_text_t *text = source->text;
    SAPQ_TRY(sapq_sort_suffixes(
        source, sapq_has_marks(fm->form) ? sapq_account_child(build->account, "samples") : build->scratch,
        suffixes));
    if (build->queries & SAPQ_SET(SAPQ_MIN))
        SAPQ_TRY(sapq_suffix_minima(build, *suffixes, text->length, &fm->minima));
    /* The sort's bytes stood for the input in P_s. They are gone, and the packed text is read in their place.
     */
    sapq_account_charge(build->scratch, (int64_t)(text->length * text->bits / 8));
    return SAPQ_OK;
}

static sapq_form_t form_for(const sapq_text_t *text, uint32_t queries) {
    if (queries & NEEDS_SA) return text->sigma <= 2 ? SAPQ_MARKED_BITS : SAPQ_MARKED_QUADS;
    return text->sigma <= 2 ? SAPQ_BITS : SAPQ_QUADS;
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
    const uint64_t last = sapq_greater(text->length, 1) - 1;
    *fm = (sapq_fm_t){.length = text->length,
                      .rate = rate,
                      .bits = text->bits,
                      .last_symbol = text->length == 0 ? SAPQ_FM_MOST_SYMBOLS : sapq_text_at(text, last),
                      .form = form_for(text, build->queries)};
    sapq_row_source_t *source = NULL;
    sapq_slots_t suffixes = {0};
    SAPQ_TRY(sapq_sorter_of_key(build, "induced", text, &source));
    /* An array that is there anyway becomes the samples. */
    const bool has_array = source->ops->holds_array;
    if (has_array) SAPQ_TRY(sort_whole(fm, build, source, &suffixes));
    if (!has_array && (build->queries & SAPQ_SET(SAPQ_MIN)))
        SAPQ_TRY(sapq_minima_of_rows(build, source, text->length, &fm->minima));

    sapq_build_phase(build, "transform");
    sapq_fm_layout_t layout;
    SAPQ_TRY(lay_out(fm, sapq_account_child(build->account, "transform"), text, &layout));
    if (build->queries & (SAPQ_SET(SAPQ_ISA) | SAPQ_SET(SAPQ_EXTRACT)))
        SAPQ_TRY(sapq_ints_init(&fm->ranks, sapq_account_child(build->account, "inverse samples"),
                                sapq_fm_samples(fm), last));
    SAPQ_TRY(has_array ? sapq_fm_fill_from_array(fm, text, suffixes, layout)
                       : sapq_fm_fill_from_rows(fm, build, source, layout));
    link_nodes(fm, &layout);
    return SAPQ_OK;
}
