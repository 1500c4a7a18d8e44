#include "base/files.h"
#include "base/statistics.h"
#include "results/context.h"
#include "results/result_file.h"

static void append_members(bytes_t *out, const json_t *outcome, const char *const *keys) {
    for (; *keys; keys++) {
        const json_t *value = json_object_get(outcome, *keys);
        if (json_is_string(value)) bytes_printf(out, "/%s=%s", *keys, json_string_value(value));
        if (json_is_number(value)) bytes_printf(out, "/%s=%.0f", *keys, json_number_value(value));
    }
}

char *cell_label(const json_t *outcome) {
    bytes_t label = {0};
    bytes_printf(&label, "%s/%s/%s", text_of(outcome, "index"), text_of(outcome, "query"),
                 text_of(outcome, "data"));
    append_members(
        &label, outcome,
        (const char *const[]){"length", "keep", "format", "workload", "pattern_length", "range", NULL});
    return label.data;
}

char *cell_identity(const json_t *outcome) {
    AUTO_FREE char *label = cell_label(outcome);
    return formatted("%s/%s", text_of(outcome, "experiment"), label);
}

static json_t *add_run(json_t *benchmarks, const char *name, size_t repetitions, double real_ns,
                       double cpu_ns) {
    json_t *run = json_pack("{sssssssIsi}", "name", name, "run_name", name, "run_type", "iteration",
                            "repetitions", (json_int_t)repetitions, "threads", 1);
    set_number(run, "real_time", real_ns);
    set_number(run, "cpu_time", cpu_ns);
    set_text(run, "time_unit", "ns");
    json_array_append_new(benchmarks, run);
    return run;
}

static void add_aggregate(json_t *benchmarks, const char *name, const char *aggregate, size_t count,
                          double real_ns, double cpu_ns) {
    AUTO_FREE char *full = formatted("%s_%s", name, aggregate);
    json_t *run = add_run(benchmarks, name, count, real_ns, cpu_ns);
    set_text(run, "name", full);
    set_text(run, "run_type", "aggregate");
    set_text(run, "aggregate_name", aggregate);
    set_text(run, "aggregate_unit", "time");
    set_count(run, "iterations", count);
}

static void add_benchmark(json_t *benchmarks, const char *name, const json_t *timings) {
    const size_t count = json_array_size(timings);
    AUTO_FREE double *real = allocate(count, sizeof *real);
    AUTO_FREE double *cpu = allocate(count, sizeof *cpu);
    FOR_EACH(timing, timings) {
        real[timing_at] = number_of(timing, "real_ns");
        cpu[timing_at] = number_of(timing, "cpu_ns");
        json_t *run = add_run(benchmarks, name, count, real[timing_at], cpu[timing_at]);
        set_count(run, "repetition_index", timing_at);
        json_object_set(run, "iterations", json_object_get(timing, "iterations"));
    }
    if (count < 2) return;
    add_aggregate(benchmarks, name, "mean", count, mean(real, count), mean(cpu, count));
    add_aggregate(benchmarks, name, "median", count, median(real, count), median(cpu, count));
    add_aggregate(benchmarks, name, "stddev", count, standard_deviation(real, count),
                  standard_deviation(cpu, count));
}

char *result_text(const json_t *outcomes) {
    json_auto_t *file = json_object();
    json_object_set_new(file, "context", current_context());
    json_t *benchmarks = array_at(file, "benchmarks");
    FOR_EACH(outcome, outcomes) {
        AUTO_FREE char *label = cell_label(outcome);
        json_array_append(array_at(file, "cells"), outcome);
        FOR_EACH_MEMBER(measure, timings, json_object_get(outcome, "timings")) {
            AUTO_FREE char *name = formatted("%s/%s", label, measure);
            add_benchmark(benchmarks, name, timings);
        }
    }
    AUTO_FREE char *text = checked(json_dumps(file, JSON_INDENT(1) | JSON_REAL_PRECISION(12)));
    return formatted("%s\n", text);
}

char *cell_path(const char *folder, const json_t *outcome) {
    AUTO_FREE char *identity = cell_identity(outcome);
    AUTO_FREE char *name = slug_of(identity);
    return formatted("%s/cells/%s-%012" PRIx64 ".json", folder, name,
                     hash_bytes(0, identity, strlen(identity)) >> 16);
}

sapq_status_t store_outcome(const char *folder, json_t *outcome, sapq_error_t *error) {
    AUTO_FREE char *path = cell_path(folder, outcome);
    AUTO_FREE char *cells = formatted("%s/cells", folder);
    json_auto_t *outcomes = json_array();
    if (read_result_file(path, outcomes, error) == SAPQ_ERR_UNSUPPORTED)
        return at_place(SAPQ_ERR_UNSUPPORTED, error, "not replaced");
    json_array_clear(outcomes);
    json_array_append(outcomes, outcome);
    AUTO_FREE char *text = result_text(outcomes);
    SAPQ_TRY(make_directories(cells, error));
    return write_file(path, text, strlen(text), error);
}
