/* Lists the sorted runs by family, and lays out the layers of the periodic buckets. */
#include "reductions/text_to_prefix/stages/runs_build.h"

#include "api/structure.h"
#include "base/bisect.h"

typedef struct builder {
    sapq_runs_t *runs;
    const sapq_scan_t *scan;
    sapq_account_t *account;
    const sapq_sorted_run_t *sorted;
    uint64_t family_count;
} builder_t;

static bool opens_family(const builder_t *builder, uint64_t run) {
    return run == 0 || !sapq_are_one_family(builder->sorted[run - 1], builder->sorted[run]);
}

static sapq_status_t list_runs(builder_t *builder, uint32_t queries) {
    const sapq_scan_t *scan = builder->scan;
    sapq_runs_t *runs = builder->runs;
    const uint64_t length = scan->text->length;
    uint64_t families = 0, longest = 0;
    for (uint64_t run = 0; run < runs->count; run++) {
        families += opens_family(builder, run);
        longest = sapq_greater(longest, scan->runs[run].end - scan->runs[run].start);
    }
    runs->families = sapq_alloc(builder->account, families, sizeof *runs->families);
    if (!runs->families) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_ints_init(&runs->full_ends, builder->account, runs->count, length));
    SAPQ_TRY(sapq_ints_init(&runs->lengths, queries & SAPQ_SET(SAPQ_MIN) ? builder->account : scan->scratch,
                            runs->count, longest));
    if (queries & SAPQ_SET(SAPQ_ISA)) {
        SAPQ_TRY(sapq_ints_init(&runs->starts, builder->account, runs->count, length));
        SAPQ_TRY(sapq_ints_init(&runs->numbers, builder->account, runs->count, runs->count));
    }
    for (uint64_t run = 0; run < runs->count; run++) {
        const sapq_sorted_run_t sorted = builder->sorted[run];
        const sapq_run_t extent = scan->runs[sorted.value];
        if (opens_family(builder, run)) runs->families[builder->family_count++].first = run;
        runs->families[builder->family_count - 1].count++;
        sapq_int_put(runs->full_ends, run, extent.end - sapq_run_tail(sorted));
        sapq_int_put(runs->lengths, run, extent.end - sapq_run_tail(sorted) - extent.start);
        if (!runs->starts.words) continue;
        sapq_int_put(runs->starts, sorted.value, extent.start);
        sapq_int_put(runs->numbers, sorted.value, run);
    }
    return SAPQ_OK;
}

static const sapq_run_family_t *find_family(const builder_t *builder, uint64_t root, bool rises) {
    const sapq_stretch_t members = sapq_family_runs(builder->sorted, builder->runs->count, root, rises);
    if (members.begin == members.end) return NULL;
    return SAPQ_LAST_WHERE(family, builder->runs->families, builder->family_count,
                           family->first <= members.begin);
}

/* Lays the layers of one side at *next in `layer_starts`. The first layer begins with the runs whose tail is
 * too short for the key: they keep their bits, and the side begins after them. */
static void lay_side(const builder_t *builder, sapq_periodic_bucket_t *bucket, uint64_t root, bool rises,
                     sapq_run_side_t *next) {
    const sapq_runs_t *runs = builder->runs;
    const sapq_run_family_t *family = find_family(builder, root, rises);
    if (!family || family->longest < bucket->nearest) return;
    const uint64_t least_tail = builder->scan->sampler->window_length - bucket->nearest;
    const uint64_t cut =
        sapq_runs_below(builder->sorted, runs->count, root, rises, least_tail) - family->first;
    sapq_run_side_t *side = &bucket->side[rises];
    *side =
        (sapq_run_side_t){(uint64_t)(family - runs->families) + 1, next->first + cut, 0, next->layers_before};
    for (uint64_t distance = bucket->nearest; distance <= family->longest; distance += bucket->period) {
        sapq_bit_set(&runs->layer_starts, next->first);
        next->first += sapq_run_layer_size(&runs->layers, sapq_run_layer(&runs->layers, family, distance));
        next->layers_before++;
    }
    side->size = next->first - side->first;
}

