#include "reductions/text_to_prefix/parts/runs.h"

#include "base/bisect.h"

/* One side of one bucket. Its offsets count as the side is stored: on the rising side, from the bucket's end.
 */
typedef struct side {
    const sapq_runs_t *runs;
    const sapq_periodic_bucket_t *bucket;
    const sapq_run_side_t *stored;
} side_t;

/* A suffix of a side: its layer's d, and its rank among that layer's runs. */
typedef struct place {
    uint64_t distance, rank;
} place_t;

const sapq_periodic_bucket_t *sapq_periodic_bucket(const sapq_runs_t *runs, uint64_t entry) {
    sapq_tally_bisection(&runs->clusters.steps, runs->bucket_count);
    return SAPQ_LAST_WHERE(bucket, runs->buckets, runs->bucket_count, bucket->entry <= entry);
}

static side_t side_of(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, bool rises) {
    return (side_t){runs, bucket, &bucket->side[rises]};
}

static const sapq_run_family_t *family_of(side_t side) {
    return &side.runs->families[side.stored->family - 1];
}

static sapq_run_layer_t layer_at(side_t side, uint64_t distance) {
    return sapq_run_layer(&side.runs->layers, family_of(side), distance);
}

static place_t place_at(side_t side, uint64_t offset) {
    const uint64_t bit = side.stored->first + offset,
                   layer = sapq_ones_before(&side.runs->layer_starts, bit + 1) - 1;
    return (place_t){side.bucket->nearest + (layer - side.stored->layers_before) * side.bucket->period,
                     bit - sapq_select_one(&side.runs->layer_starts, layer)};
}

/* The offset of the first suffix at `distance` whose run is numbered `run` or later. */
static uint64_t offset_of(side_t side, uint64_t distance, uint64_t run) {
    const uint64_t layer =
        side.stored->layers_before + (distance - side.bucket->nearest) / side.bucket->period;
    return sapq_select_one(&side.runs->layer_starts, layer) +
           sapq_run_layer_count(&side.runs->layers, layer_at(side, distance), run) - side.stored->first;
}

static uint64_t position_in(side_t side, sapq_run_layer_t layer, place_t place) {
    return sapq_int(side.runs->full_ends, sapq_run_layer_select(&side.runs->layers, layer, place.rank)) -
           place.distance;
}

uint64_t sapq_runs_sa(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t rank) {
    const bool rises = rank >= bucket->side[0].size;
    const side_t side = side_of(runs, bucket, rises);
    const place_t place = place_at(side, rises ? sapq_bucket_size(bucket) - 1 - rank : rank);
    return position_in(side, layer_at(side, place.distance), place);
}

uint64_t sapq_runs_isa(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t position) {
    sapq_tally_bisection(&runs->clusters.steps, runs->count);
    const uint64_t run =
        sapq_int(runs->numbers, sapq_ints_search(runs->starts, 0, runs->count, position + 1) - 1);
    const bool rises = bucket->side[1].family && run >= family_of(side_of(runs, bucket, true))->first;
    const uint64_t offset =
        offset_of(side_of(runs, bucket, rises), sapq_int(runs->full_ends, run) - position, run);
    return rises ? sapq_bucket_size(bucket) - 1 - offset : offset;
}

/* The first run of the family that is not stored before `rest`: the pattern from its own full end on. */
static uint64_t find_run(side_t side, bool rises, const sapq_text_t *text, sapq_span_t rest) {
    const sapq_run_family_t *family = family_of(side);
    return sapq_search_suffixes(
        &side.runs->clusters,
        (sapq_suffixes_t){text, side.runs->full_ends, family->first, family->first + family->count}, rest,
        rises ? SAPQ_PASS_NOT_BELOW : SAPQ_PASS_BELOW);
}

