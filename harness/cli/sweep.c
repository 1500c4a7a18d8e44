#include "bench/plan/sweep.h"

#include "base/files.h"
#include "cli/command.h"

enum { USUAL_SHARDS = 8, MOST_SLURM_SHARDS = 1000 };

/* A bare name that is no file here may be one of the sweeps that come with sapq. */
static char *find_sweep_file(const char *name) {
    g_autofree char *relative = formatted("sweeps/%s%s", name, ends_with(name, ".ini") ? "" : ".ini");
    g_autofree char *shipped = shipped_path(relative);
    const bool is_shipped = !strchr(name, '/') && is_file(shipped);
    if (is_shipped && is_file(name) && !ends_with(name, ".ini"))
        say("warning: %s is read as the file of that name, and not as the sweep that comes with sapq. Write "
            "./%s for the file, or rename it",
            name, name);
    return formatted("%s", is_shipped && !is_file(name) ? shipped : name);
}

/* Shard N/N is shard 0/N, so that counting from 0 and from 1 both cover the sweep. */
static sapq_status_t keep_shard(const char *text, sweep_t *sweep, sapq_error_t *error) {
    g_autofree char *first = formatted("%.*s", (int)strcspn(text, "/"), text);
    uint64_t shard = 0, shards = 1, kept = 0;
    if (!strchr(text, '/'))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--shard is '%.80s', not I/N such as 0/4", text);
    SAPQ_TRY(sapq_size_parse(strchr(text, '/') + 1, "N in --shard I/N", 1, MAX_CELLS, &shards, error));
    SAPQ_TRY(sapq_size_parse(first, "I in --shard I/N", 0, shards, &shard, error));
    EACH(planned, *sweep) {
        if (planned->comparison % shards == shard % shards) sweep->items[kept++] = *planned;
    }
    sweep->count = kept;
    return SAPQ_OK;
}

static void list_cells(sweep_t sweep) {
    EACH(planned, sweep)
        puts(cell_identity(planned_record(planned, NULL)));
    say("%zu cells", sweep.count);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *folder = flag_value(arguments, "out"), *shard = flag_value(arguments, "shard"),
               *shards_text = flag_value(arguments, "shards");
    const bool slurm = flag_value(arguments, "slurm"), redo_failed = flag_value(arguments, "redo-failed");
    if (!folder && !flag_value(arguments, "dry-run"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--out is missing; see sapq sweep --help");
    if (slurm && (shard || is_pipe(arguments->operands[0]) || is_inherited(arguments->operands[0])))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--slurm takes --shards N and not --shard, and a sweep that is a file");
    if (!slurm && (shards_text || flag_value(arguments, "sbatch")))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--shards and --sbatch go with --slurm");
    g_autofree char *path = find_sweep_file(arguments->operands[0]);
    sweep_t sweep;
    SAPQ_TRY(plan_sweep(path, &sweep, error));
    if (shard) SAPQ_TRY(keep_shard(shard, &sweep, error));
    if (flag_value(arguments, "dry-run")) {
        list_cells(sweep);
        return SAPQ_OK;
    }
    if (!slurm) return run_sweep(sweep, folder, redo_failed, error);
    uint64_t shards = lesser(USUAL_SHARDS, sweep.items[sweep.count - 1].comparison + 1);
    if (shards_text) SAPQ_TRY(sapq_size_parse(shards_text, "--shards", 1, MOST_SLURM_SHARDS, &shards, error));
    return submit_sweep(path, sweep, folder, shards, redo_failed, flag_values(arguments, "sbatch"), error);
}

static const flag_t flags[] = {
    {"out", "DIR", "the results folder; needed but for --dry-run", OPTIONAL},
    {"dry-run", NULL, "list the cells, and run none", OPTIONAL},
    {"redo-failed", NULL, "also run again the cells that were recorded as failed", OPTIONAL},
    {"shard", "I/N", "run every Nth set of compared cells from the Ith; I may count from 0 or from 1",
     OPTIONAL},
    {"slurm", NULL, "submit the shards as a Slurm job array, and then the report", OPTIONAL},
    {"shards", "N", "how many to submit (default 8)", OPTIONAL},
    {"sbatch", "OPTION", "pass it on, as in --sbatch=--partition=long", REPEATABLE},
    {0},
};

const command_t sweep_command = {
    .name = "sweep",
    .summary =
        "Runs the cells of a sweep file, resuming where an earlier run stopped.\nThe shipped sweeps go by "
        "name: quick, full, scale.",
    .operands = {"FILE.ini"},
    .flags = {flags, plugin_flags},
    .example = "sapq sweep quick.ini --out results/quick",
    .run = run,
};
