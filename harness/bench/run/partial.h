/* The repetitions of a cell that is not finished, kept in "partial" of the results folder so that a kill
 * loses only the one in hand. They serve only a record with the same fingerprint, so their format is not
 * fixed. */
#ifndef HARNESS_BENCH_RUN_PARTIAL_H
#define HARNESS_BENCH_RUN_PARTIAL_H

#include "bench/record/record.h"

sapq_status_t store_partial(const char *folder, const record_t *record, records_t repetitions,
                            sapq_error_t *error);

/* None if there is no such file, or it is of no use. */
records_t read_partial(const char *folder, const record_t *record);

void remove_partial(const char *folder, const record_t *record);

#endif
