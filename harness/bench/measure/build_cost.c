#include "bench/measure/build_cost.h"

#include <malloc.h>

#include "base/machine.h"
#include "bench/measure/stopwatch.h"
#include "bench/record/warnings.h"

/* The slack is for the handles, the allocator's headers and the timer. */
enum { MOST_PHASES = 256, HEAP_SLACK_BYTES = 128 << 10 };

enum { WARMED_BYTES_A_SYMBOL = 8, MOST_WARMED_BYTES = 1 << 30 };

typedef struct phase_total {
    sapq_phase_t phase; /* with the operations of every time that it ran */
    double seconds;
    counts_t counted;
} phase_total_t;

typedef struct builder {
    const repetition_job_t *job;
    counters_t *counters;
    sapq_structure_t *structure;
    sapq_status_t status;
    sapq_error_t *error;
    /* Totals over the builds of the current try. */
    phase_total_t phases[MOST_PHASES];
    uint32_t phase_count;
    counts_t counted, build_start, phase_start;
    double phase_began;
} builder_t;

static bool same_phase(const sapq_phase_t *left, const sapq_phase_t *right) {
    return left->depth == right->depth && strcmp(left->name, right->name) == 0;
}

/* This runs on the clock, so it allocates nothing. Kinds that find no room are left out. */
static void add_operations(sapq_operations_t *total, const sapq_operations_t *added) {
    for (const sapq_operation_t *kind = added->kind; kind < added->kind + added->kinds; kind++) {
        uint32_t at = 0;
        while (at < total->kinds && strcmp(total->kind[at].name, kind->name) != 0)
            at++;
        if (at == SAPQ_MAX_OPERATIONS) continue;
        if (at == total->kinds) total->kind[total->kinds++].name = kind->name;
        total->kind[at].count += kind->count;
    }
}

static void phase_ended(void *user, const sapq_phase_t *phase) {
    builder_t *builder = user;
    uint32_t at = 0;
    while (at < builder->phase_count && at + 1 < MOST_PHASES &&
           !same_phase(&builder->phases[at].phase, phase))
        at++;
    if (at == builder->phase_count)
        builder->phases[builder->phase_count++] = (phase_total_t){
            .phase = {.structure = phase->structure, .name = phase->name, .depth = phase->depth}};
    phase_total_t *total = &builder->phases[at];
    add_operations(&total->phase.operations, &phase->operations);
    total->phase.peak_bytes = greater(total->phase.peak_bytes, phase->peak_bytes);
    const double now = monotonic_seconds();
    total->seconds += now - builder->phase_began;
    builder->phase_began = now;
    if (!builder->job->cell->settings.counts_phases) return;
    counters_add_since(builder->counters, &builder->phase_start, &total->counted);
    builder->phase_start = counters_read(builder->counters);
}

static void restart(void *user) {
    builder_t *builder = user;
    builder->phase_count = 0;
    builder->counted = (counts_t){{0}};
}

static uint64_t before_build(void *user, uint64_t most) {
    (void)most;
    builder_t *builder = user;
    sapq_structure_free(builder->structure);
    builder->build_start = builder->phase_start = counters_read(builder->counters);
    return 1;
}

static void build_once(void *user) {
    builder_t *builder = user;
    const cell_t *cell = builder->job->cell;
    builder->phase_began = monotonic_seconds();
    builder->status =
        data_build(builder->job->data, cell->index, cell->queries,
                   &(sapq_options_t){registry(), phase_ended, builder}, &builder->structure, builder->error);
}

static bool after_build(void *user) {
    builder_t *builder = user;
    counters_add_since(builder->counters, &builder->build_start, &builder->counted);
    return builder->status == SAPQ_OK;
}

static component_t size_tree(const sapq_account_t *account) {
    const sapq_size_t size = sapq_account_size(account);
    component_t node = {.name = size.name, .bits = (double)size.bits};
    for (const sapq_account_t *child = size.children; child; child = sapq_account_size(child).next)
        APPEND(node.children, size_tree(child));
    return node;
}

/* The outermost tau and k get columns of their own. NaN if the spec has no such number. */
static double parameter_of(const char *text, const char *key) {
    sapq_spec_t *spec = NULL;
    uint64_t value = SAPQ_NONE;
    if (sapq_spec_parse(text, &spec, NULL) == SAPQ_OK) sapq_spec_size(spec, key, 0, INT64_MAX, &value, NULL);
    sapq_spec_free(spec);
    return value == SAPQ_NONE ? NAN : (double)value;
}

