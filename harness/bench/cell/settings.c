#include "bench/cell/settings.h"

#include "base/machine.h"
#include "bench/measure/counters.h"
#include "input/ini_file.h"

#define LONGEST_TIME 1e7

static sapq_status_t parse_events(const char *list, texts_t *events, sapq_error_t *error) {
    *events = (texts_t){0};
    SAPQ_TRY(split_list(list, events, error));
    if (events->count > MAX_EVENTS)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "too many events: the most is %d", MAX_EVENTS);
    return same_text(as_utf8(list), list)
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the names of events must be UTF-8");
}

static uint64_t default_memory_limit(void) {
    return usable_memory() / 10 * 9;
}

bool has_default_memory_limit(const settings_t *settings) {
    return settings->limits.bytes == default_memory_limit();
}

cell_t default_cell(void) {
    cell_t cell = {
        .experiment = "bench",
        .data = {.length = SAPQ_NONE},
        .workload = {.patterns = PATTERNS_LONG, .pattern_length = 100, .range = SAPQ_NONE, .seed = 1},
        .settings = {.repetitions = 5,
                     .extra_rounds = SAPQ_NONE,
                     .retakes = 2,
                     .min_seconds = 0.1,
                     .limits = {3600, default_memory_limit()},
                     .reference_limit = REFERENCE_LIMIT,
                     .pins = true},
    };
    parse_events(DEFAULT_EVENTS, &cell.settings.events, NULL);
    return cell;
}

sapq_status_t parse_positive(const char *text, const char *what, double *value, sapq_error_t *error) {
    char *end = NULL;
    *value = strtod(text, &end);
    if (*end == '\0' && *value > 0 && *value <= LONGEST_TIME && !strpbrk(text, "xX")) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%s is '%.80s', not a number such as 0.5 or 30, above 0 and at most %.0f", what, text,
                     LONGEST_TIME);
}

static sapq_status_t parse_patterns(const char *name, pattern_kind_t *kind, sapq_error_t *error) {
    uint32_t index = 0;
    SAPQ_TRY(sapq_choose_word(name, pattern_kind_names, "workload", &index, error));
    *kind = (pattern_kind_t)index;
    return SAPQ_OK;
}

sapq_status_t apply_setting(cell_t *cell, const char *name, const char *value, sapq_error_t *error) {
    settings_t *settings = &cell->settings;
    const struct {
        const char *name;
        uint64_t *value, least, most;
    } sizes[] = {
        {"repetitions", &settings->repetitions, 1, MAX_REPETITIONS},
        {"extra-rounds", &settings->extra_rounds, 0, MAX_REPETITIONS},
        {"retakes", &settings->retakes, 0, MAX_REPETITIONS},
        {"core-wait", &settings->core_wait, 0, (uint64_t)LONGEST_TIME},
        {"memory-limit", &settings->limits.bytes, 1 << 20, UINT64_C(1) << 62},
        {"reference-limit", &settings->reference_limit, 0, REFERENCE_LIMIT},
        {"seed", &cell->workload.seed, 0, INT64_MAX},
        {"pattern-length", &cell->workload.pattern_length, 0, MAX_PATTERN_LENGTH},
        {"range", &cell->workload.range, 0, SAPQ_MAX_LENGTH},
        {"length", &cell->data.length, 0, SAPQ_MAX_LENGTH},
    };
    for (size_t at = 0; at < G_N_ELEMENTS(sizes); at++) {
        if (strcmp(name, sizes[at].name) == 0)
            return sapq_size_parse(value, name, sizes[at].least, sizes[at].most, sizes[at].value, error);
    }
    if (strcmp(name, "min-time") == 0) return parse_positive(value, name, &settings->min_seconds, error);
    if (strcmp(name, "time-limit") == 0) return parse_positive(value, name, &settings->limits.seconds, error);
    if (strcmp(name, "events") == 0) return parse_events(value, &settings->events, error);
    if (strcmp(name, "workload") == 0) return parse_patterns(value, &cell->workload.patterns, error);
    if (strcmp(name, "joined") == 0) return parse_answer(value, &cell->data.is_joined, error);
    if (strcmp(name, "pin") == 0) return parse_answer(value, &settings->pins, error);
    if (strcmp(name, "instructions") == 0) return parse_answer(value, &settings->counts_instructions, error);
    if (strcmp(name, "build-for") == 0) {
        cell->build_for = (texts_t){0};
        return split_list(value, &cell->build_for, error);
    }
    *(strcmp(name, "format") == 0 ? &cell->data.format
      : strcmp(name, "keep") == 0 ? &cell->data.keep
                                  : &cell->data.separator) = value;
    return SAPQ_OK;
}
