/* From a cell's repetitions to its figures. */
#ifndef HARNESS_BENCH_RECORD_MERGE_H
#define HARNESS_BENCH_RECORD_MERGE_H

#include "bench/record/record.h"

/* Fills in what `record` lacks with the medians of `repetitions`, and makes it ok. */
void merge_repetitions(record_t *record, records_t repetitions);

#endif
