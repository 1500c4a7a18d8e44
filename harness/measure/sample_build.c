/* The three measures of a build: S, P_t and P_s, by component and by phase. */
#include <malloc.h>

#include "base/plugins.h"
#include "measure/sample.h"

enum { MOST_PHASES = 256 };

typedef struct phase_total {
    sapq_phase_t phase;
    double seconds;
    counts_t counted;
} phase_total_t;

typedef struct builder {
    const sample_job_t *job;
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

static void phase_ended(void *user, const sapq_phase_t *phase) {
    builder_t *builder = user;
    uint32_t at = 0;
    while (at < builder->phase_count && at + 1 < MOST_PHASES &&
           !same_phase(&builder->phases[at].phase, phase))
        at++;
    if (at == builder->phase_count)
        builder->phases[builder->phase_count++] = (phase_total_t){.phase = *phase};
    phase_total_t *total = &builder->phases[at];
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

static void before_build(void *user, uint64_t count) {
    (void)count;
    builder_t *builder = user;
    sapq_structure_free(builder->structure);
    builder->build_start = builder->phase_start = counters_read(builder->counters);
}

static void build_once(void *user, uint64_t count) {
    (void)count;
    builder_t *builder = user;
    const cell_t *cell = builder->job->cell;
    builder->phase_began = monotonic_seconds();
    builder->status =
        data_build(builder->job->data, cell->index, SAPQ_SET(cell->workload.query),
                   &(sapq_options_t){registry(), phase_ended, builder}, &builder->structure, builder->error);
}

static bool after_build(void *user, uint64_t count) {
    (void)count;
    builder_t *builder = user;
    counters_add_since(builder->counters, &builder->build_start, &builder->counted);
    return builder->status == SAPQ_OK;
}

static json_t *size_tree(const sapq_account_t *account) {
    const sapq_size_t size = sapq_account_size(account);
    json_t *node = json_object();
    set_text(node, "name", size.name);
    set_count(node, "bits", size.bits);
    for (const sapq_account_t *child = size.children; child; child = sapq_account_size(child).next)
        json_array_append_new(array_at(node, "children"), size_tree(child));
    return node;
}

static void note_sizes(json_t *sample, const char *prefix, const sapq_structure_t *structure) {
    static const char *const names[] = {"space_bits", "build_peak_bits", "input_bits"};
    const uint64_t sizes[] = {sapq_account_size(sapq_structure_account(structure)).bits,
                              sapq_structure_peak_bits(structure), sapq_structure_input_bits(structure)};
    AUTO_FREE char *spec_key = formatted("%sspec", prefix);
    set_text(sample, spec_key, sapq_structure_spec(structure));
    for (size_t at = 0; at < COUNT_OF(names); at++) {
        AUTO_FREE char *key = formatted("%s%s", prefix, names[at]);
        set_count(sample, key, sizes[at]);
    }
}

/* The outermost tau and k get columns of their own. */
static void note_parameters(json_t *sample, const char *text) {
    sapq_spec_t *spec = NULL;
    if (sapq_spec_parse(text, &spec, NULL) != SAPQ_OK) return;
    for (const char *const *key = (const char *const[]){"tau", "k", NULL}; *key; key++) {
        uint64_t value = 0;
        if (sapq_spec_find(spec, *key) && sapq_spec_size(spec, *key, 0, INT64_MAX, &value, NULL) == SAPQ_OK)
            set_count(sample, *key, value);
    }
    sapq_spec_free(spec);
}

/* Returns the highest of their peaks, in bytes. */
static uint64_t note_phases(const builder_t *builder, double builds, json_t *sample) {
    double inner_seconds = 0;
    uint64_t peak_bytes = 0;
    for (const phase_total_t *total = builder->phases; total < builder->phases + builder->phase_count;
         total++) {
        json_t *phase = json_object();
        json_array_append_new(array_at(sample, "phases"), phase);
        set_text(phase, "structure", total->phase.structure);
        set_text(phase, "name", total->phase.name);
        set_count(phase, "depth", total->phase.depth);
        set_number(phase, "ns", total->seconds * 1e9 / builds);
        set_count(phase, "peak_bits", 8 * total->phase.peak_bytes);
        if (builder->job->cell->settings.counts_phases)
            counters_note(builder->counters, &total->counted, builds, object_at(phase, "counters"), "count");
        inner_seconds += total->phase.depth > 0 ? total->seconds : 0;
        peak_bytes = greater(peak_bytes, total->phase.peak_bytes);
    }
    if (sapq_structure_inner(builder->structure))
        set_number(sample, "inner_build_ns", inner_seconds * 1e9 / builds);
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

sapq_status_t measure_build(const sample_job_t *job, counters_t *counters, json_t *sample,
                            sapq_structure_t **structure, sapq_error_t *error) {
    AUTO_FREE builder_t *builder = allocate(1, sizeof *builder);
    builder->job = job;
    builder->counters = counters;
    builder->error = error;
    const uint64_t resident = reset_resident_peak();
    const timing_t timing =
        time_work(&(timed_work_t){builder, 1, restart, before_build, build_once, after_build},
                  job->cell->settings.min_seconds);
    const uint64_t resident_peak = process_memory("VmHWM");
    SAPQ_TRY(builder->status);
    *structure = builder->structure;
    note_timing(sample, "build", timing);
    note_sizes(sample, "", *structure);
    note_parameters(sample, sapq_structure_spec(*structure));
    if (sapq_structure_inner(*structure)) note_sizes(sample, "inner_", sapq_structure_inner(*structure));
    json_object_set_new(sample, "sizes", size_tree(sapq_structure_account(*structure)));
    const uint64_t peak_bytes = note_phases(builder, (double)timing.iterations, sample);
    counters_note(counters, &builder->counted, (double)timing.iterations * (double)data_count(job->data),
                  object_at(sample, "counters"), "build");
    /* The input was resident before, so it is added as P_s adds it. */
    const uint64_t input_bits = sapq_structure_peak_bits(*structure) - 8 * peak_bytes;
    if (resident > 0 && resident_peak >= resident)
        set_count(sample, "rss_peak_bits", 8 * (resident_peak - resident) + input_bits);
    return SAPQ_OK;
}
