/* Streams reads through threads, and prints their hits in the order of the reads. */
#ifndef HARNESS_LOCATE_PIPELINE_H
#define HARNESS_LOCATE_PIPELINE_H

#include "locate/batch.h"

typedef struct locating {
    search_t search;
    uint32_t threads;
    double began, spoke;  /* for the lines of progress */
    read_counts_t counts; /* so far */
    read_names_t names;
} locating_t;

/* The reads before a fault in the input are still answered. */
sapq_status_t locate_reads(locating_t *locating, pattern_reader_t *reader, sapq_error_t *error);

#endif
