/* Child processes. Each is killed when its parent dies, however that happens. */
#ifndef HARNESS_BASE_PROCESS_H
#define HARNESS_BASE_PROCESS_H

#include "base/lists.h"

/* How a piece of work ended. */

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

typedef struct ending {
    status_t status;
    const char *reason; /* NULL if it is ok */
    bool refused;       /* the fault is the caller's: a limit, or a value in the spec */
} ending_t;

static inline const char *status_name(status_t status) {
    return (const char *const[STATUSES]){"pending", "ok",      "skipped",       "wrong",
                                         "crashed", "timeout", "out-of-memory", "failed"}[status];
}

/* Whether it makes its run fail. A skipped cell does not. */
static inline bool is_failure(ending_t ending) {
    return ending.status > STATUS_SKIPPED;
}

typedef struct limits {
    double seconds; /* 0 for none */
    uint64_t bytes; /* of address space beyond what the child inherits; 0 for none */
} limits_t;

typedef void (*work_t)(void *user, bytes_t *reply);

/* Runs `work` in a child, and appends what it writes to `reply`, which may be NULL. The ending is ok if the
 * child lived to the end, whatever it found. */
ending_t run_isolated(work_t work, void *user, limits_t limits, bytes_t *reply);

/* Runs a program found on PATH, without a shell, in `directory` if that is not NULL. Its standard output is
 * read into `output`, or goes to standard error if that is NULL. Fails unless it exits with 0. */
sapq_status_t run_program(const char *const *arguments, const char *directory, bytes_t *output,
                          sapq_error_t *error);

/* Runs `command` in that way with each of `files` as its last argument, one for each processor at a time,
 * until one fails. */
sapq_status_t run_on_each(texts_t command, texts_t files, const char *directory, sapq_error_t *error);

/* Starts a program that goes on beside this one, with the variable `flag` set to 1. Its standard input is the
 * other end of *channel, a socket for messages. */
sapq_status_t start_helper(const char *const *arguments, const char *flag, int *channel, sapq_error_t *error);

/* Zeroed memory that a parent shares with the children that it starts later. It is never freed. */
void *shared_memory(uint64_t size);

/* From now on Ctrl-C, SIGTERM and SIGHUP end only the child in hand, and are noted. A second one ends the
 * program. */
void defer_interruptions(void);

bool is_interrupted(void);

/* Ends the program by the signal that was deferred, if there was one. */
void end_if_interrupted(void);

#endif
