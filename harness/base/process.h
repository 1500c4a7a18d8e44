/* Child processes. Each is killed when its parent dies, however that happens. */
#ifndef HARNESS_BASE_PROCESS_H
#define HARNESS_BASE_PROCESS_H

#include "base/json.h"

typedef struct limits {
    double seconds; /* 0 for none */
    uint64_t bytes; /* of address space beyond what the child inherits; 0 for none */
} limits_t;

/* Runs `work` in a child, and returns the object that it returns. If the child dies instead, the object has a
 * "status" of "crashed", "timeout" or "out-of-memory", and a "reason". The caller owns it. */
json_t *run_isolated(json_t *(*work)(void *user), void *user, limits_t limits);

/* Runs a program found on PATH, without a shell, in `directory` if that is not NULL. Its standard output is
 * appended to `output`, or goes to standard error if that is NULL. Fails unless it exits with 0. */
sapq_status_t run_program(const char *const *arguments, const char *directory, bytes_t *output,
                          sapq_error_t *error);

/* Zeroed memory that a parent shares with the children that it starts later. It is never freed. */
void *shared_memory(uint64_t size);

/* A field of /proc/self/status, such as "VmHWM", in bytes; 0 if it cannot be read. */
uint64_t process_memory(const char *field);

uint64_t physical_memory(void);

#endif
