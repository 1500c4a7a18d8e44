/* Finds the anchor of every window of a text, and the runs of those that have none. */
#ifndef SAPQ_INDEX_ANCHORED_SCAN_H
#define SAPQ_INDEX_ANCHORED_SCAN_H

#include "index/anchored/seeds.h"

/* A longest stretch whose windows are periodic. Its root is the period that begins at its least key. */
typedef struct sapq_long_run {
    uint64_t start, end;
    uint32_t period;
    uint32_t head; /* the symbols before its first root */
} sapq_long_run_t;

/* The two lists ascend, and are blocks. That of the runs is NULL if there are none. */
typedef struct sapq_findings {
    uint64_t *anchors;
    sapq_long_run_t *runs;
    uint64_t anchor_count, run_count;
} sapq_findings_t;

sapq_status_t sapq_scan_windows(const sapq_seeding_t *seeding, const sapq_text_t *text,
                                sapq_account_t *scratch, sapq_findings_t *findings);

#endif
