/* Crosses the axes of each experiment into cells. An axis that does not apply to a cell, such as tau to
 * `plain`, is left out of it, and the cells that then coincide are one. */
#include "base/files.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "bench/plan/spec_axis.h"
#include "bench/plan/sweep.h"
#include "bench/plan/sweep_file.h"
#include "input/generators.h"

/* The last varies fastest, so that the cells on one input are neighbours. The keys of generators vary after
 * SIGMA, and those of structures last of all. */
typedef enum axis {
    DATA,
    N,
    SIGMA,
    QUERY,
    WORKLOAD,
    PATTERN_LENGTH,
    RANGE,
    PATTERNS,
    INDEX,
    TAU,
    AXES
} axis_t;

static const char *const axis_keys[AXES + 1] = {
    "data", "n", "sigma", "query", "workload", "pattern-length", "range", "patterns", "index", "tau", NULL};

typedef struct planner {
    const char *path;
    sweep_t *sweep;
    sapq_error_t *error;
    names_t identities, comparisons, checked_specs, pattern_paths, notes;
    LIST(pattern_file_t *) pattern_files; /* by the number of their path */
    /* For the cell in hand: the entry of each axis, NULL if it is not given, and those of the specs' keys. */
    const entry_t *at[AXES];
    LIST(const entry_t *) key_entries;
} planner_t;

record_t *planned_record(const planned_cell_t *planned, const bench_t *bench) {
    record_t *record = begin_record(&planned->cell, bench);
    record->title = as_utf8(planned->title);
    record->theorems = planned->theorems;
    record->axes = planned->axes;
    record->order = (double)planned->order;
    return record;
}

static sapq_status_t at_line_of(const planner_t *planner, const entry_t *entry, sapq_status_t status) {
    return at_entry(planner->path, entry, status, planner->error);
}

static void note_once(planner_t *planner, const char *note) {
    if (is_new(&planner->notes, note)) say("%s", note);
}

/* Reads a numeric axis into *value and into the cell's axes, and adds it to *spec if that is not NULL. */
static sapq_status_t use_axis(const planner_t *planner, axis_t axis, planned_cell_t *planned,
                              const char **spec, uint64_t *value) {
    const entry_t *entry = planner->at[axis];
    const uint64_t most = axis == N ? SAPQ_MAX_LENGTH : axis == SIGMA ? SAPQ_MAX_SIGMA : UINT32_MAX;
    SAPQ_TRY(
        at_line_of(planner, entry,
                   sapq_size_parse(entry->value, axis_keys[axis], axis != N, most, value, planner->error)));
    APPEND(planned->axes, (named_t){axis_keys[axis], NULL, (double)*value});
    if (spec) *spec = with_argument(*spec, axis_keys[axis], lasting_text("%" PRIu64, *value));
    return SAPQ_OK;
}

/* Sets the keys of one spec from their axes. Returns the last entry that it used, or `blamed` if none. */
static const entry_t *use_keys(const planner_t *planner, planned_cell_t *planned, bool of_data,
                               const entry_t *blamed) {
    EACH_OF(entry, planner->key_entries) {
        if (!(of_data ? set_in_generator(&planned->cell.data.name, entry->key, entry->value)
                      : set_in_index(&planned->cell.index, entry->key, entry->value)))
            continue;
        const double number = number_in(entry->value);
        APPEND(planned->axes, (named_t){lasting_text("%s%s", of_data ? DATA_AXIS : "", entry->key),
                                        isnan(number) ? as_utf8(entry->value) : NULL, number});
        blamed = entry;
    }
    return blamed;
}

/* An index that needs a module which is not built is not refused: its cells are skipped when they run. */
static sapq_status_t check_index(planner_t *planner, const char *spec, const entry_t *blamed,
                                 sapq_description_t *description) {
    const sapq_status_t status =
        (is_new(&planner->checked_specs, spec) ? check_spec : describe)(spec, description, planner->error);
    return status == SAPQ_ERR_UNSUPPORTED ? SAPQ_OK : at_line_of(planner, blamed, status);
}

static sapq_status_t plan_index(planner_t *planner, planned_cell_t *planned) {
    cell_t *cell = &planned->cell;
    sapq_description_t description = {.kind = SAPQ_TEXT_INDEX};
    cell->index = planner->at[INDEX]->value;
    SAPQ_TRY(check_index(planner, cell->index, planner->at[INDEX], &description));
    cell->data.kind = description.kind;
    APPEND(planned->axes, (named_t){"index", as_utf8(cell->index), NAN});
    if (planner->at[TAU] && description.outer && is_among("tau", description.outer->keys) &&
        !sets_key(cell->index, "tau"))
        SAPQ_TRY(use_axis(planner, TAU, planned, &cell->index, &(uint64_t){0}));
    const entry_t *blamed = use_keys(planner, planned, false, NULL);
    return blamed ? check_index(planner, cell->index, blamed, &description) : SAPQ_OK;
}