uint64_t sapq_runs_rank(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket,
                        const sapq_text_t *text, const sapq_string_t *pattern) {
    const sapq_span_t whole = sapq_string_span(pattern, 0, text->bits),
                      shifted = sapq_string_span(pattern, bucket->period, text->bits);
    const uint64_t common = sapq_common_bits(whole, shifted), run_end = bucket->period + common / text->bits;
    const bool rises = sapq_span_below_after(whole, shifted, common);
    const side_t side = side_of(runs, bucket, rises);
    const uint64_t distance = run_end - (run_end - bucket->nearest) % bucket->period;
    uint64_t offset = side.stored->size;
    if (side.stored->family && distance <= family_of(side)->longest) {
        offset = offset_of(side, distance,
                           find_run(side, rises, text, sapq_string_span(pattern, distance, text->bits)));
    }
    return rises ? sapq_bucket_size(bucket) - offset : offset;
}

/* Sets the offsets of the part of the ranks [begin, end) that is on one side. Returns whether it has any. */
static bool clip(const sapq_periodic_bucket_t *bucket, bool rises, uint64_t begin, uint64_t end,
                 uint64_t *from, uint64_t *to) {
    *from = rises ? sapq_bucket_size(bucket) - end : begin;
    *to = sapq_lesser(rises ? sapq_bucket_size(bucket) - begin : end, bucket->side[rises].size);
    return *from < *to;
}

static sapq_status_t report_side(side_t side, uint64_t from, uint64_t to, sapq_visit_t visit, void *user) {
    for (place_t place = place_at(side, from); from < to;
         place = (place_t){place.distance + side.bucket->period, 0}) {
        const sapq_run_layer_t layer = layer_at(side, place.distance);
        for (const uint64_t size = sapq_run_layer_size(&side.runs->layers, layer);
             place.rank < size && from < to; place.rank++, from++) {
            if (!visit(user, position_in(side, layer, place))) return SAPQ_STOPPED;
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_runs_report(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t begin,
                               uint64_t end, sapq_visit_t visit, void *user) {
    uint64_t from = 0, to = 0;
    for (uint32_t rises = 0; rises < 2; rises++) {
        if (clip(bucket, rises, begin, end, &from, &to))
            SAPQ_TRY(report_side(side_of(runs, bucket, rises), from, to, visit, user));
    }
    return SAPQ_OK;
}

/* The smallest position in the layers `distance` to `farthest`, among the runs with ranks [begin, end) in the
 * first of them. Runs do not interleave, so it is in the leftmost such run, as far back as that reaches. */
static uint64_t leftmost(side_t side, uint64_t distance, uint64_t farthest, uint64_t begin, uint64_t end) {
    const sapq_run_layer_t layer = layer_at(side, distance);
    const uint64_t run =
        sapq_run_layer_min(&side.runs->layers, layer, begin,
                           end == SAPQ_NONE ? sapq_run_layer_size(&side.runs->layers, layer) : end);
    const uint64_t reach =
        farthest == distance ? 0 : sapq_lesser(farthest, sapq_int(side.runs->lengths, run)) - distance;
    return sapq_int(side.runs->full_ends, run) - distance - (reach - reach % side.bucket->period);
}

static uint64_t min_of_side(side_t side, uint64_t from, uint64_t to) {
    const place_t first = place_at(side, from), last = place_at(side, to - 1);
    if (first.distance == last.distance)
        return leftmost(side, first.distance, first.distance, first.rank, last.rank + 1);
    const uint64_t second = first.distance + side.bucket->period;
    uint64_t least = leftmost(side, first.distance, first.distance, first.rank, SAPQ_NONE);
    if (second < last.distance)
        least = sapq_lesser(least, leftmost(side, second, last.distance - side.bucket->period, 0, SAPQ_NONE));
    return sapq_lesser(least, leftmost(side, last.distance, last.distance, 0, last.rank + 1));
}

uint64_t sapq_runs_min(const sapq_runs_t *runs, const sapq_periodic_bucket_t *bucket, uint64_t begin,
                       uint64_t end) {
    uint64_t least = SAPQ_NONE, from = 0, to = 0;
    for (uint32_t rises = 0; rises < 2; rises++) {
        if (clip(bucket, rises, begin, end, &from, &to))
            least = sapq_lesser(least, min_of_side(side_of(runs, bucket, rises), from, to));
    }
    return least;
}
