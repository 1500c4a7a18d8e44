#include "base/files.h"
#include "base/output.h"
#include "bench/record/context.h"
#include "bench/record/fields.h"
#include "bench/record/result_file.h"

static json_t *add_run(json_t *benchmarks, const char *name, size_t repetitions, double real_ns,
                       double cpu_ns) {
    json_t *run = json_pack("{sssssssIsi}", "name", name, "run_name", name, "run_type", "iteration",
                            "repetitions", (json_int_t)repetitions, "threads", 1);
    set_real(run, "real_time", real_ns);
    set_real(run, "cpu_time", cpu_ns);
    set_text(run, "time_unit", "ns");
    json_array_append_new(benchmarks, run);
    return run;
}

static void add_aggregate(json_t *benchmarks, const char *name, const char *aggregate, size_t count,
                          double real_ns, double cpu_ns) {
    g_autofree char *full = formatted("%s_%s", name, aggregate);
    json_t *run = add_run(benchmarks, name, count, real_ns, cpu_ns);
    set_text(run, "name", full);
    set_text(run, "run_type", "aggregate");
    set_text(run, "aggregate_name", aggregate);
    set_text(run, "aggregate_unit", "time");
    set_count(run, "iterations", (double)count);
}

static void add_benchmark(json_t *benchmarks, const char *name, const times_t *times) {
    const size_t count = times->each.count;
    g_autofree double *real = allocate(count, sizeof *real);
    g_autofree double *cpu = allocate(count, sizeof *cpu);
    for (size_t at = 0; at < count; at++) {
        real[at] = times->each.items[at].real_ns;
        cpu[at] = times->each.items[at].cpu_ns;
        json_t *run = add_run(benchmarks, name, count, real[at], cpu[at]);
        set_count(run, "repetition_index", (double)at);
        set_count(run, "iterations", (double)times->each.items[at].iterations);
    }
    if (count < 2) return;
    add_aggregate(benchmarks, name, "mean", count, mean(real, count), mean(cpu, count));
    add_aggregate(benchmarks, name, "median", count, median(real, count), median(cpu, count));
    add_aggregate(benchmarks, name, "stddev", count, standard_deviation(real, count),
                  standard_deviation(cpu, count));
}

char *result_text(records_t records) {
    json_t *benchmarks = json_array();
    EACH_OF(record, records) {
        for (timed_t timed = 0; timed < TIMED_KINDS; timed++)
            add_benchmark(benchmarks, lasting_text("%s/%s", cell_label(record), timed_name(timed)),
                          &record->times[timed]);
    }
    json_auto_t *file = json_pack("{sososo}", "context", current_context(), "benchmarks", benchmarks, "cells",
                                  records_to_json(records));
    g_autofree char *text = checked(json_dumps(file, JSON_INDENT(1) | JSON_REAL_PRECISION(12)));
    return formatted("%s\n", text);
}

const char *cell_path(const char *folder, const char *part, const record_t *record) {
    const char *identity = cell_identity(record);
    g_autofree char *name = slug_of(identity);
    return lasting_text("%s/%s/%s-%012" PRIx64 ".json", folder, part, name,
                        hash_bytes(0, identity, strlen(identity)) >> 16);
}

sapq_status_t store_record(const char *folder, record_t *record, sapq_error_t *error) {
    const char *path = cell_path(folder, "cells", record);
    if (read_result_file(path, &(records_t){0}, error) == SAPQ_ERR_UNSUPPORTED)
        return at_place(SAPQ_ERR_UNSUPPORTED, error, "not replaced");
    g_autofree char *text = result_text((records_t){&record, 1});
    SAPQ_TRY(make_directories(lasting_text("%s/cells", folder), error));
    return write_file(path, text, strlen(text), error);
}
