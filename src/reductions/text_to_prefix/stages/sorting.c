#include "reductions/text_to_prefix/stages/sorting.h"

#include <string.h>

#include "api/structure.h"
#include "reductions/text_to_prefix/stages/runs_build.h"

enum { CHUNK = 256, TABLED_STRING_BITS = 20 };

/* In bits a symbol: how far a default may peak above a slot. */
enum { PEAK_OVER_SLOTS = 16 };

/* In bits an anchor: the tree that patterns are searched in. */
static const double SEARCH_COST = 9.3;

static sapq_prices_t prices_for(const sapq_build_t *build) {
    sapq_prices_t prices = {.anchor = build->queries & SAPQ_PATTERN_QUERIES ? SEARCH_COST : 0};
    if (build->inner_flags & SAPQ_SKIPS_PADDING) {
        prices.coded_bit = build->favours_space ? 1.05 : 1.17;
    } else {
        prices.context_bit = 1.25;
    }
    if (build->favours_space) return prices;
    /* Each bit of X costs a select more than a rank. A report pays for every item, but little while the
     * matches are dense enough to be walked. */
    const bool selects = build->queries & (SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA));
    prices.surprise = selects ? 1 : 0.1;
    prices.sparseness =
        !selects && (build->queries & (SAPQ_SET(SAPQ_REPORT) | SAPQ_SET(SAPQ_LOCATE))) ? 12 : 0;
    return prices;
}

/* In bits: the records that each stage keeps, rounded up. */
enum {
    DIGIT_BITS = 4,      /* of a coded string */
    PREFIX_EIGHTHS = 11, /* the prefix structure, for each bit of its strings */
    KEPT_A_NODE = 128,   /* by a trie */
    KEY_BITS = 32,       /* of an entry of the directory */
    NUMBERS_A_RUN = 3,   /* of log n bits each */
    KEPT_A_PERIODIC_BUCKET = 1500,
    KEPT_A_PERIODIC_POSITION = 4,
    /* From the scan until the directory stands. */
    HELD_A_BUCKET = 72, /* beside its slot */
    HELD_A_NODE = 420,  /* of the tree of contexts */
    HELD_A_POSITION = 2,
    /* In one stage each. */
    SORTING_ANCHORS_A_POSITION = 4,
    SORTING_ANCHORS_A_RUN = 160,
    SORTING_RUNS_A_RUN = 448,
    LISTING_A_RUN = 512,
    GATHERING_A_RUN = 128,
    GATHERING_AN_ENTRY = 160,
    BUILDING_A_NODE = 512
};

static sapq_forecast_t forecast_index(const sapq_scan_t *scan, const sapq_context_tree_t *tree) {
    const uint64_t length = scan->text->length, log_n = sapq_bit_width(sapq_greater(length, 1) - 1),
                   slot_bits = sapq_slot_bits_for(length), anchors = scan->anchor_count * log_n,
                   strings = scan->anchor_count * tree->string_bits,
                   coded = tree->codes ? DIGIT_BITS * tree->digits : strings,
                   prefix = coded * PREFIX_EIGHTHS / 8 + (tree->codes ? KEPT_A_NODE * tree->count : 0),
                   entries = scan->occupied * (sapq_bit_width(scan->anchor_count) + tree->string_bits),
                   directory = entries + scan->occupied * KEY_BITS,
                   held = scan->buckets.keys.count * (HELD_A_BUCKET + slot_bits) + tree->count * HELD_A_NODE +
                          HELD_A_POSITION * length;
    uint64_t runs = scan->run_count * NUMBERS_A_RUN * log_n;
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_has_runs(scan, bucket))
            runs += KEPT_A_PERIODIC_BUCKET + KEPT_A_PERIODIC_POSITION * sapq_slot(scan->sizes, bucket);
    }
    const uint64_t sorting = held + scan->anchor_count * (slot_bits + 1) +
                             sapq_greater(SORTING_ANCHORS_A_RUN * scan->run_count +
                                              SORTING_ANCHORS_A_POSITION * length,
                                          SORTING_RUNS_A_RUN * scan->run_count),
                   listing_runs = held + anchors + runs + LISTING_A_RUN * scan->run_count,
                   gathering = held + anchors + runs + strings + GATHERING_A_RUN * scan->run_count +
                               directory + GATHERING_AN_ENTRY * scan->occupied,
                   inner = anchors + runs + directory + strings * (tree->codes ? 1 : 2) + prefix +
                           (tree->codes ? BUILDING_A_NODE * tree->count : 0);
    return (sapq_forecast_t){anchors + coded + entries, anchors + prefix + directory + runs,
                             length * scan->text->bits + sapq_greater(sapq_greater(sorting, listing_runs),
                                                                      sapq_greater(gathering, inner))};
}