static sapq_status_t check_not_piped(const planner_t *planner, const char *written) {
    if (!same_text(written, "-") && !is_pipe(beside_sweep_file(planner->path, written))) return SAPQ_OK;
    return SAPQ_FAIL(planner->error, SAPQ_ERR_ARGUMENT,
                     "a sweep reads its input anew when it resumes, so %s cannot be standard input or a pipe",
                     written);
}

static sapq_status_t plan_data(planner_t *planner, planned_cell_t *planned) {
    data_request_t *data = &planned->cell.data;
    const entry_t *entry = planner->at[DATA];
    const char *written = entry->value;
    SAPQ_TRY(at_line_of(planner, entry, check_not_piped(planner, written)));
    APPEND(planned->axes, (named_t){"data", as_utf8(written), NAN});
    data->name = beside_sweep_file(planner->path, written);
    origin_t origin = FROM_FILE;
    SAPQ_TRY(at_line_of(planner, entry, data_origin(data->name, &origin, planner->error)));
    if (origin == FROM_FILE) warn_if_shadowing(written);
    const bool generated = origin == FROM_GENERATOR;
    if (planner->at[SIGMA] && generated && generator_has_key(written, "sigma") && !sets_key(written, "sigma"))
        SAPQ_TRY(use_axis(planner, SIGMA, planned, &data->name, &(uint64_t){0}));
    if (planner->at[SIGMA] && !generated)
        note_once(planner, lasting_text("sigma does not apply to %s, which has its own alphabet", written));
    if (planner->at[N] && !(generated && sets_key(written, "n"))) {
        SAPQ_TRY(use_axis(planner, N, planned, generated ? &data->name : NULL, &planned->size));
        if (!generated) data->length = lesser(data->length, planned->size);
    }
    if (generated) entry = use_keys(planner, planned, true, entry);
    if (origin != FROM_FILE) data->format = NULL;
    if (generated) data->keep = data->separator = NULL;
    if (generated) data->is_joined = false;
    planned->cell.data_label = origin == FROM_FILE ? written : data->name;
    return at_line_of(planner, entry, data_check(data, &origin, planner->error));
}

static sapq_status_t plan_patterns(planner_t *planner, workload_request_t *workload) {
    const char *written = planner->at[PATTERNS]->value;
    SAPQ_TRY(check_not_piped(planner, written));
    if (is_new(&planner->pattern_paths, written)) {
        pattern_file_t *file = NULL;
        SAPQ_TRY(read_pattern_file(beside_sweep_file(planner->path, written), &file, planner->error));
        file->name = as_utf8(written);
        APPEND(planner->pattern_files, file);
    }
    workload->file = planner->pattern_files.items[name_number(&planner->pattern_paths, written)];
    return SAPQ_OK;
}

static sapq_status_t plan_cell(planner_t *planner, planned_cell_t planned) {
    SAPQ_TRY(plan_index(planner, &planned));
    SAPQ_TRY(plan_data(planner, &planned));
    for (axis_t axis = WORKLOAD; axis <= PATTERNS; axis++) {
        const entry_t *entry = planner->at[axis];
        if (entry)
            SAPQ_TRY(at_line_of(
                planner, entry,
                axis == PATTERNS ? plan_patterns(planner, &planned.cell.workload)
                                 : apply_setting(&planned.cell, entry->key, entry->value, planner->error)));
    }
    SAPQ_TRY(at_line_of(planner, planner->at[QUERY],
                        choose_query(&planned.cell, planner->at[QUERY]->value, planner->error)));
    const record_t *record = planned_record(&planned, NULL);
    if (!is_new(&planner->identities, cell_identity(record))) return SAPQ_OK;
    planned.order = planner->sweep->count;
    planned.comparison = name_number(&planner->comparisons, comparison_of(record));
    APPEND(*planner->sweep, planned);
    return SAPQ_OK;
}

static entries_t values_of(const experiment_t *experiment, const char *name) {
    const sweep_key_t *key = find_key(experiment, name);
    return key ? key->values : (entries_t){0};
}

