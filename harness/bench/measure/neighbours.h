/* The check of a text too large for the reference. Every rank that an answer names must map back through
 * isa, and its suffix must lie in order between its neighbours, compared in the text itself. */
#ifndef HARNESS_BENCH_MEASURE_NEIGHBOURS_H
#define HARNESS_BENCH_MEASURE_NEIGHBOURS_H

#include "bench/measure/repetition.h"

/* Checks the answers that were given, through a second index for sa and isa. Sets *mistake if one is wrong.
 */
sapq_status_t check_without_reference(const repetition_job_t *job, const char **mistake, sapq_error_t *error);

#endif
