#include "measure/cell.h"

#include "base/statistics.h"
#include "measure/sample.h"

sapq_status_t bench_load(bench_t *bench, const data_request_t *request, sapq_error_t *error) {
    *bench = (bench_t){0};
    SAPQ_TRY(data_load(request, &bench->data, error));
    bench->hash = data_hash(&bench->data);
    bench->reference.text = bench->data.text;
    return SAPQ_OK;
}

void bench_free(bench_t *bench) {
    reference_free(&bench->reference);
    data_free(&bench->data);
}

sapq_status_t bench_workload(bench_t *bench, const cell_t *cell, workload_t *workload, sapq_error_t *error) {
    *workload = (workload_t){0};
    if (bench->data.kind == SAPQ_PREFIX_STRUCTURE)
        return make_prefix_workload(&bench->data.strings, &cell->workload, workload, error);
    const bool has_reference = bench->data.text->length <= cell->settings.reference_limit;
    if (has_reference) SAPQ_TRY(reference_build(&bench->reference, error));
    return make_text_workload(bench->data.text, has_reference ? &bench->reference : NULL, &cell->workload,
                              workload, error);
}

json_t *outcome_begin(const cell_t *cell, const bench_t *bench) {
    const workload_request_t *workload = &cell->workload;
    json_t *outcome = json_object();
    set_text(outcome, "experiment", cell->experiment);
    set_text(outcome, "index", cell->index);
    set_text(outcome, "data", cell->data_label ? cell->data_label : cell->data.name);
    set_text(outcome, "query", sapq_query_name(workload->query));
    set_text(outcome, "kind", cell->data.kind == SAPQ_TEXT_INDEX ? "text" : "prefix");
    if (cell->data.format) set_text(outcome, "format", cell->data.format);
    if (cell->data.keep) set_text(outcome, "keep", cell->data.keep);
    if (cell->data.length != SAPQ_NONE) set_count(outcome, "length", cell->data.length);
    if (takes_pattern(workload->query)) set_text(outcome, "workload", pattern_kind_names[workload->patterns]);
    if (takes_pattern(workload->query) && workload->patterns != PATTERNS_SHORT)
        set_count(outcome, "pattern_length", workload->pattern_length);
    if (takes_range(workload->query) && workload->range != SAPQ_NONE)
        set_count(outcome, "range", workload->range);
    set_count(outcome, "seed", workload->seed);
    if (!bench) return outcome;
    AUTO_FREE char *hash = formatted("%016" PRIx64, bench->hash);
    set_count(outcome, "n", data_count(&bench->data));
    set_count(outcome, "sigma", bench->data.text->length > 0 ? bench->data.text->sigma : 0);
    set_text(outcome, "text_hash", hash);
    return outcome;
}

void outcome_fail(json_t *outcome, const sapq_error_t *error) {
    const bool cannot_exist = error->status == SAPQ_ERR_UNSUPPORTED || error->status == SAPQ_ERR_LIMIT;
    set_text(outcome, "status",
             cannot_exist                       ? "skipped"
             : error->status == SAPQ_ERR_MEMORY ? "out-of-memory"
                                                : "failed");
    set_text(outcome, "reason", error->message);
    if (error->status == SAPQ_ERR_LIMIT || error->status == SAPQ_ERR_SPEC)
        json_object_set_new(outcome, "refused", json_true());
}

bool outcome_is_failure(const json_t *outcome) {
    return !text_is(outcome, "status", "ok") && !text_is(outcome, "status", "skipped");
}

void outcome_repeat(json_t *outcome, const cell_t *cell, const bench_t *bench, workload_t *workload) {
    if (json_object_get(outcome, "status")) return;
    json_t *samples = array_at(outcome, "samples");
    const double started = monotonic_seconds(),
                 spent = json_array_size(samples) > 0 ? number_of(outcome, "seconds") : 0;
    limits_t limits = cell->settings.limits;
    if (limits.seconds > 0) limits.seconds = fmax(limits.seconds - spent, 1e-3);
    sample_job_t job = {cell, &bench->data, workload, (uint32_t)json_array_size(samples)};
    json_auto_t *sample = run_isolated(take_sample, &job, limits);
    set_number(outcome, "seconds", spent + monotonic_seconds() - started);
    if (json_object_get(sample, "status")) {
        json_object_update(outcome, sample);
    } else {
        json_array_append(samples, sample);
    }
}

