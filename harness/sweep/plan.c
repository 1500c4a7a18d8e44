/* Crosses the axes of each experiment into cells. An axis that does not apply to a cell, such as tau to
 * `plain`, is left out of it, and the cells that then coincide are one. */
#include "base/plugins.h"
#include "input/generators.h"
#include "measure/preflight.h"
#include "measure/settings.h"
#include "results/result_file.h"
#include "sweep/sweep.h"

/* The last varies fastest, so that cells on one input, and then with one workload, are neighbours. */
typedef enum axis { DATA, N, SIGMA, QUERY, WORKLOAD, PATTERN_LENGTH, RANGE, INDEX, TAU, AXES } axis_t;

static const char *const axis_keys[AXES] = {"data",           "n",     "sigma", "query", "workload",
                                            "pattern-length", "range", "index", "tau"};

typedef struct planner {
    const char *path;
    sweep_t *sweep;
    json_t *seen;   /* the identities of the cells so far */
    json_t *checks; /* the specs and inputs that have passed */
    sapq_error_t *error;
    const json_t *at[AXES]; /* the entry of each axis for the cell in hand; NULL for an axis not given */
} planner_t;

void sweep_free(sweep_t *sweep) {
    free(sweep->cells);
    json_decref(sweep->kept);
}

json_t *planned_outcome(const planned_cell_t *planned, const bench_t *bench) {
    json_t *outcome = outcome_begin(&planned->cell, bench);
    json_object_update(outcome, planned->place);
    return outcome;
}

static sapq_status_t at_entry(const planner_t *planner, const json_t *entry, sapq_status_t status) {
    return at_place(status, planner->error, "%s, line %.0f", planner->path, number_of(entry, "line"));
}

/* Takes over `text`, for as long as the sweep lives. */
static const char *keep(const planner_t *planner, char *text) {
    json_t *string = json_string_nocheck(text);
    json_array_append_new(planner->sweep->kept, string);
    free(text);
    return json_string_value(string);
}

/* Reads a numeric axis into *value and into the cell's axes, and adds it to *spec if that is not NULL. */
static sapq_status_t use_axis(const planner_t *planner, axis_t axis, json_t *axes, const char **spec,
                              uint64_t *value) {
    const json_t *entry = planner->at[axis];
    const uint64_t most = axis == N ? SAPQ_MAX_LENGTH : axis == SIGMA ? SAPQ_MAX_SIGMA : UINT32_MAX;
    SAPQ_TRY(at_entry(
        planner, entry,
        sapq_size_parse(text_of(entry, "value"), axis_keys[axis], axis != N, most, value, planner->error)));
    set_count(axes, axis_keys[axis], *value);
    if (!spec) return SAPQ_OK;
    const char *opening = strchr(*spec, '('),
               *rest = opening ? opening + 1 + strspn(opening + 1, " \t") : ")";
    *spec = keep(planner, formatted("%.*s(%s=%" PRIu64 "%s%s", (int)strcspn(*spec, "("), *spec,
                                    axis_keys[axis], *value, rest[0] == ')' ? "" : ",", rest));
    return SAPQ_OK;
}

static bool sets_key(const char *text, const char *key) {
    sapq_spec_t *spec = NULL;
    const bool found = sapq_spec_parse(text, &spec, NULL) == SAPQ_OK && sapq_spec_find(spec, key);
    sapq_spec_free(spec);
    return found;
}

/* Returns whether this is the first time that `what` comes up. */
static bool is_new(json_t *set, const char *what) {
    return !json_object_get(set, what) && json_object_set_new_nocheck(set, what, json_true()) == 0;
}

/* An index that needs a module which is not built is not refused: its cells are skipped when they run. */
static sapq_status_t plan_index(const planner_t *planner, planned_cell_t *planned, json_t *axes) {
    cell_t *cell = &planned->cell;
    sapq_description_t description = {.kind = SAPQ_TEXT_INDEX};
    cell->index = text_of(planner->at[INDEX], "value");
    const sapq_status_t status = (is_new(planner->checks, cell->index) ? check_spec : describe)(
        cell->index, &description, planner->error);
    if (status != SAPQ_ERR_UNSUPPORTED) SAPQ_TRY(at_entry(planner, planner->at[INDEX], status));
    cell->data.kind = description.kind;
    set_text(axes, "index", cell->index);
    uint64_t tau = 0;
    const bool has_tau =
        description.outer && sapq_choose_word("tau", description.outer->keys, "key", NULL, NULL) == SAPQ_OK;
    if (planner->at[TAU] && has_tau && !sets_key(cell->index, "tau"))
        SAPQ_TRY(use_axis(planner, TAU, axes, &cell->index, &tau));
    return SAPQ_OK;
}

