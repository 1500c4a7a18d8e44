#include "base/escape.h"
#include "base/files.h"
#include "base/plugins.h"
#include "sweep/sweep.h"

static void append_words(bytes_t *script, const char *const *words) {
    for (; *words; words++) {
        bytes_append(script, " ", 1);
        append_shell(script, *words);
    }
}

/* Slurm reads #SBATCH lines only before the first command, so no name below can become one. The script opens
 * its own log, since Slurm would take a % or a backslash in the folder's name for a pattern. */
static void begin_script(bytes_t *script, const char *name, bool is_array) {
    AUTO_FREE char *here = absolute_path(".");
    AUTO_FREE char *self = executable_path();
    bytes_printf(script, "#!/bin/sh\n#SBATCH --job-name=sapq-%s\n#SBATCH --output=/dev/null\n%sset -e\n",
                 name, is_array ? "#SBATCH --exclusive\n" : "");
    bytes_printf(script, "exec >>\"%s%s.log\" 2>&1\ncd", name, is_array ? "-$SLURM_ARRAY_TASK_ID" : "");
    append_words(script, (const char *const[]){here, NULL});
    bytes_printf(script, "\nexec");
    append_words(script, (const char *const[]){self, name, NULL});
}

/* Writes the script into `folder`, where its log will be too, submits it, and puts the job's number in `job`.
 */
static sapq_status_t submit(const char *folder, const char *name, const bytes_t *script,
                            const char *scheduling, texts_t options, bytes_t *job, sapq_error_t *error) {
    AUTO_FREE char *file = formatted("%s.sh", name);
    AUTO_FREE char *path = formatted("%s/%s", folder, file);
    SAPQ_TRY(write_file(path, script->data, script->length, error));
    AUTO_FREE const char **words = allocate(options.count + 5, sizeof *words);
    memcpy(words, (const char *[]){"sbatch", "--parsable", scheduling}, 3 * sizeof *words);
    EACH_OF(option, options)
        words[3 + option_at] = option;
    words[3 + options.count] = file;
    SAPQ_TRY(run_program(words, folder, job, error));
    job->data[strspn(job->data, "0123456789")] = '\0';
    return job->data[0] ? SAPQ_OK : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "sbatch printed no job number");
}

sapq_status_t submit_sweep(const char *path, const char *folder, uint64_t shards, bool redo_failed,
                           texts_t options, sapq_error_t *error) {
    AUTO_FREE char *sweep_file = absolute_path(path);
    AUTO_FREE char *results = absolute_path(folder);
    AUTO_FREE char *scripts = formatted("%s/slurm", results);
    SAPQ_TRY(make_directories(scripts, error));

    AUTO_BYTES sweep = {0}, sweep_job = {0};
    begin_script(&sweep, "sweep", true);
    append_words(&sweep, (const char *const[]){sweep_file, "--out", results,
                                               redo_failed ? "--redo-failed" : NULL, NULL});
    const texts_t plugins = plugin_paths();
    EACH_OF(plugin, plugins)
        append_words(&sweep, (const char *const[]){"--plugin", plugin, NULL});
    bytes_printf(&sweep, " --shard \"$SLURM_ARRAY_TASK_ID/%" PRIu64 "\"\n", shards);
    AUTO_FREE char *array = formatted("--array=0-%" PRIu64, shards - 1);
    SAPQ_TRY(submit(scripts, "sweep", &sweep, array, options, &sweep_job, error));
    printf("job %s: %" PRIu64 " shards\n", sweep_job.data, shards);

    AUTO_BYTES report = {0}, report_job = {0};
    begin_script(&report, "report", false);
    append_words(&report, (const char *const[]){results, NULL});
    bytes_printf(&report, "\n");
    AUTO_FREE char *dependency = formatted("--dependency=afterany:%s", sweep_job.data);
    SAPQ_TRY(submit(scripts, "report", &report, dependency, options, &report_job, error));
    printf("job %s: the report, after them\n", report_job.data);
    return SAPQ_OK;
}
