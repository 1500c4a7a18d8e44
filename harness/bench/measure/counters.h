/* Event counters, through PAPI. Open them only in a child process: PAPI reads zeros after a fork. */
#ifndef HARNESS_BENCH_MEASURE_COUNTERS_H
#define HARNESS_BENCH_MEASURE_COUNTERS_H

#include "base/kernel_events.h"
#include "bench/record/record.h"

#define DEFAULT_EVENTS     \
    CYCLES_EVENT           \
    "," INSTRUCTIONS_EVENT \
    ",PAPI_L1_DCM,perf::CACHE-MISSES,PAPI_TLB_DM,PAPI_BR_MSP,perf::PAGE-FAULTS,perf::TASK-CLOCK"

#define COUNTED_MODE "Counts are of user mode, unless an event says otherwise."

typedef struct counts {
    int64_t of[MAX_EVENTS]; /* in the order of `names` */
} counts_t;

/* The events of one pass: as many as can be counted together. */
typedef struct counters {
    uint32_t passes; /* that all the available events need */
    uint32_t count;
    const char *names[MAX_EVENTS];
    event_group_t group; /* where the kernel is asked directly */
    int papi_set;        /* otherwise */
    bool direct;
    int failure; /* 0, or why it does not count, as for a group */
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

/* Call it last. An event that a hypervisor filters, or that an arm64 PMU lacks, runs and counts nothing. So
 * one of the PMU that has never counted is marked unavailable, and loses its zeros. */
void counters_drop_silent(counters_t *counters, record_t *repetition);

#endif
