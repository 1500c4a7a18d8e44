/* Removes a temporary file or folder however this process ends, even by SIGKILL. A child waits to do it. */
#ifndef HARNESS_BASE_JANITOR_H
#define HARNESS_BASE_JANITOR_H

#include <sys/types.h>

#include "base/support.h"

/* Start one as {0}, which has nothing to remove. */
typedef struct janitor {
    char *path;
    pid_t pid; /* 0 if no child could be started */
    int channel;
} janitor_t;

#define AUTO_JANITOR __attribute__((cleanup(janitor_finish))) janitor_t

janitor_t janitor_start(const char *path);

/* Removes the path now. */
void janitor_finish(janitor_t *janitor);

/* Makes a private folder in TMPDIR, as the janitor's path. */
sapq_status_t make_scratch_folder(janitor_t *janitor, sapq_error_t *error);

#endif
