/* The sections and keys of a sweep file. */
#ifndef HARNESS_BENCH_PLAN_SWEEP_FILE_H
#define HARNESS_BENCH_PLAN_SWEEP_FILE_H

#include "input/ini_file.h"

typedef struct sweep_key {
    const char *name;
    entries_t values; /* one for each item of its list */
    bool inherited;   /* from the defaults */
} sweep_key_t;

typedef struct experiment {
    const char *name;
    LIST(sweep_key_t) keys;
} experiment_t;

typedef LIST(experiment_t) experiments_t;

/* The keys that mean something to a sweep itself, NULL-terminated. Any other names a key of a spec. */
extern const char *const reserved_keys[];

/* Reads the experiments, with the defaults filled in, and loads the file's plug-ins. */
sapq_status_t read_sweep_file(const char *path, experiments_t *experiments, sapq_error_t *error);

/* NULL if the experiment lacks it. */
sweep_key_t *find_key(const experiment_t *experiment, const char *name);

/* `name` in the folder of the sweep file if it is there, else as it stands. */
const char *beside_sweep_file(const char *path, const char *name);

/* Puts the file and the entry's line in front of a failure's message. */
sapq_status_t at_entry(const char *path, const entry_t *entry, sapq_status_t status, sapq_error_t *error);

#endif
