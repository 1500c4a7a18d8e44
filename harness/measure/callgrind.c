#include "measure/callgrind.h"

#include "base/files.h"
#include "base/process.h"

#define TRIGGER "Trigger: Client Request: "

sapq_status_t check_callgrind(sapq_error_t *error) {
    if (!HAS_CALLGRIND)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM,
                         "sapq was built without callgrind.h: install valgrind, then make clean and make");
    g_autofree char *folder = NULL;
    AUTO_BYTES version = {0};
    SAPQ_TRY(make_temporary_directory(&folder, error));
    remove_tree(folder);
    return run_program((const char *const[]){"valgrind", "--version", NULL}, NULL, &version, error);
}

/* The geometry is fixed, since callgrind would take this machine's. The user's own options must not reach it.
 */
const char *const *callgrind_command(uint64_t last_level, const char *const *options,
                                     const char *const *arguments) {
    static const char *const fixed[] = {"valgrind",
                                        "--command-line-only=yes",
                                        "--quiet",
                                        "--sigill-diagnostics=yes",
                                        "--tool=callgrind",
                                        "--vgdb=no",
                                        "--cache-sim=yes",
                                        "--instr-atstart=no",
                                        "--collect-atstart=yes",
                                        "--I1=32768,8,64",
                                        "--D1=32768,8,64"};
    g_autofree char *self = executable_path();
    texts_t command = {0};
    for (size_t at = 0; at < G_N_ELEMENTS(fixed); at++)
        APPEND(command, fixed[at]);
    APPEND(command, lasting_text("--LL=%" PRIu64 ",16,64", last_level));
    while (*options)
        APPEND(command, *options++);
    APPEND(command, lasting_text("%s", self));
    do {
        APPEND(command, *arguments);
    } while (*arguments++);
    return command.items;
}

const char *file_option(const char *option, const char *path) {
    AUTO_BYTES text = {0};
    bytes_printf(&text, "%s=", option);
    for (; *path; path++)
        bytes_append(&text, *path == '%' ? "%%" : path, *path == '%' ? 2 : 1);
    return lasting_text("%s", text.data);
}

const char *callgrind_reason(const char *path) {
    static const struct {
        const char *words, *remedy;
    } causes[] = {{"unhandled instruction", ". It cannot run AVX-512, so build without that"},
                  {"debuginfo", ". Build with -gdwarf-4, or use a newer valgrind"},
                  {"", ""}};
    AUTO_BYTES log = {0};
    read_file(path, &log, NULL);
    for (size_t at = 0; log.length > 0 && at < G_N_ELEMENTS(causes); at++) {
        const char *line = strstr(log.data, causes[at].words);
        if (!line) continue;
        while (line > log.data && line[-1] != '\n')
            line--;
        /* Past the number of the process, and any blank lines. */
        line += strspn(line, "=-0123456789 \n");
        return lasting_text(". valgrind says: %.*s%s", (int)lesser(160, strcspn(line, "\n")), line,
                            causes[at].remedy);
    }
    return "";
}

/* Callgrind switches each thread's collection apart. It is on at first, and is switched off for this thread
 * alone, so that the threads which a build starts are counted too. */
void start_instrumentation(void) {
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_ZERO_STATS;
}

static void dump_phase(void *user, const sapq_phase_t *phase) {
    CALLGRIND_TOGGLE_COLLECT;
    (void)user;
    char name[256];
    snprintf(name, sizeof name, "phase %" PRIu32 " %s", phase->depth, phase->name);
    CALLGRIND_DUMP_STATS_AT(name);
    CALLGRIND_TOGGLE_COLLECT;
}

sapq_status_t build_with_dumps(const data_t *data, const char *spec, uint32_t queries,
                               sapq_structure_t **structure, sapq_error_t *error) {
    const sapq_options_t options = {registry(), dump_phase, NULL};
    CALLGRIND_TOGGLE_COLLECT;
    const sapq_status_t status = data_build(data, spec, queries, &options, structure, error);
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_DUMP_STATS_AT("unused");
    return status;
}

const char *next_dump(const char *text) {
    const char *found = strstr(or_empty(text), TRIGGER);
    return found ? found + strlen(TRIGGER) : NULL;
}

const char *dump_named(const char *dump, const char *name) {
    return strncmp(dump, name, strlen(name)) == 0 ? dump + strlen(name) : NULL;
}

phase_t *phase_of_dump(const char *dump, const record_t *record) {
    EACH(phase, record->phases) {
        g_autofree char *name = formatted("phase %.0f %s\n", phase->depth, phase->name);
        if (dump_named(dump, name)) return phase;
    }
    return NULL;
}

/* What follows `label` on its line, or "". The caller frees it. */
static char *line_after(const char *dump, const char *label) {
    const char *found = strstr(dump, label), *rest = found ? found + strlen(label) : "";
    return formatted("%.*s", (int)strcspn(rest, "\n"), rest);
}

/* Callgrind leaves out trailing zeros, which strtod then supplies. */
double total_of(const char *dump, const char *columns) {
    g_autofree char *names = line_after(dump, "\nevents:");
    g_autofree char *totals = line_after(dump, "\ntotals:");
    double sum = 0;
    char *next = totals, *state = NULL;
    for (const char *name = strtok_r(names, " ", &state); name; name = strtok_r(NULL, " ", &state)) {
        const double total = strtod(next, &next);
        g_autofree char *spaced = formatted(" %s ", name);
        if (strstr(columns, spaced)) sum += total;
    }
    return sum;
}
