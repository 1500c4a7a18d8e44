/* An anchor's successor is the anchor of the window one symbol on, or the successor of the run if that window
 * is periodic. Tied anchors share that window, or that run and the window that ends it. So their successors
 * are at one distance with equal text between, and they sort as those do. In abcX..abcY, if the successor of
 * each a is the c, then the two a are in the order of cX and cY. */
#ifndef SAPQ_SORT_SUCCESSORS_H
#define SAPQ_SORT_SUCCESSORS_H

#include "sort/scan/scan.h"
#include "sort/ties/tie_groups.h"

/* Replaces the scan's marks with the members: the tied anchors, their successors and the runs' successors. */
void sapq_mark_members(const sapq_ties_t *ties, const sapq_scan_t *scan);

/* Once those marks have ranks, fills `steps`. */
void sapq_number_successors(const sapq_ties_t *ties, const sapq_scan_t *scan);

#endif
