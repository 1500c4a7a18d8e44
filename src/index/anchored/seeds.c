#include "index/anchored/seeds.h"

#include "base/vector.h"

enum { KEY_BITS = 32, USUAL_SEED = 16, LONGEST_SIDE = 64, LANES = 8 };

/* It is odd, so equal keys mean equal grams. A key is the complement of the product, so that a run of the
 * first symbol, the commonest run, comes last. */
#define KEY_FACTOR UINT32_C(0x9e3779b1)

sapq_seeding_t sapq_seeding(uint32_t bits, uint32_t window) {
    const uint32_t wanted = (uint32_t)sapq_greater(KEY_BITS / bits, sapq_lesser(USUAL_SEED, 64 / bits)),
                   seed = (uint32_t)sapq_lesser(wanted, (window + 1) / 2);
    return (sapq_seeding_t){.bits = bits,
                            .window = window,
                            .seed = seed,
                            .gram = (uint32_t)sapq_lesser(KEY_BITS / bits, seed),
                            .places = window - seed + 1,
                            .side = (uint32_t)sapq_lesser((window + seed) / 2, LONGEST_SIDE)};
}

static inline void fill_keys(const sapq_seeding_t *seeding, const uint64_t *words, uint64_t first,
                             uint32_t count, uint32_t *keys) {
    const uint32_t bits = seeding->bits, mask = ~(uint32_t)sapq_low_mask(KEY_BITS - seeding->gram * bits);
#ifdef SAPQ_HAS_AVX2
    /* Eight grams then lie within one word. */
    if (bits <= 4) {
        const __m256i up = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                              _mm256_set1_epi32((int32_t)bits)),
                      down = _mm256_sub_epi32(_mm256_set1_epi32(KEY_BITS), up);
        for (uint32_t at = 0; at < count; at += LANES) {
            const __m256i word = _mm256_set1_epi64x((int64_t)sapq_bits_window(words, (first + at) * bits)),
                          grams = _mm256_or_si256(_mm256_sllv_epi32(_mm256_shuffle_epi32(word, 0x55), up),
                                                  _mm256_srlv_epi32(_mm256_shuffle_epi32(word, 0), down)),
                          products =
                              _mm256_mullo_epi32(_mm256_and_si256(grams, _mm256_set1_epi32((int32_t)mask)),
                                                 _mm256_set1_epi32((int32_t)KEY_FACTOR));
            _mm256_storeu_si256((__m256i *)(keys + at), _mm256_xor_si256(products, _mm256_set1_epi32(-1)));
        }
        return;
    }
#endif
    for (uint32_t at = 0; at < count; at++)
        keys[at] =
            ~(((uint32_t)(sapq_bits_window(words, (first + at) * bits) >> KEY_BITS) & mask) * KEY_FACTOR);
}

void sapq_fill_keys(const sapq_seeding_t *seeding, const uint64_t *words, uint64_t first, uint32_t count,
                    uint32_t *keys) {
    fill_keys(seeding, words, first, count, keys);
}

#ifdef SAPQ_HAS_AVX2
static inline __m256i keys_at(const uint32_t *keys) {
    return _mm256_loadu_si256((const __m256i *)keys);
}

static inline __m256i spread_least(__m256i lanes) {
    lanes = _mm256_min_epu32(lanes, _mm256_permute2x128_si256(lanes, lanes, 1));
    lanes = _mm256_min_epu32(lanes, _mm256_shuffle_epi32(lanes, 0x4e));
    return _mm256_min_epu32(lanes, _mm256_shuffle_epi32(lanes, 0xb1));
}

/* No branch depends on the keys. The second pass keeps, in the two halves of each lane, the least place of
 * that key and the least complement of one. */
