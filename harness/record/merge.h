/* From a cell's repetitions to its figures. */
#ifndef HARNESS_RECORD_MERGE_H
#define HARNESS_RECORD_MERGE_H

#include "record/record.h"

/* Fills in what `record` lacks with the medians of `samples`, one for each repetition, and makes it ok. */
void merge_samples(record_t *record, records_t samples);

#endif
