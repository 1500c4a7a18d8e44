/* Walks the trie of the sample's frequent strings, and cuts wherever a longer prefix has a new minimizer.
 *
 * A string that is rare in the text is cheaper as a few more anchors than as a bucket. Each length has at
 * most count / frequent frequent strings, and each of those cuts twice at most. So no tau makes the buckets
 * many. */
#include "sort/choose/buckets.h"

/* In bits: what the structure of runs takes for a periodic position, and for a run with its build. */
enum { POSITION_COST = 4, RUN_COST = 160, ROOT_COST = 2000 };

typedef struct walk {
    sapq_buckets_t *buckets;
    const sapq_sample_t *sample;
    const sapq_sampler_t *sampler;
    uint64_t frequent;
    uint64_t steps; /* the words of the sample that it has passed */
} walk_t;

/* A frequent string, with the least of its grams. */
typedef struct prefix {
    sapq_sample_range_t range;
    uint32_t length, offset;
    uint64_t least;
} prefix_t;

bool sapq_runs_pay(const sapq_sample_t *sample, uint32_t period, uint64_t whole, uint64_t begun) {
    return whole * sapq_bit_width(sample->text->length) / period >
           whole * POSITION_COST + (begun - whole) * RUN_COST + ROOT_COST * (uint64_t)period / sample->stride;
}

static uint64_t sampled(const sapq_sample_t *sample, uint64_t word, uint32_t bits) {
    const sapq_sample_range_t range =
        sapq_sample_narrow(sample, (sapq_sample_range_t){0, sample->count}, word, bits);
    return range.end - range.begin;
}

/* The answer depends on the root alone, so the windows of a run are all periodic or none is. Where every
 * string counts as frequent, every short period counts too. */
static bool is_periodic(const walk_t *walk, uint64_t word) {
    const sapq_sampler_t *sampler = walk->sampler;
    const uint32_t bits = sampler->bits, window_bits = sapq_window_bits(sampler);
    uint64_t window = word >> (64 - window_bits), whole = 0, begun = 0;
    const uint32_t period = sapq_window_period(sampler, window);
    if (period == 0 || walk->frequent * walk->sample->stride == 1) return period != 0;
    for (uint32_t rotation = 0; rotation < period; rotation++) {
        const uint64_t count = sampled(walk->sample, window << (64 - window_bits), window_bits);
        if (count < walk->frequent) return false;
        whole += count;
        begun += sampled(walk->sample, window << (64 - window_bits), window_bits - bits);
        window = (window << bits | (window >> ((period - 1) * bits) & sapq_low_mask(bits))) &
                 sapq_low_mask(window_bits);
    }
    return sapq_runs_pay(walk->sample, period, whole, begun);
}

/* On entry the windows with `parent` have its offset. A cut that restores it past the parent's last window is
 * overwritten by the ancestor that ends there. */
static sapq_status_t visit_children(walk_t *walk, prefix_t parent) {
    const sapq_sampler_t *sampler = walk->sampler;
    const uint64_t *words = walk->sample->words;
    const uint32_t length = parent.length + 1, rest_bits = 64 - length * sampler->bits;
    walk->steps += parent.range.end - parent.range.begin;
    for (uint64_t begin = parent.range.begin, end = 0; begin < parent.range.end; begin = end) {
        for (end = begin + 1; end < parent.range.end && (words[end] ^ words[begin]) >> rest_bits == 0;)
            end++;
        if (end - begin < walk->frequent) continue;
        const uint64_t string = words[begin] >> rest_bits, key = string << rest_bits,
                       next_key = (string + 1) << rest_bits;
        prefix_t child = {{begin, end}, length, parent.offset, parent.least};
        const uint64_t order =
            length < sampler->gram
                ? UINT64_MAX
                : sapq_gram_order(sampler, string & sapq_low_mask(sampler->gram * sampler->bits));
        if (order < parent.least) child = (prefix_t){child.range, length, length - sampler->gram, order};
        const bool is_final = child.least == SAPQ_TRIGGER || length == sampler->window_length;
        if (is_final && child.least != SAPQ_TRIGGER && is_periodic(walk, key)) child.offset = SAPQ_PERIODIC;
        if (child.offset != parent.offset) SAPQ_TRY(sapq_buckets_cut(walk->buckets, key, child.offset));
        if (!is_final) SAPQ_TRY(visit_children(walk, child));
        if (child.offset != parent.offset && next_key != 0)
            SAPQ_TRY(sapq_buckets_cut(walk->buckets, next_key, parent.offset));
    }
    return SAPQ_OK;
}

sapq_status_t sapq_minimizer_buckets(sapq_buckets_t *buckets, const sapq_task_t *task,
                                     sapq_account_t *account, const sapq_sample_t *sample,
                                     const sapq_sampler_t *sampler, uint64_t frequent) {
    SAPQ_TRY(sapq_buckets_begin(buckets, account, sampler->bits));
    walk_t walk = {buckets, sample, sampler, frequent, 0};
    SAPQ_TRY(visit_children(&walk, (prefix_t){{0, sample->count}, 0, 0, UINT64_MAX}));
    sapq_task_count(task, "sample steps", walk.steps);
    return sapq_buckets_finish(buckets, sample->text->length);
}
