/* The suffixes whose window is periodic (Kempa and Kociumaka, section 7.3.1).
 *
 * sort/runs.h defines a run's root, full end, tail and family. Its length counts up to the full end.
 *
 * A periodic bucket has the suffixes in falling runs, by growing distance d to the full end, and then
 * those in rising runs, by shrinking d. Each d is a layer: the family's runs that reach that far back, in the
 * order of their suffixes at the full end. The rising side is stored mirrored, so one code serves both. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_RUNS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_RUNS_H

#include "reductions/text_to_prefix/parts/run_lengths.h"
#include "reductions/text_to_prefix/parts/suffix_search.h"

typedef struct sapq_run_side {
    uint64_t family; /* its number plus 1, or 0 if the side is empty */
    uint64_t first;  /* where its suffixes begin in `layer_starts` */
    uint64_t size;
    uint64_t layers_before; /* in `layer_starts` */
} sapq_run_side_t;

typedef struct sapq_periodic_bucket {
    uint64_t entry, start; /* in the directory, and its first regular rank */
    uint32_t period;
    uint32_t nearest;        /* the d of its first layer, which leaves out the runs whose tail is too short */
    sapq_run_side_t side[2]; /* falling, rising */
} sapq_periodic_bucket_t;

typedef struct sapq_runs {
    sapq_periodic_bucket_t *buckets;
    sapq_run_family_t *families;
    uint64_t bucket_count, count;
    sapq_ints_t full_ends, lengths; /* by run; the lengths are kept for min only */
    sapq_ints_t starts, numbers;    /* in text order: each run's first symbol, and its number; for isa only */
    sapq_clusters_t clusters;       /* of `full_ends`, by family; for queries on patterns */
    sapq_run_lengths_t layers;
    sapq_bitvector_t layer_starts; /* all the sides end to end, with a one where a layer begins */
} sapq_runs_t;

/* The periodic bucket in the directory's `entry`. */
const sapq_periodic_bucket_t *sapq_periodic_bucket(const sapq_runs_t *runs, uint64_t entry);

/* Below, ranks count from the start of the bucket. */

static inline uint64_t sapq_bucket_size(const sapq_periodic_bucket_t *bucket) {
    return bucket->side[0].size + bucket->side[1].size;
}

uint64_t sapq_runs_sa(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t rank);
uint64_t sapq_runs_isa(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t position);

/* `pattern` begins with the bucket's window. */
uint64_t sapq_runs_rank(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket,
                        const sapq_text_t *text, const sapq_string_t *pattern);

sapq_status_t sapq_runs_report(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t begin,
                               uint64_t end, sapq_visit_t visit, void *user);

/* The smallest position among the ranks [begin, end), or SAPQ_NONE. */
uint64_t sapq_runs_min(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t begin,
                       uint64_t end);

#endif
