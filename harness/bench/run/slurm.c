#include "base/escape.h"
#include "base/files.h"
#include "base/output.h"
#include "base/plugins.h"
#include "bench/plan/sweep.h"
#include "input/datasets.h"

static void append_words(bytes_t *script, const char *const *words) {
    for (; *words; words++) {
        bytes_append(script, " ", 1);
        append_shell(script, *words);
    }
}

/* Slurm reads #SBATCH lines only before the first command, so no name below can become one. The script opens
 * its own log, which so is there even if the user sends Slurm's output elsewhere. */
static void begin_script(bytes_t *script, const char *name, bool is_array) {
    g_autofree char *here = absolute_path(".");
    g_autofree char *self = executable_path();
    bytes_printf(script, "#!/bin/sh\n#SBATCH --job-name=sapq-%s\n#SBATCH --open-mode=append\n%sset -e\n",
                 name, is_array ? "#SBATCH --exclusive\n" : "");
    bytes_printf(script, "exec >>\"%s%s.log\" 2>&1\ncd", name, is_array ? "-$SLURM_ARRAY_TASK_ID" : "");
    append_words(script, (const char *const[]){here, NULL});
    bytes_printf(script, "\nexec");
    append_words(script, (const char *const[]){self, name, NULL});
}

/* Slurm writes its own notices, as of a time limit, to its output, so that must be the log too. It reads a %
 * in the path as a pattern, and drops a backslash, for which there is no escape. */
static const char *output_option(const char *folder, const char *name, bool is_array) {
    if (strchr(folder, '\\')) {
        if (is_array)
            say("warning: with a backslash in the folder's name, Slurm's own notices, as of a time limit, "
                "are not logged");
        return "--output=/dev/null";
    }
    AUTO_BYTES escaped = {0};
    for (; *folder; folder++)
        bytes_append(&escaped, *folder == '%' ? "%%" : folder, *folder == '%' ? 2 : 1);
    return lasting_text("--output=%s/%s%s.log", escaped.data, name, is_array ? "-%a" : "");
}

/* Whether `option` is --`name`, perhaps cut short as sbatch allows, or the short option `letter`. */
static bool is_option(const char *option, const char *name, char letter) {
    if (option[0] != '-') return false;
    if (option[1] != '-') return option[1] == letter;
    const size_t length = strcspn(option + 2, "=");
    return length >= 2 && strncmp(option + 2, name, length) == 0;
}

/* The report is one job, and waits for the shards alone: those have waited for whatever the user named. */
static texts_t options_for_report(texts_t options) {
    texts_t kept = {0};
    bool is_value = false;
    EACH_OF(option, options) {
        const bool is_dropped =
            !is_value && (is_option(option, "array", 'a') || is_option(option, "dependency", 'd'));
        if (!is_dropped && !is_value) APPEND(kept, option);
        is_value = is_dropped && (option[1] == '-' ? !strchr(option, '=') : !option[2]);
    }
    unsetenv("SBATCH_ARRAY_INX");
    return kept;
}

/* --exclusive gives a job all of a node's CPUs, but only the memory that it asks for. */
static bool asks_for_memory(texts_t options) {
    bool asks = getenv("SBATCH_MEM_PER_NODE") || getenv("SBATCH_MEM_PER_CPU");
    EACH_OF(option, options)
        asks = asks || strncmp(option, "--mem-per-", 10) == 0 || is_option(option, "mem", '\0');
    return asks;
}

/* A node may have no network, and the shards would all fetch at once. */
static void fetch_datasets(sweep_t sweep) {
    names_t seen = {0};
    EACH(planned, sweep) {
        const char *name = planned->cell.data.name;
        origin_t origin = FROM_FILE;
        sapq_error_t error;
        if (is_new(&seen, name) && data_origin(name, &origin, &error) == SAPQ_OK && origin == FROM_DATASET &&
            read_dataset(name, false, NULL, &error) != SAPQ_OK)
            say("warning: %s; its cells will be skipped unless the nodes can get it", error.message);
    }
}

/* Writes the script into `folder`, where its log will be too, submits it, and puts the job's number in `job`.
 */
static sapq_status_t submit(const char *folder, const char *name, const bytes_t *script, texts_t own,
                            texts_t options, bytes_t *job, sapq_error_t *error) {
    const char *file = lasting_text("%s.sh", name);
    SAPQ_TRY(write_file(lasting_text("%s/%s", folder, file), script->data, script->length, error));
    texts_t words = {0};
    APPEND(words, "sbatch");
    APPEND(words, "--parsable");
    EACH_OF(option, own)
        APPEND(words, option);
    EACH_OF(option, options)
        APPEND(words, option);
    APPEND(words, file);
    APPEND(words, NULL);
    SAPQ_TRY(run_program(words.items, folder, job, error));
    job->data[strspn(job->data, "0123456789")] = '\0';
    return job->data[0] ? SAPQ_OK : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "sbatch printed no job number");
}

sapq_status_t submit_sweep(const char *path, sweep_t planned, const char *folder, uint64_t shards,
                           bool redo_failed, texts_t options, sapq_error_t *error) {
    g_autofree char *sweep_file = absolute_path(path);
    g_autofree char *results = absolute_path(folder);
    g_autofree char *scripts = formatted("%s/slurm", results);
    SAPQ_TRY(check_folder(scripts, error));
    fetch_datasets(planned);

    AUTO_BYTES sweep = {0}, sweep_job = {0};
    begin_script(&sweep, "sweep", true);
    append_words(&sweep, (const char *const[]){sweep_file, "--out", results,
                                               redo_failed ? "--redo-failed" : NULL, NULL});
    const texts_t plugins = plugin_paths();
    EACH_OF(plugin, plugins)
        append_words(&sweep, (const char *const[]){"--plugin", plugin, NULL});
    bytes_printf(&sweep, " --shard \"$SLURM_ARRAY_TASK_ID/%" PRIu64 "\"\n", shards);
    const char *for_shards[] = {output_option(scripts, "sweep", true),
                                lasting_text("--array=0-%" PRIu64, shards - 1), "--mem=0"};
    SAPQ_TRY(submit(scripts, "sweep", &sweep, (texts_t){for_shards, asks_for_memory(options) ? 2 : 3},
                    options, &sweep_job, error));
    printf("job %s: %" PRIu64 " shards\n", sweep_job.data, shards);

    AUTO_BYTES report = {0}, report_job = {0};
    begin_script(&report, "report", false);
    append_words(&report, (const char *const[]){results, NULL});
    bytes_printf(&report, "\n");
    const char *for_report[] = {output_option(scripts, "report", false),
                                lasting_text("--dependency=afterany:%s", sweep_job.data)};
    SAPQ_TRY(submit(scripts, "report", &report, (texts_t){for_report, G_N_ELEMENTS(for_report)},
                    options_for_report(options), &report_job, error));
    printf("job %s: the report, after them\n", report_job.data);
    return SAPQ_OK;
}
