/* Event counters, through PAPI. Open them only in a child process: PAPI reads zeros after a fork. */
#ifndef HARNESS_MEASURE_COUNTERS_H
#define HARNESS_MEASURE_COUNTERS_H

#include "record/record.h"

enum { MAX_EVENTS = 32 };

#define CYCLES_EVENT "PAPI_TOT_CYC"
#define INSTRUCTIONS_EVENT "PAPI_TOT_INS"
#define DEFAULT_EVENTS     \
    CYCLES_EVENT           \
    "," INSTRUCTIONS_EVENT \
    ",PAPI_L1_DCM,perf::CACHE-MISSES,PAPI_TLB_DM,PAPI_BR_MSP,perf::PAGE-FAULTS,perf::TASK-CLOCK"

typedef struct counts {
    int64_t of[MAX_EVENTS]; /* in the order of `names` */
} counts_t;

/* The events of one pass: as many as can be counted together. */
typedef struct counters {
    uint32_t passes; /* that all the available events need */
    uint32_t count;
    const char *names[MAX_EVENTS];
    int files[MAX_EVENTS]; /* where the kernel is asked directly */
    int papi_set;          /* otherwise */
    bool direct, failed;
} counters_t;

/* Splits `events` into passes, and starts pass number `pass`, modulo their number. Every event gets
 * a counter in `notes`, with the cause and a remedy if it is unavailable. */
void counters_open(counters_t *counters, texts_t events, uint32_t pass, counter_list_t *notes);

/* The totals since they were opened. */
counts_t counters_read(counters_t *counters);

/* Adds what was counted since `start` to `total`. */
void counters_add_since(counters_t *counters, const counts_t *start, counts_t *total);

/* Notes each count, divided by `per`; marks the events unavailable if a read failed. */
void counters_note(const counters_t *counters, const counts_t *counts, double per, counter_list_t *notes,
                   counted_in_t where);

#endif