/* The median of the numbers among `values`, member by member where they are objects or arrays. */
static json_t *merge(const json_t *values) {
    json_t *first = json_array_get(values, 0);
    if (json_is_number(first)) {
        AUTO_FREE double *numbers = allocate(json_array_size(values), sizeof *numbers);
        FOR_EACH(value, values) numbers[value_at] = json_number_value(value);
        const double middle = median(numbers, json_array_size(values));
        return json_is_integer(first) ? json_integer((json_int_t)middle) : json_real(middle);
    }
    if (!json_is_object(first) && !json_is_array(first)) return json_incref(first);
    json_auto_t *members = json_object();
    FOR_EACH(value, values) {
        FOR_EACH_MEMBER(key, member, value) json_array_append(array_at(members, key), member);
        FOR_EACH(element, value) {
            AUTO_FREE char *key = formatted("%zu", element_at);
            json_array_append(array_at(members, key), element);
        }
    }
    json_t *merged = json_is_object(first) ? json_object() : json_array();
    FOR_EACH_MEMBER(key, member, members) {
        if (json_is_object(merged)) json_object_set_new(merged, key, merge(member));
        if (json_is_array(merged)) json_array_append_new(merged, merge(member));
    }
    return merged;
}

/* Keeps each repetition's timing under `name`, and sets NAME_ns and its spread. */
static void summarise_timing(json_t *outcome, const json_t *samples, const char *name) {
    AUTO_FREE double *times = allocate(json_array_size(samples), sizeof *times);
    FOR_EACH(sample, samples) {
        json_t *timing = json_object_get(json_object_get(sample, "timings"), name);
        json_array_append(array_at(object_at(outcome, "timings"), name), timing);
        times[sample_at] = number_of(timing, "real_ns");
    }
    const size_t count = json_array_size(samples);
    const double middle = median(times, count);
    const double figures[] = {middle, times[0], times[count - 1]};
    for (size_t at = 0; at < COUNT_OF(figures); at++) {
        AUTO_FREE char *key = formatted("%s%s_ns", name, at == 0 ? "" : at == 1 ? "_min" : "_max");
        set_number(outcome, key, figures[at]);
    }
}

static void split_shares(json_t *outcome) {
    static const char *const measures[] = {"space_bits", "build_ns", "build_peak_bits", "query_ns"};
    if (!json_object_get(outcome, "inner_spec")) return;
    for (size_t at = 0; at < COUNT_OF(measures); at++) {
        AUTO_FREE char *inner = formatted("inner_%s", measures[at]);
        AUTO_FREE char *own = formatted("own_%s", measures[at]);
        set_number(outcome, own, number_of(outcome, measures[at]) - number_of(outcome, inner));
    }
    set_number(outcome, "growth", number_of(outcome, "inner_input_bits") / number_of(outcome, "input_bits"));
}

void outcome_finish(json_t *outcome) {
    json_auto_t *samples = json_incref(json_object_get(outcome, "samples"));
    json_object_del(outcome, "samples");
    if (json_object_get(outcome, "status")) return;
    json_auto_t *merged = merge(samples);
    double checked_answers = 0;
    FOR_EACH(sample, samples) checked_answers += number_of(sample, "checked");
    set_text(outcome, "status", "ok");
    set_count(outcome, "repetitions", json_array_size(samples));
    FOR_EACH_MEMBER(name, timing, json_object_get(merged, "timings"))
    summarise_timing(outcome, samples, name);
    json_object_update_missing(outcome, merged);
    set_count(outcome, "checked", (uint64_t)checked_answers);
    split_shares(outcome);
    FOR_EACH_MEMBER(event, note, json_object_get(outcome, "counters")) {
        if (json_object_get(note, "unavailable") || json_object_get(note, "query")) continue;
        set_text(note, "unavailable", "not reached: the events need more passes than there were repetitions");
        set_text(note, "remedy", "raise the repetitions, or use sapq profile");
    }
}