static bool is_axis(const sweep_key_t *key) {
    return key->values.count > 0 && (is_among(key->name, axis_keys) || !is_among(key->name, reserved_keys));
}

static bool has_text(texts_t texts, const char *wanted) {
    bool found = false;
    EACH_OF(text, texts)
        found = found || same_text(text, wanted);
    return found;
}

static texts_t generator_axes(const experiment_t *experiment) {
    const entries_t inputs = values_of(experiment, "data");
    texts_t axes = {0};
    EACH(data, inputs)
        list_generator_axes(data->value, &axes);
    return axes;
}

/* Appends the axes that reach the experiment's specs. Returns false if an index is unknown, and so are its
 * keys. */
static bool list_spec_axes(const experiment_t *experiment, texts_t *axes) {
    const entries_t indexes = values_of(experiment, "index");
    const texts_t of_data = generator_axes(experiment);
    EACH_OF(axis, of_data)
        APPEND(*axes, axis);
    bool all_known = true;
    EACH(index, indexes) {
        sapq_error_t error;
        all_known = describe(index->value, &(sapq_description_t){0}, &error) == SAPQ_OK && all_known;
        list_index_axes(index->value, axes);
    }
    /* An axis may itself bring in inner structures. */
    EACH(key, experiment->keys) {
        if (is_among(key->name, reserved_keys)) continue;
        EACH(entry, key->values)
            list_index_axes(entry->value, axes);
    }
    return all_known;
}

/* A key of the defaults need reach only one experiment. */
static sapq_status_t check_keys(const planner_t *planner, experiments_t experiments) {
    texts_t anywhere = {0};
    bool all_known = true;
    EACH(experiment, experiments)
        all_known = list_spec_axes(experiment, &anywhere) && all_known;
    EACH(experiment, experiments) {
        texts_t here = {0};
        const bool known_here = list_spec_axes(experiment, &here);
        EACH(key, experiment->keys) {
            const texts_t axes = key->inherited ? anywhere : here;
            if (is_among(key->name, reserved_keys) || has_text(axes, key->name) ||
                !(key->inherited ? all_known : known_here))
                continue;
            texts_t choices = {0};
            for (const char *const *reserved = reserved_keys; *reserved; reserved++)
                APPEND(choices, *reserved);
            EACH_OF(axis, axes)
                APPEND(choices, axis);
            APPEND(choices, NULL);
            return at_line_of(planner, key->values.items,
                              sapq_choose_word(key->name, choices.items, "key", NULL, planner->error));
        }
    }
    return SAPQ_OK;
}

/* The experiment's axes, the slowest first. */
typedef LIST(const sweep_key_t *) axes_t;

static axes_t ordered_axes(const experiment_t *experiment) {
    const texts_t of_data = generator_axes(experiment);
    axes_t axes = {0};
    for (axis_t axis = 0; axis < AXES; axis++) {
        EACH(key, experiment->keys) {
            if (is_axis(key) && same_text(key->name, axis_keys[axis])) APPEND(axes, key);
        }
        EACH(key, experiment->keys) {
            if (!is_among(key->name, reserved_keys) && axis == (has_text(of_data, key->name) ? SIGMA : TAU))
                APPEND(axes, key);
        }
    }
    return axes;
}

/* Stops counting just past the limit, so that it cannot overflow. */
static uint64_t combinations(const experiment_t *experiment) {
    uint64_t count = 1;
    EACH(key, experiment->keys)
        count = lesser(count * (is_axis(key) ? key->values.count : 1), MAX_CELLS + 1);
    return count;
}

static sapq_status_t apply_entry(planned_cell_t *planned, const entry_t *entry, sapq_error_t *error) {
    if (same_text(entry->key, "title")) planned->title = entry->value;
    if (same_text(entry->key, "theorems")) return parse_answer(entry->value, &planned->theorems, error);
    return is_among(entry->key, (const char *const[]){SETTING_NAMES, NULL})
               ? apply_setting(&planned->cell, entry->key, entry->value, error)
               : SAPQ_OK;
}

static sapq_status_t check_experiment(const planner_t *planner, const experiment_t *experiment) {
    for (const char *const *key = (const char *const[]){"data", "index", "query", NULL}; *key; key++) {
        if (values_of(experiment, *key).count == 0)
            return SAPQ_FAIL(planner->error, SAPQ_ERR_ARGUMENT,
                             "%s: [%s] has no %s, which every experiment needs; shared keys go under [sweep]",
                             planner->path, experiment->name, *key);
    }
    const sweep_key_t *patterns = find_key(experiment, "patterns");
    for (axis_t axis = WORKLOAD; patterns && patterns->values.count > 0 && axis <= PATTERN_LENGTH; axis++) {
        const sweep_key_t *key = find_key(experiment, axis_keys[axis]);
        if (key && key->values.count > 0 && (patterns->inherited || !key->inherited))
            return at_line_of(planner, key->values.items,
                              SAPQ_FAIL(planner->error, SAPQ_ERR_ARGUMENT,
                                        "%s does not apply to patterns from a file", key->name));
    }
    return SAPQ_OK;
}

