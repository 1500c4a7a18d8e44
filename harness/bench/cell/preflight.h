/* Refuses what cannot be built before time or memory goes into it. A structure reads its values as it is
 * built, so these build it over nothing: a built-in one only, since a plug-in's code runs only in a child. */
#ifndef HARNESS_BENCH_CELL_PREFLIGHT_H
#define HARNESS_BENCH_CELL_PREFLIGHT_H

#include "input/load.h"

/* Checks the names and kinds in `spec`, and all values that do not depend on the input. */
sapq_status_t check_spec(const char *spec, sapq_description_t *description, sapq_error_t *error);

/* Checks the limits that the alphabet of `data` sets, such as on the length of a key. */
sapq_status_t check_limits(const data_t *data, const char *spec, uint32_t queries, sapq_error_t *error);

/* The same before loading, if the data is a generator's, whose alphabet is known beforehand. */
sapq_status_t check_limits_early(const data_request_t *request, const char *spec, uint32_t queries,
                                 sapq_error_t *error);

#endif