static void note_sizes(record_t *repetition, const sapq_structure_t *structure) {
    repetition->spec = as_utf8(sapq_structure_spec(structure));
    repetition->tau = parameter_of(repetition->spec, "tau");
    repetition->k = parameter_of(repetition->spec, "k");
    repetition->sizes = size_tree(sapq_structure_account(structure));
    repetition->space_bits = repetition->sizes.bits;
    repetition->build_peak_bits = (double)sapq_structure_peak_bits(structure);
    repetition->input_bits = (double)sapq_structure_input_bits(structure);
    const sapq_structure_t *inner = sapq_structure_inner(structure);
    if (!inner) return;
    repetition->inner_spec = as_utf8(sapq_structure_spec(inner));
    repetition->inner[SPACE] = (double)sapq_account_size(sapq_structure_account(inner)).bits;
    repetition->inner[BUILD_SPACE] = (double)sapq_structure_peak_bits(inner);
    repetition->own[BUILD_SPACE] = (double)sapq_structure_own_peak_bits(structure);
    repetition->inner_input_bits = (double)sapq_structure_input_bits(inner);
    const sapq_strings_t strings = sapq_structure_strings(inner);
    if (strings.bits == 0) return;
    repetition->inner_strings = (double)strings.count;
    repetition->inner_string_bits = strings.length * strings.bits;
}

static void note_theorem(record_t *repetition, const sapq_bounds_t *bounds) {
    if (!bounds || !repetition->inner_spec) return;
    repetition->theorem = (theorem_t){
        as_utf8(or_empty(bounds->source)),
        {bounds->space, bounds->build_time, bounds->build_space, bounds->query_time, bounds->inner_calls},
        (bounds->adds & SAPQ_ADDS_PATTERN) != 0,
        (bounds->adds & SAPQ_ADDS_OUTPUT) != 0};
}

/* Returns the highest of their peaks, in bytes. */
static uint64_t note_phases(const builder_t *builder, double builds, record_t *repetition) {
    double inner_ns = 0;
    uint64_t peak_bytes = 0;
    for (const phase_total_t *total = builder->phases; total < builder->phases + builder->phase_count;
         total++) {
        phase_t *phase =
            APPEND(repetition->phases, (phase_t){.structure = total->phase.structure,
                                                 .name = total->phase.name,
                                                 .depth = total->phase.depth,
                                                 .ns = total->seconds * 1e9 / builds,
                                                 .peak_bits = 8 * (double)total->phase.peak_bytes});
        const sapq_operations_t *operations = &total->phase.operations;
        for (const sapq_operation_t *kind = operations->kind; kind < operations->kind + operations->kinds;
             kind++)
            add_to_named(&phase->operations, as_utf8(kind->name), (double)kind->count / builds);
        if (builder->job->cell->settings.counts_phases)
            counters_note(builder->counters, &total->counted, builds, &phase->counters, COUNTED_IN_PHASE);
        inner_ns += phase->depth > 0 ? phase->ns : 0;
        peak_bytes = greater(peak_bytes, total->phase.peak_bytes);
    }
    if (sapq_structure_inner(builder->structure)) repetition->inner[BUILD_TIME] = inner_ns;
    return peak_bytes;
}

/* Returns the resident size, from which the kernel's high-water mark then starts; 0 if it cannot. */
static uint64_t reset_resident_peak(void) {
    malloc_trim(0);
    FILE *control = fopen("/proc/self/clear_refs", "w");
    if (!control) return 0;
    const bool written = fputs("5", control) >= 0;
    return fclose(control) == 0 && written ? process_memory("VmRSS") : 0;
}

sapq_status_t measure_build(const repetition_job_t *job, counters_t *counters, record_t *repetition,
                            sapq_structure_t **structure, sapq_error_t *error) {
    g_autofree builder_t *builder = allocate(1, sizeof *builder);
    builder->job = job;
    builder->counters = counters;
    builder->error = error;
    warm_memory(lesser(WARMED_BYTES_A_SYMBOL * data_count(job->data), MOST_WARMED_BYTES));
    const uint64_t heap = heap_bytes(), resident = reset_resident_peak();
    const timing_t timing =
        time_watched(&(timed_work_t){builder, restart, before_build, build_once, after_build}, 0, 1,
                     job->cell->settings.min_seconds, &repetition->preemption);
    const uint64_t resident_peak = process_memory("VmHWM");
    const double heap_held = (double)heap_bytes() - (double)heap;
    SAPQ_TRY(builder->status);
    *structure = builder->structure;
    APPEND(repetition->times[TIMED_BUILD].each, timing);
    note_sizes(repetition, *structure);
    note_theorem(repetition, sapq_structure_bounds(*structure, job->workload->query));
    const uint64_t peak_bytes = note_phases(builder, (double)timing.iterations, repetition);
    counters_note(counters, &builder->counted, (double)timing.iterations * (double)data_count(job->data),
                  &repetition->counters, COUNTED_IN_BUILD);
    /* The input was resident before, so it is added as P_s adds it. */
    const uint64_t input_bits = sapq_structure_peak_bits(*structure) - 8 * peak_bytes;
    if (resident > 0 && resident_peak >= resident)
        repetition->rss_peak_bits = (double)(8 * (resident_peak - resident) + input_bits);
    if (heap_held > 1.25 * repetition->space_bits / 8 + HEAP_SLACK_BYTES)
        add_warning(repetition, SPACE,
                    lasting_text("the build left %.0f kB on the heap, and only %.0f kB is counted",
                                 heap_held / 1e3, repetition->space_bits / 8e3));
    return SAPQ_OK;
}