static sapq_status_t plan_experiment(planner_t *planner, const experiment_t *experiment) {
    SAPQ_TRY(check_experiment(planner, experiment));
    planned_cell_t model = {.cell = default_cell()};
    model.cell.experiment = experiment->name;
    EACH(key, experiment->keys) {
        EACH(entry, key->values)
            SAPQ_TRY(at_line_of(planner, entry, apply_entry(&model, entry, planner->error)));
    }
    const axes_t axes = ordered_axes(experiment);
    const uint64_t count = combinations(experiment);
    for (uint64_t number = 0; number < count; number++) {
        uint64_t stride = count;
        memset((void *)planner->at, 0, sizeof planner->at);
        planner->key_entries.count = 0;
        EACH_OF(key, axes) {
            stride /= key->values.count;
            const entry_t *entry = &key->values.items[number / stride % key->values.count];
            uint32_t axis = 0;
            if (sapq_choose_word(key->name, axis_keys, "key", &axis, NULL) == SAPQ_OK) {
                planner->at[axis] = entry;
            } else {
                APPEND(planner->key_entries, entry);
            }
        }
        SAPQ_TRY(plan_cell(planner, model));
    }
    return SAPQ_OK;
}

static int by_comparison(const void *left, const void *right) {
    return compare_figures((double)((const planned_cell_t *)left)->comparison,
                           (double)((const planned_cell_t *)right)->comparison);
}

static bool takes_key(const planned_cell_t *planned, const char *key) {
    return same_text(key, "keep") ? planned->cell.data.keep != NULL : find_named(planned->axes, key) != NULL;
}

/* The entry that sets the key, if no cell takes it; else NULL. A key of the defaults need reach only one
 * experiment. */
static const entry_t *unused_entry(const sweep_t *sweep, const experiment_t *experiment, const char *name) {
    const sweep_key_t *key = find_key(experiment, name);
    if (!key || key->values.count == 0) return NULL;
    EACH(planned, *sweep) {
        const bool is_in_scope = key->inherited || planned->cell.experiment == experiment->name;
        if (is_in_scope && takes_key(planned, name)) return NULL;
    }
    return key->values.items;
}

/* A file's own alphabet would pass for the sigma that was asked for. The other keys give way to a spec that
 * sets them, which the cell's name then shows. */
static sapq_status_t check_unused_keys(planner_t *planner, const experiment_t *experiment) {
    const entry_t *entry = unused_entry(planner->sweep, experiment, "sigma");
    if (entry)
        return at_line_of(
            planner, entry,
            SAPQ_FAIL(planner->error, SAPQ_ERR_ARGUMENT,
                      "sigma reaches no cell: it applies only to a generator that has that key and "
                      "does not set it"));

    for (const char *const *key = (const char *const[]){"n", "tau", "keep", NULL}; *key; key++) {
        entry = unused_entry(planner->sweep, experiment, *key);
        if (entry)
            note_once(planner, lasting_text("%s, line %" PRIu64 ": %s reaches no cell", planner->path,
                                            entry->line, *key));
    }
    return SAPQ_OK;
}

sapq_status_t plan_sweep(const char *path, sweep_t *sweep, sapq_error_t *error) {
    experiments_t experiments;
    planner_t planner = {.path = path, .sweep = sweep, .error = error};
    *sweep = (sweep_t){0};
    SAPQ_TRY(read_sweep_file(path, &experiments, error));
    uint64_t most = 0;
    EACH(experiment, experiments)
        most += combinations(experiment);
    if (most > MAX_CELLS)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "%s has too many cells: the most that a sweep's axes may multiply to is %d", path,
                         MAX_CELLS);
    SAPQ_TRY(check_keys(&planner, experiments));
    EACH(experiment, experiments)
        SAPQ_TRY(plan_experiment(&planner, experiment));
    EACH(experiment, experiments)
        SAPQ_TRY(check_unused_keys(&planner, experiment));
    SORT(*sweep, by_comparison);
    return SAPQ_OK;
}
