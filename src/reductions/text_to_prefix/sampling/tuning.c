/* The default tau and k: those with the least estimated space, judged from a sample of the text.
 * Anchors thin out as tau grows while the distinct keys multiply, so space is a U. */
#include <inttypes.h>

#include "core/memory.h"
#include "core/sort.h"
#include "reductions/text_to_prefix/sampling/sampler.h"

/* Costs in bits. While tau is free a key is charged far more than it takes, since a directory that outgrows
 * the cache slows builds and queries, and the bottom of the U is flat. */
static const double KEY_BITS = 56, KEY_PENALTY = 8, PERIODIC_POSITION_COST = 4, CONTEXT_BIT_COST = 1.25;

enum { DENSITY_SAMPLE = 512, TABLED_STRING_BITS = 20 };

typedef struct sample {
    const sapq_text_t *text;
    uint64_t *windows; /* 64 bits from random positions, sorted */
    uint64_t count;
} sample_t;

/* What the spec allows. */
typedef struct bounds {
    uint64_t least_tau, most_tau, least_k, most_k;
} bounds_t;

static sapq_status_t take_sample(sapq_account_t *scratch, const sapq_text_t *text, sample_t *sample) {
    const uint64_t per_window = 64 / text->bits;
    const uint64_t positions = sapq_greater(1, text->length - sapq_lesser(text->length, per_window));
    const uint64_t count = UINT64_C(4) << sapq_bit_width(positions) / 2;
    *sample = (sample_t){text, sapq_alloc(scratch, 2 * count, sizeof(uint64_t)), count};
    if (!sample->windows) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++) {
        sample->windows[at] =
            sapq_bits_window(text->words, (sapq_scramble(at) >> 16) % positions * text->bits);
    }
    sapq_sort_words(sample->windows, sample->windows + count, count, 0);
    return SAPQ_OK;
}

/* The number of sorted windows from `first` on that share their leading `bits` with it. */
static uint64_t group_size(const uint64_t *windows, uint64_t count, uint64_t first, uint32_t bits) {
    uint64_t end = first + 1;
    while (end < count && (windows[end] ^ windows[first]) >> (64 - bits) == 0)
        end++;
    return end - first;
}

/* Heaps' law: distinct keys grow as a power of the sample's size, the exponent being the share of them that
 * were seen once. That errs high as they near the number of possible keys, which then caps it. */
static double estimate_keys(const sample_t *sample, uint32_t key_length) {
    const sapq_text_t *text = sample->text;
    uint64_t seen = 0, once = 0;
    for (uint64_t at = 0, size = 0; at < sample->count; at += size, seen++) {
        size = group_size(sample->windows, sample->count, at, key_length * text->bits);
        once += size == 1;
    }
    const double doublings = sapq_bit_width(text->length / sapq_greater(sample->count, 1) / 2) *
                             (double)once / (double)sapq_greater(seen, 1);
    const uint32_t whole = (uint32_t)doublings;
    const double keys = (double)(seen << whole) * (1 + doublings - whole);
    double possible = 1;
    for (uint32_t at = 0; at < key_length; at++)
        possible *= text->sigma;
    return keys < possible ? keys : possible;
}

/* Copies the windows with an anchored key, out of an evenly spaced few. Returns their share of those. */
static double pick_anchored(const sample_t *sample, const sapq_sampler_t *sampler, uint64_t *anchored,
                            uint64_t *count) {
    const uint64_t tried = sapq_lesser(sample->count, DENSITY_SAMPLE);
    *count = 0;
    for (uint64_t at = 0; at < tried; at++) {
        const uint64_t window = sample->windows[at * (sample->count / tried)];
        if (sapq_key_period(sampler, window >> (64 - sapq_key_bits(sampler))) == 0)
            anchored[(*count)++] = window;
    }
    return (double)*count / (double)tried;
}

/* Anchors per position: 2 / (tau + 1) while grams are distinct, and more as two grams grow likely to be
 * equal. */
static double estimate_density(const sapq_sampler_t *sampler, const uint64_t *anchored, uint64_t count) {
    double collision = 0;
    for (uint64_t at = 0, size = 0; at < count; at += size) {
        size = group_size(anchored, count, at, sampler->gram * sampler->bits);
        collision += (double)(size * (size - 1)) / (double)(count * count);
    }
    const double ideal = 2.0 / (sampler->tau + 1), density = ideal + collision * collision / (4 * ideal);
    return density < 1 ? density : 1;
}

static bool candidate(sapq_sampler_t *sampler, const bounds_t *bounds, uint32_t key_length, uint32_t k) {
    *sampler = sampler->kind == SAPQ_SYNC
                   ? sapq_sync_sampler((key_length + 1) / 3, sampler->bits, sampler->seed)
                   : sapq_minimizer_sampler(key_length - k + 1, k, sampler->bits);
    return sampler->key_length == key_length && sampler->tau >= bounds->least_tau &&
           sampler->tau <= bounds->most_tau;
}

