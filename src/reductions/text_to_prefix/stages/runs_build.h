#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_RUNS_BUILD_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_RUNS_BUILD_H

#include "reductions/text_to_prefix/parts/runs.h"
#include "sort/runs.h"

sapq_status_t sapq_runs_build(sapq_runs_t *runs, sapq_build_t *build, const sapq_scan_t *scan,
                              const sapq_sorted_run_t *sorted);

#endif
