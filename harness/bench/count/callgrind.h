/* The one driver of callgrind: it starts this program as a server under it, hands that jobs, and reads the
 * dumps of their counts. */
#ifndef HARNESS_BENCH_COUNT_CALLGRIND_H
#define HARNESS_BENCH_COUNT_CALLGRIND_H

#include "bench/count/job.h"

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#define HAS_CALLGRIND true
#else
#define HAS_CALLGRIND false
#define CALLGRIND_START_INSTRUMENTATION (void)0
#define CALLGRIND_TOGGLE_COLLECT (void)0
#define CALLGRIND_ZERO_STATS (void)0
#define CALLGRIND_DUMP_STATS_AT(name) (void)(name)
#endif

/* Fails if callgrind could not even start. */
sapq_status_t check_callgrind(sapq_error_t *error);

/* Its files have no names, so nothing is left of them after a kill. */
typedef struct callgrind {
    int socket, job_file, dump_file, log_file;
    uint64_t request_number; /* of the job in hand */
} callgrind_t;

/* It simulates first-level caches of 32 KiB, a last level of `cache_bytes`, and the branch predictor if
 * `with_branches`. It ends with this process. */
sapq_status_t start_callgrind(callgrind_t *callgrind, uint64_t cache_bytes, bool with_branches,
                              sapq_error_t *error);

/* Hands it a job, which may take `seconds`; 0 for no limit. */
sapq_status_t send_job(callgrind_t *callgrind, const counting_job_t *job, double seconds,
                       sapq_error_t *error);

/* Waits for that job's end, and reads its dumps. */
sapq_status_t receive_dumps(const callgrind_t *callgrind, bytes_t *dumps, sapq_error_t *error);

/* The next dump in `text` that a client asked for, from its name on; NULL if there is none. */
const char *next_dump(const char *text);

/* What follows `name` in the dump's name, or NULL if that does not begin so. */
const char *dump_named(const char *dump, const char *name);

/* The phase of `record` that the dump is of, or NULL. */
phase_t *phase_of_dump(const char *dump, const record_t *record);

/* The sum of some of its columns, given with a blank on both sides of each. */
double total_of(const char *dump, const char *columns);

/* Takes NaN as 0. */
static inline void add_to(double *total, double amount) {
    *total = fmax(*total, 0) + amount;
}

#endif
