#include "cli/held_index.h"

#include <sys/stat.h>

#include "base/machine.h"
#include "base/plugins.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "input/nucleotides.h"

const flag_t load_flags[] = {
    {"map", NULL, "map a saved index, to share its memory or if it is larger than memory", OPTIONAL},
    {"check", NULL, "check every byte of a mapped index, as that of any other is", OPTIONAL},
    {0},
};

void held_index_free(held_index_t *held) {
    sapq_structure_free(held->structure);
    data_free(&held->data);
    layout_free(&held->layout);
}

bool names_saved_index(const arguments_t *arguments) {
    const char *path = arguments->operands[0];
    struct stat status;
    if (same_text(path, "-") || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return false;
    FILE *file = fopen(path, "rb");
    if (!file) return false;
    char start[8];
    const size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    return sapq_looks_saved(start, length);
}

static sapq_status_t load_structure(const arguments_t *arguments, sapq_structure_t **structure,
                                    sapq_error_t *error) {
    const char *path = arguments->operands[0];
    if (flag_value(arguments, "map")) {
        const uint32_t check = flag_value(arguments, "check") ? SAPQ_CHECK_EVERY_BYTE : 0;
        SAPQ_TRY(sapq_load(path, registry(), SAPQ_MAP_FILE | check, structure, error));
        /* Only now, since the mapping takes address space and no memory. */
        stay_within_cgroup();
        return SAPQ_OK;
    }

    stay_within_cgroup();
    const sapq_status_t status = sapq_load(path, registry(), 0, structure, error);
    if (status != SAPQ_ERR_MEMORY) return status;
    return SAPQ_FAIL(error, status, "%s; --map leaves it on the disk", error->message);
}

sapq_status_t load_held_index(const arguments_t *arguments, held_index_t *held, sapq_error_t *error) {
    const char *path = arguments->operands[0];
    for (const char *const *flag =
             (const char *const[]){"index", "only", "format", "keep", "separator", "joined", "length", NULL};
         *flag; flag++) {
        if (flag_value(arguments, *flag))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "%s is a saved index, so --%s does not apply: give that to `sapq index`", path,
                             *flag);
    }
    SAPQ_TRY(load_structure(arguments, &held->structure, error));
    const sapq_text_t text = sapq_structure_text(held->structure);
    if (text.sigma == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s holds a prefix structure, which only a program that loads it can query", path);
    held->records = sapq_structure_records(held->structure);
    held->data = (data_t){.kind = SAPQ_TEXT_INDEX,
                          .folded = held->records.flags & SAPQ_READ_IN_UPPER_CASE,
                          .has_tokens = held->records.flags & SAPQ_READ_AS_TOKENS,
                          .reads_u_as_t = held->records.flags & SAPQ_READ_U_AS_T};
    held->data.has_nucleotides = !held->data.has_tokens && is_of_nucleotides(&text);
    return SAPQ_OK;
}

sapq_status_t read_index_request(const arguments_t *arguments, uint32_t default_queries,
                                 index_request_t *request, sapq_error_t *error) {
    const char *spec = flag_value(arguments, "index");
    sapq_description_t description;
    SAPQ_TRY(check_spec(spec ? spec : DEFAULT_INDEX, &description, error));
    *request = (index_request_t){.spec = spec ? spec : DEFAULT_INDEX,
                                 .kind = description.kind,
                                 .offered = description.queries,
                                 .queries = spec ? description.queries : default_queries};
    texts_t only = {0};
    SAPQ_TRY(flag_items(arguments, "only", &only, error));
    if (only.count > 0) SAPQ_TRY(parse_query_set(only, description.kind, &request->queries, error));
    /* What can find the occurrences can count them. */
    if (request->queries & SAPQ_SET(SAPQ_LOCATE))
        request->queries |= description.queries & SAPQ_SET(SAPQ_COUNT);
    return SAPQ_OK;
}

/* A build of a few seconds says nothing. */
typedef struct phase_clock {
    double began, spoke;
} phase_clock_t;

static void show_phase(void *user, const sapq_phase_t *phase) {
    phase_clock_t *clock = user;
    const double now = monotonic_seconds();
    if (now - clock->spoke < SECONDS_BETWEEN_PROGRESS) return;
    clock->spoke = now;
    say("[%.1f s] %s: done", now - clock->began, phase->name);
}

sapq_status_t check_record_names(const char *data, const sapq_records_t *records, sapq_error_t *error) {
    const char *name = repeated_name(records);
    if (!name) return SAPQ_OK;
    return SAPQ_FAIL(
        error, SAPQ_ERR_ARGUMENT,
        "%s has several records named '%.80s', up to the first blank, so the hits of locate could "
        "not be told apart. Rename them, as with `seqkit rename`. An index that only counts, by --only "
        "count, takes them as they are",
        data, name);
}

static uint32_t reading_flags(const data_t *data) {
    uint32_t flags = 0;
    if (data->folded) flags |= SAPQ_READ_IN_UPPER_CASE;
    if (data->has_tokens) flags |= SAPQ_READ_AS_TOKENS;
    if (data->reads_u_as_t) flags |= SAPQ_READ_U_AS_T;
    return flags;
}

sapq_status_t build_held_index(const arguments_t *arguments, const index_request_t *request,
                               held_index_t *held, sapq_error_t *error) {
    cell_t cell = default_cell();
    SAPQ_TRY(apply_flags(arguments, &cell, error));
    cell.data.name = arguments->operands[0];
    cell.data.kind = request->kind;
    for (const flag_t *flag = load_flags; flag->name; flag++) {
        if (flag_value(arguments, flag->name))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--%s is for a saved index, and %s is none",
                             flag->name, cell.data.name);
    }
    data_t *data = &held->data;
    phase_clock_t clock = {monotonic_seconds(), monotonic_seconds()};
    SAPQ_TRY(check_limits_early(&cell.data, request->spec, request->queries, error));
    SAPQ_TRY(data_load_with_layout(&cell.data, data, request->keeps_records ? &held->layout : NULL, error));
    held->records = layout_records(&held->layout, reading_flags(data));
    if (request->queries & SAPQ_SET(SAPQ_LOCATE))
        SAPQ_TRY(check_record_names(cell.data.name, &held->records, error));
    stay_within_cgroup();
    SAPQ_TRY(data_build(data, request->spec, request->queries,
                        &(sapq_options_t){registry(), request->shows_phases ? show_phase : NULL, &clock},
                        &held->structure, error));
    if (data->kind == SAPQ_PREFIX_STRUCTURE) return SAPQ_OK;
    sapq_text_free(data->text);
    data->text = NULL;
    return SAPQ_OK;
}