static sapq_status_t plan_data(const planner_t *planner, planned_cell_t *planned, json_t *axes) {
    data_request_t *data = &planned->cell.data;
    const char *written = text_of(planner->at[DATA], "value");
    if (strcmp(written, "-") == 0)
        return at_entry(
            planner, planner->at[DATA],
            SAPQ_FAIL(planner->error, SAPQ_ERR_ARGUMENT, "a sweep cannot read its data from standard input"));
    set_text(axes, "data", written);
    data->name = keep(planner, beside_sweep_file(planner->path, written));
    origin_t origin = FROM_FILE;
    SAPQ_TRY(at_entry(planner, planner->at[DATA], data_origin(data->name, &origin, planner->error)));
    const bool generated = origin == FROM_GENERATOR;
    uint64_t sigma = 0;
    if (planner->at[SIGMA] && generated && generator_has_key(written, "sigma") && !sets_key(written, "sigma"))
        SAPQ_TRY(use_axis(planner, SIGMA, axes, &data->name, &sigma));
    if (planner->at[N] && !(generated && sets_key(written, "n"))) {
        SAPQ_TRY(use_axis(planner, N, axes, generated ? &data->name : NULL, &planned->size));
        if (!generated) data->length = lesser(data->length, planned->size);
    }
    if (origin != FROM_FILE) data->format = NULL;
    if (generated) data->keep = NULL;
    planned->cell.data_label = origin == FROM_FILE ? written : data->name;
    return at_entry(planner, planner->at[DATA], data_check(data, &origin, planner->error));
}

static sapq_status_t plan_cell(const planner_t *planner, planned_cell_t planned) {
    sweep_t *sweep = planner->sweep;
    json_auto_t *place = planned.place = json_copy(planned.place);
    json_t *axes = object_at(place, "axes");
    set_count(place, "order", sweep->count);
    SAPQ_TRY(plan_index(planner, &planned, axes));
    SAPQ_TRY(plan_data(planner, &planned, axes));
    SAPQ_TRY(at_entry(planner, planner->at[QUERY],
                      parse_query(text_of(planner->at[QUERY], "value"), planned.cell.data.kind,
                                  &planned.cell.workload.query, planner->error)));
    for (axis_t axis = WORKLOAD; axis <= RANGE; axis++) {
        if (planner->at[axis])
            SAPQ_TRY(at_entry(planner, planner->at[axis],
                              apply_setting(&planned.cell, axis_keys[axis],
                                            text_of(planner->at[axis], "value"), planner->error)));
    }
    json_auto_t *outcome = planned_outcome(&planned, NULL);
    AUTO_FREE char *identity = cell_identity(outcome);
    if (!is_new(planner->seen, identity)) return SAPQ_OK;
    json_array_append(sweep->kept, place);
    sweep->cells[sweep->count++] = planned;
    return SAPQ_OK;
}

static uint64_t axis_length(const json_t *experiment, axis_t axis) {
    return greater(1, json_array_size(json_object_get(experiment, axis_keys[axis])));
}

/* Stops counting just past the limit, so that it cannot overflow. */
static uint64_t combinations(const json_t *experiment) {
    uint64_t count = 1;
    for (axis_t axis = 0; axis < AXES; axis++)
        count = lesser(count * axis_length(experiment, axis), MAX_CELLS + 1);
    return count;
}

static sapq_status_t apply_entry(planned_cell_t *planned, const char *key, const char *value,
                                 sapq_error_t *error) {
    uint32_t choice = 0;
    if (strcmp(key, "title") == 0) set_text(planned->place, key, value);
    if (strcmp(key, "theorems") == 0) {
        SAPQ_TRY(sapq_choose_word(value, (const char *const[]){"no", "yes", "false", "true", NULL}, "answer",
                                  &choice, error));
        json_object_set_new(planned->place, key, json_boolean(choice % 2 == 1));
    }
    const bool is_setting =
        sapq_choose_word(key, (const char *const[]){SETTING_NAMES, NULL}, "key", NULL, NULL) == SAPQ_OK;
    return is_setting ? apply_setting(&planned->cell, key, value, error) : SAPQ_OK;
}

static sapq_status_t plan_experiment(planner_t *planner, const char *name, json_t *experiment) {
    json_auto_t *place = json_object();
    planned_cell_t model = {default_cell(), place, 0};
    model.cell.experiment = name;
    FOR_EACH_MEMBER(key, entries, experiment) {
        FOR_EACH(entry, entries)
        SAPQ_TRY(at_entry(planner, entry, apply_entry(&model, key, text_of(entry, "value"), planner->error)));
    }
    const uint64_t count = combinations(experiment);
    for (uint64_t number = 0; number < count; number++) {
        uint64_t rest = number;
        for (axis_t axis = AXES; axis-- > 0; rest /= axis_length(experiment, axis)) {
            planner->at[axis] = json_array_get(json_object_get(experiment, axis_keys[axis]),
                                               rest % axis_length(experiment, axis));
        }
        SAPQ_TRY(plan_cell(planner, model));
    }
    return SAPQ_OK;
}

sapq_status_t plan_sweep(const char *path, sweep_t *sweep, sapq_error_t *error) {
    json_auto_t *experiments = NULL, *seen = json_object(), *checks = json_object();
    *sweep = (sweep_t){.kept = json_array()};
    SAPQ_TRY(read_sweep_file(path, &experiments, error));
    json_array_append(sweep->kept, experiments);
    uint64_t most = 0;
    FOR_EACH_MEMBER(name, experiment, experiments) most += combinations(experiment);
    if (most > MAX_CELLS)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "%s has too many cells: the most that a sweep's axes may multiply to is %d", path,
                         MAX_CELLS);
    sweep->cells = allocate(most, sizeof *sweep->cells);
    planner_t planner = {.path = path, .sweep = sweep, .seen = seen, .checks = checks, .error = error};
    FOR_EACH_MEMBER(name, experiment, experiments) SAPQ_TRY(plan_experiment(&planner, name, experiment));
    return SAPQ_OK;
}