static void pick_cheapest(const sample_t *sample, const bounds_t *bounds, sapq_sampler_t *best) {
    const double length = (double)sapq_greater(1, sample->text->length),
                 position_bits = sapq_bit_width(sample->text->length);
    const double key_cost = KEY_BITS * (bounds->least_tau < bounds->most_tau ? KEY_PENALTY : 1);
    double least_cost = 1e300;
    sapq_sampler_t sampler = *best;
    for (uint32_t key_length = 1; key_length * sampler.bits <= 64; key_length++) {
        uint64_t anchored[DENSITY_SAMPLE], count = 0;
        double directory_cost = -1, share = 0;
        for (uint32_t k = (uint32_t)bounds->least_k; k <= bounds->most_k && k <= key_length; k++) {
            if (!candidate(&sampler, bounds, key_length, k)) continue;
            if (directory_cost < 0) {
                directory_cost = key_cost * estimate_keys(sample, key_length) / length;
                share = pick_anchored(sample, &sampler, anchored, &count);
            }
            if (directory_cost >= least_cost) return;
            const double anchor_cost = position_bits + CONTEXT_BIT_COST * (sampler.tau - 1) * sampler.bits;
            const double cost = directory_cost +
                                share * estimate_density(&sampler, anchored, count) * anchor_cost +
                                (1 - share) * PERIODIC_POSITION_COST;
            if (cost < least_cost) {
                least_cost = cost;
                *best = sampler;
            }
        }
    }
}

/* Narrows the bounds to the value of `key`, if the spec has it. */
static sapq_status_t read_bound(const sapq_build_t *build, const char *key, uint32_t bits, uint64_t *least,
                                uint64_t *most) {
    if (!sapq_spec_find(build->spec, key)) return SAPQ_OK;
    const sapq_status_t status = sapq_spec_size(build->spec, key, *least, *most, least, build->error);
    if (status == SAPQ_ERR_LIMIT) {
        return SAPQ_FAIL(build->error, status,
                         "key too long for a 64-bit word, with %" PRIu32 "-bit symbols: %s", bits,
                         build->error->message);
    }
    *most = *least;
    return status;
}

static sapq_status_t read_bounds(const sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                 bounds_t *bounds) {
    const uint64_t longest_key = 64 / text->bits;
    *bounds = (bounds_t){1, 1, 1, kind == SAPQ_SYNC ? 1 : longest_key};
    SAPQ_TRY(read_bound(build, "k", text->bits, &bounds->least_k, &bounds->most_k));
    bounds->most_tau = kind == SAPQ_SYNC ? (longest_key + 1) / 3 : longest_key - bounds->least_k + 1;
    SAPQ_TRY(read_bound(build, "tau", text->bits, &bounds->least_tau, &bounds->most_tau));
    if (build->inner_flags & SAPQ_NEEDS_SHORT_STRINGS) {
        const uint64_t string_bits = sapq_lesser(TABLED_STRING_BITS, sapq_bit_width(text->length / 8));
        bounds->most_tau =
            sapq_greater(bounds->least_tau, sapq_lesser(bounds->most_tau, string_bits / text->bits + 1));
    }
    return SAPQ_OK;
}

/* `ids` is recorded only where it is given, which keeps the full spec of a seeded set as scripts know it. */
static sapq_status_t read_identifiers(sapq_build_t *build, sapq_sampler_t *sampler) {
    uint32_t choice = 0;
    if (sapq_spec_find(build->spec, "ids"))
        SAPQ_TRY(sapq_build_word(build, "ids", (const char *const[]){"seeded", "greedy", NULL}, &choice));
    sampler->is_greedy = choice == 1;
    if (!sampler->is_greedy) return sapq_build_parameter(build, "seed", 0, UINT64_MAX, &sampler->seed);
    return sapq_spec_find(build->spec, "seed")
               ? SAPQ_FAIL(build->error, SAPQ_ERR_SPEC, "sync takes no seed with ids=greedy")
               : SAPQ_OK;
}

sapq_status_t sapq_sampler_choose(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                  sapq_sampler_t *sampler) {
    bounds_t bounds;
    sample_t sample;
    SAPQ_TRY(read_bounds(build, kind, text, &bounds));
    SAPQ_TRY(take_sample(build->scratch, text, &sample));
    *sampler = (sapq_sampler_t){.kind = kind, .bits = text->bits, .seed = 1};
    pick_cheapest(&sample, &bounds, sampler);
    sapq_free(sample.windows);
    SAPQ_TRY(sapq_build_parameter(build, "tau", 1, 64, &(uint64_t){sampler->tau}));
    if (kind == SAPQ_SYNC) return read_identifiers(build, sampler);
    return sapq_build_parameter(build, "k", 1, 64, &(uint64_t){sampler->gram});
}
