#include "base/task.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/fraction.h"
#include "base/memory.h"

static void add_operation(sapq_operations_t *operations, const char *name, uint64_t count) {
    if (count == 0) return;
    uint32_t at = 0;
    while (at < operations->kinds && at + 1 < SAPQ_MAX_OPERATIONS &&
           strcmp(operations->kind[at].name, name) != 0)
        at++;
    if (at == operations->kinds)
        operations->kind[operations->kinds++].name = at + 1 < SAPQ_MAX_OPERATIONS ? name : "other";
    operations->kind[at].count += count;
}

static void end_phase(sapq_progress_t *progress) {
    if (!progress->phase.name || !progress->options.phase_ended) return;
    progress->phase.peak_bytes = sapq_account_take_recent_peak(progress->root);
    add_operation(&progress->phase.operations, "heap bytes", sapq_account_take_written(progress->root));
    progress->options.phase_ended(progress->options.user, &progress->phase);
}

void sapq_task_phase(const sapq_task_t *task, const char *name) {
    end_phase(task->progress);
    task->progress->phase = (sapq_phase_t){.structure = task->name, .name = name, .depth = task->depth};
}

void sapq_task_count(const sapq_task_t *task, const char *name, uint64_t count) {
    if (task) add_operation(&task->progress->phase.operations, name, count);
}

static void append_to_spec(const sapq_task_t *task, const char *text) {
    if (!task->full_spec) return;
    char *end = task->full_spec + strlen(task->full_spec);
    const size_t length = strnlen(text, (size_t)(task->full_spec + SAPQ_FULL_SPEC_BYTES - 1 - end));
    memcpy(end, text, length);
    end[length] = '\0';
}

void sapq_task_record(sapq_task_t *task, const char *key, const char *value) {
    append_to_spec(task, task->has_arguments ? "," : "(");
    append_to_spec(task, key);
    append_to_spec(task, "=");
    append_to_spec(task, value);
    task->has_arguments = true;
    bool *recorded = task->recorded;
    for (const sapq_spec_t *given = task->spec->arguments; given; given = given->next, recorded++)
        *recorded = *recorded || strcmp(given->key, key) == 0;
}

static void append_arguments(const sapq_task_t *task, const sapq_spec_t *spec) {
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        append_to_spec(task, argument == spec->arguments ? "(" : ",");
        append_to_spec(task, argument->key);
        append_to_spec(task, "=");
        append_to_spec(task, argument->name);
        append_arguments(task, argument);
    }
    if (spec->arguments) append_to_spec(task, ")");
}

void sapq_task_close_spec(sapq_task_t *task) {
    const bool *recorded = task->recorded;
    for (const sapq_spec_t *given = task->spec->arguments; given; given = given->next) {
        if (*recorded++) continue;
        sapq_task_record(task, given->key, given->name);
        append_arguments(task, given);
    }
    if (task->has_arguments) append_to_spec(task, ")");
}

sapq_status_t sapq_task_parameter(sapq_task_t *task, const char *key, uint64_t least, uint64_t most,
                                  uint64_t *value) {
    SAPQ_TRY(sapq_spec_size(task->spec, key, least, most, value, task->error));
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, *value);
    sapq_task_record(task, key, digits);
    return SAPQ_OK;
}

sapq_status_t sapq_task_fraction(sapq_task_t *task, const char *key, double least, double most,
                                 double *value) {
    const sapq_spec_t *given = sapq_spec_find(task->spec, key);
    char text[SAPQ_FRACTION_BYTES], upper[SAPQ_FRACTION_BYTES];
    double number = *value;
    if (given && (given->arguments || !sapq_fraction_parse(given->name, &number) ||
                  !(number >= least && number <= most))) {
        sapq_fraction_text(least, text);
        sapq_fraction_text(most, upper);
        return SAPQ_FAIL(task->error, SAPQ_ERR_SPEC, "%.64s of %.64s is '%.80s', not a number from %s to %s",
                         key, task->spec->name, given->name, text, upper);
    }
    sapq_fraction_text(*value = number, text);
    sapq_task_record(task, key, text);
    return SAPQ_OK;
}

sapq_status_t sapq_task_word(sapq_task_t *task, const char *key, const char *const *choices,
                             uint32_t *choice) {
    const sapq_spec_t *given = sapq_spec_find(task->spec, key);
    char what[160];
    snprintf(what, sizeof what, "%.64s of %.64s", key, task->spec->name);
    if (given && given->arguments)
        return SAPQ_FAIL(task->error, SAPQ_ERR_SPEC, "%s must be a word, not a spec", what);
    if (given) SAPQ_TRY(sapq_choose_word(given->name, choices, what, choice, task->error));
    sapq_task_record(task, key, choices[*choice]);
    return SAPQ_OK;
}

sapq_status_t sapq_conclude(sapq_progress_t *progress, sapq_status_t status, const char *spec,
                            sapq_error_t *error) {
    if (status == SAPQ_OK) {
        end_phase(progress);
        return SAPQ_OK;
    }
    if (progress->error.status == status) return SAPQ_FAIL(error, status, "%s", progress->error.message);
    return SAPQ_FAIL(error, status, "%s while building %.200s", sapq_status_name(status), spec);
}

/* Takes a task with its spec, its account and the members from `progress` on. */
static sapq_status_t run_task(sapq_task_t *task, sapq_work_t work, void *user) {
    task->scratch = sapq_account_child(task->account, "scratch");
    task->error = &task->progress->error;
    task->threads = 1;
    SAPQ_TRY(task->scratch ? work(task, user) : SAPQ_ERR_MEMORY);
    sapq_task_close_spec(task);
    return SAPQ_OK;
}

sapq_status_t sapq_task_for_key(sapq_task_t *outer, const char *key, const char *usual, sapq_work_t work,
                                void *user) {
    const sapq_spec_t *given = sapq_spec_find(outer->spec, key), word = {.name = usual};
    if (given) sapq_task_record(outer, key, given->name);
    return run_task(&(sapq_task_t){given ? given : &word, sapq_account_child(outer->scratch, key),
                                   .progress = outer->progress, .name = outer->name, .depth = outer->depth,
                                   .full_spec = outer->full_spec},
                    work, user);
}

sapq_status_t sapq_task_alone(const char *name, const char *spec, const sapq_options_t *options,
                              sapq_work_t work, void *user, sapq_error_t *error) {
    sapq_spec_t *parsed = NULL;
    SAPQ_TRY(sapq_spec_parse(spec, &parsed, error));
    char full_spec[SAPQ_FULL_SPEC_BYTES] = "";
    sapq_progress_t progress = {.options = options ? *options : (sapq_options_t){0},
                                .root = sapq_account_create(NULL, name)};
    sapq_task_t task = {parsed, progress.root, .progress = &progress, .name = name, .full_spec = full_spec};
    const sapq_status_t status = sapq_conclude(&progress, run_task(&task, work, user), spec, error);
    sapq_account_destroy(progress.root);
    sapq_spec_free(parsed);
    return status;
}