static inline sapq_least_t find_least(const uint32_t *keys, uint32_t count) {
    const uint32_t last = (count - 1) / LANES * LANES;
    const __m256i lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), all = _mm256_set1_epi32(-1),
                  past = _mm256_cmpgt_epi32(lanes, _mm256_set1_epi32((int32_t)(count - 1 - last))),
                  tail = _mm256_or_si256(keys_at(keys + last), past);
    __m256i least = tail, found = all,
            places = _mm256_or_si256(lanes, _mm256_slli_epi32(_mm256_xor_si256(lanes, all), 16));
    for (uint32_t at = 0; at < last; at += LANES)
        least = _mm256_min_epu32(least, keys_at(keys + at));
    least = spread_least(least);
    for (uint32_t at = 0; at <= last; at += LANES) {
        const __m256i equal = _mm256_cmpeq_epi32(at < last ? keys_at(keys + at) : tail, least);
        found = _mm256_min_epu16(found, _mm256_or_si256(places, _mm256_xor_si256(equal, all)));
        places = _mm256_add_epi32(places, _mm256_set1_epi32(LANES - LANES * 0x10000));
    }
    __m128i ends = _mm_min_epu16(_mm256_castsi256_si128(found), _mm256_extracti128_si256(found, 1));
    ends = _mm_min_epu16(ends, _mm_shuffle_epi32(ends, 0x4e));
    const uint32_t both = (uint32_t)_mm_cvtsi128_si32(_mm_min_epu16(ends, _mm_shuffle_epi32(ends, 0xb1)));
    return (sapq_least_t){both & UINT16_MAX, (both & UINT16_MAX) != ~both >> 16};
}

uint32_t sapq_first_at_most(const uint32_t *keys, uint32_t begin, uint32_t end, uint32_t most) {
    const __m256i bound = _mm256_set1_epi32((int32_t)most);
    for (; begin < end; begin += LANES) {
        const uint32_t within = (uint32_t)_mm256_movemask_ps(
            _mm256_castsi256_ps(_mm256_cmpeq_epi32(_mm256_max_epu32(keys_at(keys + begin), bound), bound)));
        if (within != 0) return begin + sapq_lowest_bit(within);
    }
    return end;
}
#else
static inline sapq_least_t find_least(const uint32_t *keys, uint32_t count) {
    uint32_t first = 0;
    for (uint32_t at = 1; at < count; at++)
        first = keys[at] < keys[first] ? at : first;
    return (sapq_least_t){first, true};
}

uint32_t sapq_first_at_most(const uint32_t *keys, uint32_t begin, uint32_t end, uint32_t most) {
    while (begin < end && keys[begin] > most)
        begin++;
    return begin;
}
#endif

sapq_least_t sapq_least_key(const uint32_t *keys, uint32_t count) {
    return find_least(keys, count);
}

/* Only the window that ends at a break is tried after the first, since it cannot be periodic. */
sapq_chosen_anchor_t sapq_choose_anchor(const sapq_seeding_t *seeding, const sapq_string_t *pattern) {
    uint32_t keys[SAPQ_LONGEST_WINDOW + SAPQ_KEY_PADDING];
    if (seeding->places == 0) __builtin_unreachable();
    for (uint64_t start = 0;;) {
        fill_keys(seeding, pattern->words, start, seeding->places, keys);
        const sapq_least_t least = find_least(keys, seeding->places);
        const sapq_chosen_anchor_t usual = {start + least.first, 0};
        if (!least.may_recur) return usual;
        const uint32_t limit = (uint32_t)sapq_lesser(seeding->places,
                                                     least.first + sapq_longest_period(seeding) + 1),
                       again = sapq_first_at_most(keys, least.first + 1, limit, keys[least.first]),
                       period = again - least.first;
        if (again >= limit) return usual;
        const uint64_t end = sapq_period_end(pattern->words, pattern->length, seeding->bits, start, period);
        if (end < start + again + seeding->gram) return usual;
        if (end < start + seeding->window)
            return (sapq_chosen_anchor_t){sapq_anchor_at_break(seeding, usual.offset, end), 0};
        if (end == pattern->length) return (sapq_chosen_anchor_t){least.first, period};
        start = end + 1 - seeding->window;
    }
}
