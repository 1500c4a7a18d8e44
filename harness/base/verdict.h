/* How a piece of work ended. */
#ifndef HARNESS_BASE_VERDICT_H
#define HARNESS_BASE_VERDICT_H

#include <stdbool.h>

typedef enum status {
    STATUS_PENDING,
    STATUS_OK,
    STATUS_SKIPPED,
    STATUS_WRONG,
    STATUS_CRASHED,
    STATUS_TIMEOUT,
    STATUS_OUT_OF_MEMORY,
    STATUS_FAILED,
    STATUSES
} status_t;

typedef struct verdict {
    status_t status;
    const char *reason; /* NULL if it is ok */
    bool refused;       /* the fault is the caller's: a limit, or a value in the spec */
} verdict_t;

static inline const char *status_name(status_t status) {
    return (const char *const[STATUSES]){"pending", "ok",      "skipped",       "wrong",
                                         "crashed", "timeout", "out-of-memory", "failed"}[status];
}

/* Whether it makes its run fail. A skipped cell does not. */
static inline bool is_failure(verdict_t verdict) {
    return verdict.status > STATUS_SKIPPED;
}

#endif
