/* Work that follows a spec, takes counted memory and goes through phases: a build, or a sort. */
#ifndef SAPQ_BASE_TASK_H
#define SAPQ_BASE_TASK_H

#include <sapq/plugin.h>

enum { SAPQ_FULL_SPEC_BYTES = 2 * SAPQ_MAX_SPEC_LENGTH };

/* Shared by a task and all those within it. */
typedef struct sapq_progress {
    sapq_options_t options;
    sapq_account_t *root;
    sapq_phase_t phase; /* the current one; its name is NULL before the first */
    sapq_error_t error;
} sapq_progress_t;

typedef struct sapq_task {
    const sapq_spec_t *spec;
    sapq_account_t *account, *scratch;
    sapq_error_t *error;
    uint32_t threads;
    sapq_progress_t *progress;
    const char *name; /* with the depth, what its phases are reported under */
    uint32_t depth;
    char *full_spec;   /* the spec with its defaults, as far as it is known; NULL to record none */
    bool holds_output; /* whether its caller holds all that it makes, beside which a little more memory is
                          cheap */
    bool has_arguments;
    bool
        recorded[SAPQ_MAX_SPEC_LENGTH / 4]; /* by the arguments of the spec, each of which takes four bytes */
} sapq_task_t;

/* These five do what their namesakes in <sapq/plugin.h> do for a build. */
void sapq_task_phase(const sapq_task_t *task, const char *name);
void sapq_task_count(const sapq_task_t *task, const char *name, uint64_t count);
sapq_status_t sapq_task_parameter(sapq_task_t *task, const char *key, uint64_t least, uint64_t most,
                                  uint64_t *value);
sapq_status_t sapq_task_fraction(sapq_task_t *task, const char *key, double least, double most,
                                 double *value);
sapq_status_t sapq_task_word(sapq_task_t *task, const char *key, const char *const *choices,
                             uint32_t *choice);

/* Adds a key to the full spec. */
void sapq_task_record(sapq_task_t *task, const char *key, const char *value);

/* Adds the keys that were given and never recorded, and closes the full spec. */
void sapq_task_close_spec(sapq_task_t *task);

/* Ends the last phase, or passes the failure of `spec` on to `error`. */
sapq_status_t sapq_conclude(sapq_progress_t *progress, sapq_status_t status, const char *spec,
                            sapq_error_t *error);

typedef sapq_status_t (*sapq_work_t)(sapq_task_t *task, void *user);

/* Does `work` for the spec under `key`, and records that in full. Without the key, the spec is the word
 * `usual`, which is not recorded. The work's account is part of the scratch of `outer`. */
sapq_status_t sapq_task_for_key(sapq_task_t *outer, const char *key, const char *usual, sapq_work_t work,
                                void *user);

/* Does `work` for `spec` under the static `name`, and frees its account. */
sapq_status_t sapq_task_alone(const char *name, const char *spec, const sapq_options_t *options,
                              sapq_work_t work, void *user, sapq_error_t *error);

#endif
