/* The occurrences of a periodic pattern, from the runs of its root.
 *
 * A run's reach is its length from its first root on, and so is a pattern's. The runs of one root are a
 * family, sorted by reach. Each that reaches as far as the pattern holds it once in every period that is left
 * over, but for the first if its head is the shorter. */
#ifndef SAPQ_INDEX_ANCHORED_LONG_RUNS_H
#define SAPQ_INDEX_ANCHORED_LONG_RUNS_H

#include "bits/radix_sort.h"
#include "index/anchored/finder.h"
#include "index/anchored/scan.h"
#include "succinct/grid.h"

typedef struct sapq_long_runs {
    sapq_pair_t *families; /* a key made of the root, and the first run; one more ends the last */
    uint64_t family_count;
    sapq_ints_t roots, reaches, heads; /* by run */
    sapq_ints_t periods_before;        /* the whole periods in the reaches of all earlier runs */
    sapq_grid_t head_grid, tail_grid;  /* a tail is the reach past its whole periods */
} sapq_long_runs_t;

/* Frees the list of runs. */
sapq_status_t sapq_long_runs_build(sapq_long_runs_t *runs, const sapq_text_t *text, sapq_findings_t *findings,
                                   sapq_account_t *account, sapq_account_t *scratch);

sapq_status_t sapq_search_long_runs(const sapq_long_runs_t *runs, sapq_chosen_anchor_t choice,
                                    sapq_finder_t *finder);

#endif