static sapq_status_t lay_buckets(const builder_t *builder) {
    const sapq_scan_t *scan = builder->scan;
    const uint32_t window_length = scan->sampler->window_length;
    sapq_runs_t *runs = builder->runs;
    uint64_t periodic = 0, bits = 1;
    for (uint64_t number = 0; number < scan->buckets.keys.count; number++)
        periodic += sapq_has_runs(scan, number);
    /* A run has a bit for each periodic position, and one for each symbol that its tail lacks of a root. */
    for (uint64_t run = 0; run < runs->count; run++)
        bits += sapq_int(runs->lengths, run) + scan->sampler->max_period - window_length;
    runs->buckets = sapq_alloc(builder->account, periodic, sizeof *runs->buckets);
    if (!runs->buckets) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_init(&runs->layer_starts, builder->account, bits));
    sapq_run_side_t next = {0};
    for (uint64_t number = 0, entry = 0, start = 0; runs->bucket_count < periodic; number++) {
        if (sapq_has_runs(scan, number)) {
            const sapq_run_shape_t shape = sapq_bucket_shape(scan, number);
            sapq_periodic_bucket_t *bucket = &runs->buckets[runs->bucket_count++];
            *bucket = (sapq_periodic_bucket_t){
                .entry = entry, .start = start, .period = shape.period, .nearest = shape.nearest};
            lay_side(builder, bucket, shape.root, false, &next);
            lay_side(builder, bucket, shape.root, true, &next);
        }
        entry += sapq_slot(scan->sizes, number) > 0;
        start += sapq_slot(scan->sizes, number);
    }
    return sapq_bitvector_index(&runs->layer_starts, builder->account, SAPQ_SELECT_ONES);
}

static sapq_status_t prepare_search(const builder_t *builder) {
    sapq_runs_t *runs = builder->runs;
    const sapq_text_t *text = builder->scan->text;
    for (const sapq_run_family_t *family = runs->families; family < runs->families + builder->family_count;
         family++)
        SAPQ_TRY(sapq_clusters_find(
            &runs->clusters, builder->account,
            (sapq_suffixes_t){text, runs->full_ends, family->first, family->first + family->count}, NULL));
    return sapq_clusters_measure(&runs->clusters, builder->account, builder->scan->scratch, text,
                                 runs->full_ends);
}

sapq_status_t sapq_runs_build(sapq_runs_t *runs, sapq_build_t *build, const sapq_scan_t *scan,
                              const sapq_sorted_run_t *sorted) {
    *runs = (sapq_runs_t){.count = scan->run_count};
    if (runs->count == 0) return SAPQ_OK;
    const bool with_minima = build->queries & SAPQ_SET(SAPQ_MIN);
    builder_t builder = {
        .runs = runs, .scan = scan, .account = sapq_account_child(build->account, "runs"), .sorted = sorted};
    SAPQ_TRY(list_runs(&builder, build->queries));
    const uint64_t shortest = scan->sampler->window_length - scan->sampler->max_period + 1;
    SAPQ_TRY(sapq_run_lengths_build(&runs->layers, builder.account, scan->scratch, runs->families,
                                    builder.family_count, runs->lengths, shortest,
                                    with_minima ? &runs->full_ends : NULL));
    SAPQ_TRY(lay_buckets(&builder));
    sapq_build_count(build, "buckets", scan->buckets.keys.count);
    sapq_build_count(build, "layers", runs->layer_starts.ones);
    sapq_build_count(build, "layer words", runs->layer_starts.length / 64);
    if (build->queries & SAPQ_PATTERN_QUERIES) SAPQ_TRY(prepare_search(&builder));
    sapq_build_count(build, "cluster members", runs->clusters.members);
    if (!with_minima) runs->lengths.words = NULL;
    return SAPQ_OK;
}
