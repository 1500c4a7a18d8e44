#include "reductions/text_to_prefix/stages/sorting.h"

#include <string.h>

#include "reductions/text_to_prefix/stages/runs_build.h"
#include "sort/anchors/anchor_sort.h"

enum { CHUNK = 256 };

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
static sapq_status_t pack_anchors(sapq_anchors_t *anchors, const sapq_anchor_order_t *order,
                                  const sapq_scan_t *scan, uint64_t *below) {
    const sapq_slots_t positions = order->positions;
    const uint32_t reach = scan->keeps_start ? 0 : scan->reach;
    const uint64_t bytes = sapq_slot_bytes(positions);
    uint64_t kept = 0;
    for (uint64_t rank = 0, end = 0; rank < order->count; rank = end + 1) {
        end = next_left_out(positions, rank, order->count, reach);
        if (kept < rank)
            memmove((char *)positions.items + kept * bytes, (char *)positions.items + rank * bytes,
                    (end - rank) * bytes);
        kept += end - rank;
        if (end < order->count) below[sapq_slot(positions, end)] = kept;
    }
    anchors->count = kept;
    return sapq_ints_from_slots(&anchors->positions, positions, kept, sapq_greater(scan->text->length, 1) - 1,
                                scan->threads);
}

sapq_status_t sapq_sort_text(sapq_build_t *build, sapq_survey_t *survey, sapq_anchors_t *anchors,
                             sapq_runs_t *runs, uint64_t *anchors_below) {
    sapq_scan_t *scan = &survey->scan;
    sapq_anchor_order_t order;
    sapq_build_phase(build, "bucket anchors");
    sapq_account_t *home =
        build->queries == SAPQ_SET(SAPQ_ISA) ? build->scratch : sapq_account_child(build->account, "anchors");
    SAPQ_TRY(sapq_sort_anchors(build, scan, survey->budget, home, &order));
    sapq_build_phase(build, "break ties");
    uint32_t *successor_ranks = sapq_alloc(scan->scratch, scan->run_count, sizeof *successor_ranks);
    if (!successor_ranks) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_break_ties(scan, &order, sapq_room_left(build, survey->budget), successor_ranks));
    SAPQ_TRY(pack_anchors(anchors, &order, scan, anchors_below));
    sapq_build_phase(build, "runs");
    return sapq_runs_build(runs, build, scan, successor_ranks);
}
