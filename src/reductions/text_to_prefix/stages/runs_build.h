#ifndef SAPQ_TEXT_TO_PREFIX_RUNS_BUILD_H
#define SAPQ_TEXT_TO_PREFIX_RUNS_BUILD_H

#include "reductions/text_to_prefix/parts/runs.h"
#include "sort/scan/scan.h"

/* `successor_ranks` is what sapq_break_ties wrote. */
sapq_status_t sapq_runs_build(sapq_runs_t *runs, sapq_build_t *build, const sapq_scan_t *scan,
                              const uint32_t *successor_ranks);

#endif