static sapq_status_t forecast(void *user, const sapq_scan_t *scan, sapq_forecast_t *expected) {
    sapq_ordered_t *ordered = user;
    sapq_build_phase(ordered->build, "context tree");
    SAPQ_TRY(sapq_context_tree_build(&ordered->tree, scan));
    if (ordered->build->inner_flags & SAPQ_SKIPS_PADDING)
        SAPQ_TRY(sapq_context_tree_code(&ordered->tree, scan, ordered->build->favours_space ? 0.01 : 0.1));
    *expected = forecast_index(scan, &ordered->tree);
    return SAPQ_OK;
}

static sapq_status_t read_settings(sapq_settings_t *settings, sapq_build_t *build, sapq_sampler_kind_t kind,
                                   const sapq_text_t *text) {
    SAPQ_TRY(sapq_settings_read(settings, sapq_task_of(build), kind, text, build->favours_space));
    build->favours_space = settings->favours_space;
    build->threads = sapq_task_of(build)->threads;
    settings->prices = prices_for(build);
    if (!(build->inner_flags & SAPQ_NEEDS_SHORT_STRINGS)) return SAPQ_OK;
    const uint64_t string_bits = sapq_lesser(TABLED_STRING_BITS, sapq_bit_width(text->length / 8));
    settings->tau.most =
        sapq_greater(settings->tau.least, sapq_lesser(settings->tau.most, string_bits / text->bits + 1));
    return SAPQ_OK;
}

/* The first rank from `rank` on whose position is below `reach`, or `count`. Those are few. */
static uint64_t next_left_out(sapq_slots_t positions, uint64_t rank, uint64_t count, uint32_t reach) {
    for (; !positions.wide && rank + CHUNK <= count; rank += CHUNK) {
        uint32_t found = 0;
        for (uint64_t at = 0; at < CHUNK; at++)
            found |= (uint32_t)sapq_slot(positions, rank + at) < reach;
        if (found) break;
    }
    while (rank < count && sapq_slot(positions, rank) >= reach)
        rank++;
    return rank;
}

/* Packs the sorted order in place. */
static sapq_status_t pack_anchors(sapq_anchors_t *anchors, sapq_slots_t positions, const sapq_scan_t *scan,
                                  uint64_t *below) {
    const uint32_t reach = scan->reach;
    const uint64_t bytes = sapq_slot_bytes(positions);
    uint64_t kept = 0;
    for (uint64_t rank = 0, end = 0; rank < scan->anchor_count; rank = end + 1) {
        end = next_left_out(positions, rank, scan->anchor_count, reach);
        if (kept < rank)
            memmove((char *)positions.items + kept * bytes, (char *)positions.items + rank * bytes,
                    (end - rank) * bytes);
        kept += end - rank;
        if (end < scan->anchor_count) below[sapq_slot(positions, end)] = kept;
    }
    anchors->count = kept;
    return sapq_ints_from_slots(&anchors->positions, positions, kept, sapq_greater(scan->text->length, 1) - 1,
                                scan->threads);
}

sapq_status_t sapq_order_text(sapq_ordered_t *ordered, sapq_build_t *build, sapq_sampler_kind_t kind,
                              const sapq_text_t *text, sapq_anchors_t *anchors, sapq_runs_t *runs) {
    *ordered = (sapq_ordered_t){.build = build, .scan = &ordered->sorted.survey.scan};
    sapq_settings_t settings;
    SAPQ_TRY(read_settings(&settings, build, kind, text));
    /* Symbols wider than a byte add to the input. */
    const uint64_t peak =
        sapq_slot_bits_for(text->length) + PEAK_OVER_SLOTS + sapq_greater(text->bits, 8) - 8;
    const sapq_purpose_t purpose = {
        build->inner_flags & SAPQ_SKIPS_PADDING ? SAPQ_TRIMMED_CONTEXTS : SAPQ_WHOLE_CONTEXTS,
        peak * text->length + 8 * (uint64_t)SAPQ_SPARE_BYTES, forecast, ordered};
    sapq_account_t *home =
        build->queries == SAPQ_SET(SAPQ_ISA) ? build->scratch : sapq_account_child(build->account, "anchors");
    sapq_sorted_t *sorted = &ordered->sorted;
    SAPQ_TRY(sapq_sort_text(sorted, sapq_task_of(build), text, &settings, &purpose, home));
    sapq_build_phase(build, "pack anchors");
    sapq_build_count(build, "anchors", ordered->scan->anchor_count);
    SAPQ_TRY(pack_anchors(anchors, sorted->anchors, ordered->scan, ordered->anchors_below));
    sapq_build_phase(build, "runs");
    return sapq_runs_build(runs, build, ordered->scan, sorted->runs);
}
