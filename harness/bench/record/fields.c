#include "bench/record/fields.h"

#define SCHEMA(type, fields) \
    { fields, G_N_ELEMENTS(fields), sizeof(type) }

/* A field that has its member's name, and one that has another. */
#define OF(owner, member, kind, ...) AS(#member, owner, member, kind, __VA_ARGS__)
#define AS(label, owner, member, kind, ...) \
    { .name = (label), .offset = offsetof(owner, member), .type = FIELD_##kind, .use = __VA_ARGS__ }

static const field_t timing_fields[] = {OF(timing_t, iterations, WHOLE, 0), OF(timing_t, real_ns, REAL, 0),
                                        OF(timing_t, cpu_ns, REAL, 0), OF(timing_t, waits, COUNT, 0),
                                        OF(timing_t, queued, REAL, 0)};
static const schema_t timing_schema = SCHEMA(timing_t, timing_fields);

/* In the order of timed_t. */
static const field_t timings_fields[TIMED_KINDS] = {
    AS("floor", record_t, times[TIMED_FLOOR].each, ARRAY, 0, .schema = &timing_schema),
    AS("build", record_t, times[TIMED_BUILD].each, ARRAY, 0, .schema = &timing_schema),
    AS("query", record_t, times[TIMED_QUERY].each, ARRAY, 0, .schema = &timing_schema),
    AS("throughput", record_t, times[TIMED_THROUGHPUT].each, ARRAY, 0, .schema = &timing_schema),
    AS("batch", record_t, times[TIMED_BATCH].each, ARRAY, 0, .schema = &timing_schema),
};
static const schema_t timings_schema = SCHEMA(record_t, timings_fields);

static const field_t counter_fields[] = {
    OF(counter_t, source, TEXT, 0), OF(counter_t, meaning, TEXT, 0), OF(counter_t, unavailable, TEXT, 0),
    OF(counter_t, remedy, TEXT, 0), OF(counter_t, build, REAL, 0),   OF(counter_t, query, REAL, 0),
    OF(counter_t, count, REAL, 0),  OF(counter_t, unknown, FLAG, 0),
};
static const schema_t counter_schema = SCHEMA(counter_t, counter_fields);

static const field_t phase_fields[] = {
    OF(phase_t, structure, TEXT, 0),   OF(phase_t, name, TEXT, 0),
    OF(phase_t, depth, COUNT, 0),      OF(phase_t, ns, REAL, 0),
    OF(phase_t, peak_bits, COUNT, 0),  OF(phase_t, instructions, COUNT, 0),
    OF(phase_t, operations, NAMED, 0), OF(phase_t, counters, MAP, 0, .schema = &counter_schema),
};
static const schema_t phase_schema = SCHEMA(phase_t, phase_fields);

static const schema_t component_schema;
static const field_t component_fields[] = {OF(component_t, name, TEXT, 0), OF(component_t, bits, COUNT, 0),
                                           OF(component_t, children, ARRAY, 0, .schema = &component_schema)};
static const schema_t component_schema = SCHEMA(component_t, component_fields);

static const field_t plugin_fields[] = {OF(plugin_file_t, file, TEXT, 0), OF(plugin_file_t, sha256, TEXT, 0)};
static const schema_t plugin_schema = SCHEMA(plugin_file_t, plugin_fields);

static const field_t term_fields[] = {OF(sapq_term_t, power, REAL, 0), OF(sapq_term_t, logs, REAL, 0),
                                      OF(sapq_term_t, log_logs, REAL, 0)};
static const schema_t term_schema = SCHEMA(sapq_term_t, term_fields);

static const field_t theorem_fields[] = {
    OF(theorem_t, source, TEXT, 0),
    AS("space", theorem_t, terms[SPACE], OBJECT, 0, .schema = &term_schema),
    AS("build_time", theorem_t, terms[BUILD_TIME], OBJECT, 0, .schema = &term_schema),
    AS("build_space", theorem_t, terms[BUILD_SPACE], OBJECT, 0, .schema = &term_schema),
    AS("query_time", theorem_t, terms[QUERY_TIME], OBJECT, 0, .schema = &term_schema),
    AS("inner_calls", theorem_t, terms[INNER_CALLS], OBJECT, 0, .schema = &term_schema),
    OF(theorem_t, per_pattern_word, COUNT, 0),
    OF(theorem_t, per_item, COUNT, 0),
};
static const schema_t theorem_schema = SCHEMA(theorem_t, theorem_fields);

const char *paths_text(const record_t *record) {
    texts_t parts = {0};
    EACH(path, record->paths)
        APPEND(parts, lasting_text("%s %.3g%%", path->name, 100 * path->number));
    return joined(parts, " ");
}

const char *counts_text(named_list_t counts, double per) {
    texts_t parts = {0};
    EACH(count, counts)
        APPEND(parts, lasting_text("%s %.3g", count->name,
                                   is_method(count->name) ? count->number : count->number / per));
    return joined(parts, "; ");
}

static const char *steps_text(const record_t *record) {
    return counts_text(record->steps, 1);
}

static const char *plugins_text(const record_t *record) {
    texts_t parts = {0};
    EACH(plugin, record->plugins)
        APPEND(parts, lasting_text("%s sha256:%s", or_empty(plugin->file), or_empty(plugin->sha256)));
    return joined(parts, "; ");
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define SHARES(label, measure, inner_kind)                            \
    AS("inner_" label, record_t, inner[measure], inner_kind, COLUMN), \
        AS("own_" label, record_t, own[measure], REAL, COLUMN)

#define EXTREMES(label, timed, use)                                \
    AS(label "_min_ns", record_t, times[timed].min_ns, REAL, use), \
        AS(label "_max_ns", record_t, times[timed].max_ns, REAL, use)

#define RATIO(label, timed)                                                     \
    AS(label "_ratio", record_t, times[timed].ratio.value, REAL, COLUMN),       \
        AS(label "_ratio_low", record_t, times[timed].ratio.low, REAL, COLUMN), \
        AS(label "_ratio_high", record_t, times[timed].ratio.high, REAL, COLUMN)
// NOLINTEND(bugprone-macro-parentheses)

/* Released columns keep their names and places, and so do the parts of a label: add new ones at the end. */
static const field_t record_fields[] = {
    OF(record_t, length, COUNT, LABELS),
    OF(record_t, keep, TEXT, LABELS),
    OF(record_t, format, TEXT, LABELS),
    OF(record_t, index, TEXT, COLUMN | NEEDED),
    OF(record_t, data, TEXT, COLUMN | NEEDED),
    OF(record_t, query, TEXT, COLUMN | NEEDED),
    OF(record_t, n, COUNT, COLUMN | NEEDED_IF_OK),
    OF(record_t, sigma, COUNT, COLUMN | NEEDED_IF_OK),
    AS("status", record_t, ending.status, STATUS, COLUMN | NEEDED),
    OF(record_t, space_bits, COUNT, COLUMN | NEEDED_IF_OK),
    AS("build_ns", record_t, times[TIMED_BUILD].ns, REAL, COLUMN | NEEDED_IF_OK),
    OF(record_t, build_peak_bits, COUNT, COLUMN | NEEDED_IF_OK),
    AS("query_ns", record_t, times[TIMED_QUERY].ns, REAL, COLUMN | NEEDED_IF_OK),
    OF(record_t, spec, TEXT, COLUMN),
    OF(record_t, tau, COUNT, COLUMN),
    OF(record_t, k, COUNT, COLUMN),
    OF(record_t, kind, TEXT, COLUMN | NEEDED),
    OF(record_t, experiment, TEXT, COLUMN | NEEDED),
    OF(record_t, workload, TEXT, COLUMN | LABELS),
    OF(record_t, pattern_length, COUNT, COLUMN | LABELS),
    OF(record_t, range, COUNT, COLUMN | LABELS),
    OF(record_t, items, REAL, COLUMN),
    OF(record_t, seed, WHOLE, COLUMN),
    OF(record_t, repetitions, COUNT, COLUMN),
    AS("reason", record_t, ending.reason, TEXT, COLUMN),
    EXTREMES("build", TIMED_BUILD, COLUMN),
    EXTREMES("query", TIMED_QUERY, COLUMN),
    AS("throughput_ns", record_t, times[TIMED_THROUGHPUT].ns, REAL, COLUMN),
    EXTREMES("throughput", TIMED_THROUGHPUT, COLUMN),
    AS("batch_ns", record_t, times[TIMED_BATCH].ns, REAL, COLUMN),
    AS("floor_ns", record_t, times[TIMED_FLOOR].ns, REAL, COLUMN),
    OF(record_t, rss_peak_bits, COUNT, COLUMN),
    OF(record_t, paths, NAMED, COLUMN, .spell = paths_text),
    OF(record_t, check, TEXT, COLUMN),
    OF(record_t, checked, COUNT, COLUMN),
    OF(record_t, input_bits, COUNT, COLUMN),
    OF(record_t, inner_input_bits, COUNT, COLUMN),
    OF(record_t, growth, REAL, COLUMN),
    SHARES("space_bits", SPACE, COUNT),
    SHARES("build_ns", BUILD_TIME, REAL),
    SHARES("build_peak_bits", BUILD_SPACE, COUNT),
    SHARES("query_ns", QUERY_TIME, REAL),
    OF(record_t, inner_calls, REAL, COLUMN),
    OF(record_t, text_hash, TEXT, COLUMN),
    OF(record_t, commit, TEXT, COLUMN | FROM_CONTEXT),
    OF(record_t, cpu, TEXT, COLUMN | FROM_CONTEXT),
    OF(record_t, warnings, TEXT, COLUMN),
    OF(record_t, patterns, TEXT, COLUMN | LABELS),
    OF(record_t, build_for, TEXT, COLUMN | LABELS),
    OF(record_t, occurrence_ns, REAL, COLUMN),
    OF(record_t, plugins, ARRAY, COLUMN, .schema = &plugin_schema, .spell = plugins_text),
    OF(record_t, baseline, TEXT, COLUMN),
    RATIO("build", TIMED_BUILD),
    RATIO("query", TIMED_QUERY),
    RATIO("throughput", TIMED_THROUGHPUT),
    RATIO("batch", TIMED_BATCH),
    OF(record_t, separator, TEXT, COLUMN | LABELS),
    OF(record_t, remark, TEXT, COLUMN),
    OF(record_t, inner_strings, COUNT, COLUMN),
    OF(record_t, inner_string_bits, COUNT, COLUMN),
    AS("build_instructions", record_t, instructions.build, COUNT, COLUMN),
    AS("inner_build_instructions", record_t, instructions.inner_build, COUNT, COLUMN),
    AS("own_build_instructions", record_t, instructions.own_build, COUNT, COLUMN),
    AS("query_instructions", record_t, instructions.query, REAL, COLUMN),
    AS("inner_query_instructions", record_t, instructions.inner_query, REAL, COLUMN),
    AS("own_query_instructions", record_t, instructions.own_query, REAL, COLUMN),
    AS("query_lines", record_t, instructions.lines, REAL, COLUMN),
    OF(record_t, steps, NAMED, COLUMN, .spell = steps_text),
    OF(record_t, joined, TEXT, COLUMN | LABELS),
    OF(record_t, patterns_hash, TEXT, COLUMN),
    AS("counted_queries", record_t, instructions.queries, COUNT, 0),
    AS("counted_pattern_bits", record_t, instructions.pattern_bits, REAL, 0),
    AS("counted_items", record_t, instructions.items, REAL, 0),
    AS("counted_inner_calls", record_t, instructions.inner_calls, REAL, 0),
    EXTREMES("batch", TIMED_BATCH, 0),
    EXTREMES("floor", TIMED_FLOOR, 0),
    AS("refused", record_t, ending.refused, FLAG, 0),
    OF(record_t, title, TEXT, 0),
    OF(record_t, theorems, FLAG, 0),
    OF(record_t, axes, NAMED, 0),
    OF(record_t, order, COUNT, 0),
    OF(record_t, fingerprint, TEXT, 0),
    OF(record_t, seconds, REAL, 0),
    OF(record_t, preemption, REAL, 0),
    OF(record_t, rounds, TEXTS, 0),
    {.name = "timings", .type = FIELD_OBJECT, .schema = &timings_schema},
    OF(record_t, counters, MAP, 0, .schema = &counter_schema),
    OF(record_t, counter_passes, COUNT, 0),
    OF(record_t, inner_spec, TEXT, 0),
    OF(record_t, theorem, OBJECT, 0, .schema = &theorem_schema),
    OF(record_t, sizes, OBJECT, 0, .schema = &component_schema),
    OF(record_t, phases, ARRAY, 0, .schema = &phase_schema),
};

const schema_t record_schema = SCHEMA(record_t, record_fields);

const char *timed_name(timed_t timed) {
    return timings_fields[timed].name;
}

any_list_t list_in(const void *base, const field_t *field) {
    any_list_t list;
    memcpy(&list, (const char *)base + field->offset, sizeof list);
    return list;
}

void *append_blank(void *base, const field_t *field) {
    any_list_t list = list_in(base, field);
    list.items = with_room(list.items, list.count, field->schema->size);
    void *item = list.items + list.count++ * field->schema->size;
    memcpy((char *)base + field->offset, &list, sizeof list);
    make_blank(field->schema, item);
    return item;
}

void make_blank(const schema_t *schema, void *base) {
    EACH(field, *schema) {
        if (field->type == FIELD_REAL || field->type == FIELD_COUNT) MEMBER(double, base, field) = NAN;
        if (field->type == FIELD_WHOLE) MEMBER(uint64_t, base, field) = SAPQ_NONE;
        if (field->type == FIELD_OBJECT) make_blank(field->schema, &MEMBER(char, base, field));
    }
}

const char *real_text(double number) {
    return isfinite(number) ? lasting_text(fabs(number) >= 1e5 ? "%.0f" : "%.6g", number) : NULL;
}

const char *field_text(const record_t *record, const field_t *field) {
    switch (field->type) {
        case FIELD_TEXT:
            return MEMBER(const char *, record, field);
        case FIELD_REAL:
        case FIELD_COUNT:
            return real_text(MEMBER(double, record, field));
        case FIELD_WHOLE:
            return MEMBER(uint64_t, record, field) == SAPQ_NONE
                       ? NULL
                       : lasting_text("%" PRIu64, MEMBER(uint64_t, record, field));
        case FIELD_STATUS:
            return MEMBER(status_t, record, field) == STATUS_PENDING
                       ? NULL
                       : status_name(MEMBER(status_t, record, field));
        default:
            return field->spell(record);
    }
}
