#include "prefix/trie/level.h"

#include <string.h>

#include "base/shares.h"
#include "base/vector.h"

/* A stem has a sample for every 2^BLOCKS_A_SAMPLE_BITS blocks or so, however rare it is. */
enum { BLOCKS_A_SAMPLE_BITS = 3, MOST_SAMPLE_BITS = 13, SAMPLED_AT_ONCE = 512 };

/* Fewer digits are not worth starting threads. */
enum { SHARED_FROM = 1 << 16 };

#define STEM_BITS(stem) (1 + ((stem) >= 4) + ((stem) >= 8) + ((stem) >= 16))
#define PLANE(stem, at) ((at) < STEM_BITS(stem) ? (at) : STEM_BITS(stem) - 1)
#define FLIP(stem, at) ((uint64_t)((stem) >> (STEM_BITS(stem) - 1 - PLANE(stem, at)) & 1) - 1)
#define START(stem, at) ((uint64_t)PLANE(stem, at) * SAPQ_PLANE_WORDS)
#define MATCHER(stem)                                                   \
    {                                                                   \
        {FLIP(stem, 0), FLIP(stem, 1), FLIP(stem, 2), FLIP(stem, 3)}, { \
            0, START(stem, 1), START(stem, 2), START(stem, 3)           \
        }                                                               \
    }
#define FOUR_MATCHERS(stem) MATCHER(stem), MATCHER((stem) + 1), MATCHER((stem) + 2), MATCHER((stem) + 3)

const sapq_matcher_t sapq_matchers[SAPQ_STEMS] = {FOUR_MATCHERS(0),  FOUR_MATCHERS(4),  FOUR_MATCHERS(8),
                                                  FOUR_MATCHERS(12), FOUR_MATCHERS(16), FOUR_MATCHERS(20),
                                                  FOUR_MATCHERS(24), FOUR_MATCHERS(28)};

static inline uint64_t block_count(const sapq_level_t *level) {
    return (level->length >> level->block_bits) + 1;
}

sapq_status_t sapq_level_init(sapq_level_t *level, sapq_account_t *account, uint64_t length,
                              uint32_t block_bits) {
    *level = (sapq_level_t){
        .length = length,
        .block_bits = block_bits,
        .block_words = SAPQ_HEADER_WORDS + ((uint32_t)SAPQ_UNIT_WORDS << (block_bits - SAPQ_UNIT_BITS))};
    level->words = sapq_alloc(account, block_count(level) * level->block_words + SAPQ_HEADER_WORDS,
                              sizeof *level->words);
    return sapq_allocated(level->words);
}

/* Bit `bit` of each of the 64 digits at `words`. */
static inline uint64_t gather_bits(const uint64_t *words, uint32_t bit) {
#ifdef SAPQ_HAS_AVX2
    const __m256i digits = _mm256_permute4x64_epi64(_mm256_loadu_si256((const __m256i *)words), 0xd8),
                  even = _mm256_slli_epi16(digits, (int)(7 - bit)),
                  odd = _mm256_slli_epi16(digits, (int)(3 - bit));
    return (uint32_t)_mm256_movemask_epi8(_mm256_unpacklo_epi8(even, odd)) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_unpackhi_epi8(even, odd)) << 32;
#else
    uint64_t gathered = 0;
    for (uint32_t word = 0; word < 4; word++) {
        uint64_t bits = words[word] >> bit & UINT64_C(0x1111111111111111);
        bits = (bits | bits >> 3) & UINT64_C(0x0303030303030303);
        bits = (bits | bits >> 6) & UINT64_C(0x000f000f000f000f);
        gathered |= bits * UINT64_C(0x0001001001001000) >> 48 << (16 * word);
    }
    return gathered;
#endif
}

/* Turns a unit's digits into planes, and adds those of each value to `totals`. */
static inline void transpose(uint64_t *unit, uint64_t *totals) {
    uint64_t planes[SAPQ_DIGIT_BITS][SAPQ_PLANE_WORDS];
    for (uint64_t word = 0; word < SAPQ_PLANE_WORDS; word++) {
        for (uint32_t plane = 0; plane < SAPQ_DIGIT_BITS; plane++)
            planes[plane][word] = gather_bits(unit + 4 * word, 3 - plane);
    }
    for (uint32_t word = 0; word < SAPQ_UNIT_WORDS; word++)
        unit[word] = planes[word / SAPQ_PLANE_WORDS][word % SAPQ_PLANE_WORDS];
    for (uint32_t word = 0; word < SAPQ_PLANE_WORDS; word++) {
#pragma GCC unroll 16
        for (uint64_t digit = 0; digit < SAPQ_DIGITS; digit++)
            totals[digit] += sapq_popcount(
                ((planes[0][word] ^ ((digit >> 3 & 1) - 1)) & (planes[1][word] ^ ((digit >> 2 & 1) - 1))) &
                ((planes[2][word] ^ ((digit >> 1 & 1) - 1)) & (planes[3][word] ^ ((digit & 1) - 1))));
    }
}

static inline sapq_header_count_t *header_of(const sapq_level_t *level, uint64_t block) {
    return (sapq_header_count_t *)(level->words + block * level->block_words);
}

/* Leaves each block's own counts in its header. */
static sapq_status_t transpose_share(void *user, sapq_share_t share) {
    const sapq_level_t *level = user;
    const sapq_stretch_t blocks = sapq_stretch_of(share, block_count(level), 1);
    for (uint64_t block = blocks.begin; block < blocks.end; block++) {
        uint64_t totals[SAPQ_DIGITS] = {0}, *words = level->words + block * level->block_words;
        for (uint64_t unit = SAPQ_HEADER_WORDS; unit < level->block_words; unit += SAPQ_UNIT_WORDS)
            transpose(words + unit, totals);
        for (uint64_t digit = 0, below = 0; digit < SAPQ_DIGITS; below += totals[digit++])
            header_of(level, block)[digit] = (uint16_t)below;
    }
    return SAPQ_OK;
}

/* Gives each header the sum of those before it. Sets below[d] to the digits that are less than d, padding
 * included. */
static void sum_headers(const sapq_level_t *level, uint64_t *below) {
    for (uint64_t block = 0; block <= block_count(level); block++) {
        sapq_header_count_t *header = header_of(level, block);
        const uint64_t first = block << level->block_bits;
        for (uint32_t digit = 0; digit < SAPQ_DIGITS && (first & sapq_low_mask(SAPQ_SECTION_BITS)) == 0;
             digit++)
            level->sections[first >> SAPQ_SECTION_BITS][digit] = (uint32_t)below[digit];
        uint16_t own[SAPQ_DIGITS];
        memcpy(own, header, sizeof own);
        for (uint32_t digit = 0; digit < SAPQ_DIGITS; digit++)
            header[digit] = (uint16_t)below[digit];
        for (uint32_t digit = 0; digit < SAPQ_DIGITS; digit++)
            below[digit] += own[digit];
    }
}

static void count_digits(sapq_level_t *level, uint32_t threads) {
    const uint64_t padded = block_count(level) << level->block_bits;
    uint64_t below[SAPQ_DIGITS] = {0}, totals[SAPQ_DIGITS];
    sapq_share_out(threads, transpose_share, level);
    sum_headers(level, below);
    for (uint32_t digit = 0; digit < SAPQ_DIGITS; digit++)
        totals[digit] = (digit + 1 < SAPQ_DIGITS ? below[digit + 1] : padded) - below[digit];
    totals[0] -= padded - level->length;
    for (uint32_t stem = 2; stem < SAPQ_STEMS; stem++) {
        const uint32_t unread = SAPQ_DIGIT_BITS + 1 - sapq_bit_width(stem),
                       least = (stem << unread) % SAPQ_DIGITS;
        sapq_stem_t *values = &level->stems[stem];
        *values = (sapq_stem_t){.first = (uint8_t)least, .past = (uint8_t)(least + (1U << unread))};
        for (uint32_t digit = 0; digit < values->past; digit++)
            *(digit < least ? &values->lesser : &values->matches) += (uint32_t)totals[digit];
    }
}

/* Samples a stem's matches in the blocks [block, end). */
static void sample_stem(const sapq_level_t *level, uint32_t stem, uint64_t block, uint64_t end) {
    const sapq_stem_t *values = &level->stems[stem];
    const uint32_t bits = values->sample_bits;
    const uint64_t last =
        end == block_count(level) ? values->matches : sapq_level_rank(level, stem, end << level->block_bits);
    /* The matches before `block`. */
    uint64_t through = sapq_level_rank(level, stem, block << level->block_bits);
    for (uint64_t sample = (through + sapq_low_mask(bits)) >> bits; sample << bits < last; sample++) {
        for (uint64_t own = 0; block + 1 < end; block++, through += own) {
            own = (uint16_t)(sapq_matches_before(level, stem, block + 1) - through);
            if (through + own > sample << bits) break;
        }
        level->samples[values->samples + sample] =
            (uint32_t)sapq_select_in_block(level, stem, block, (sample << bits) - through);
    }
}

typedef struct sampling {
    const sapq_level_t *level;
    uint32_t selected;
} sampling_t;

static inline bool is_selected(uint32_t selected, uint32_t stem) {
    return selected >> (sapq_bit_width(stem) - 1) & 1;
}

/* All stems take a few blocks while those are in cache. */
static sapq_status_t sample_share(void *user, sapq_share_t share) {
    const sampling_t *sampling = user;
    const sapq_stretch_t blocks = sapq_stretch_of(share, block_count(sampling->level), 1);
    for (uint64_t block = blocks.begin; block < blocks.end; block += SAMPLED_AT_ONCE) {
        for (uint32_t stem = 2; stem < SAPQ_STEMS; stem++) {
            if (is_selected(sampling->selected, stem))
                sample_stem(sampling->level, stem, block, sapq_lesser(block + SAMPLED_AT_ONCE, blocks.end));
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_level_finish(sapq_level_t *level, sapq_account_t *account, uint32_t selected,
                                uint32_t threads) {
    level->sections = sapq_alloc(account, (level->length >> SAPQ_SECTION_BITS) + 2, sizeof *level->sections);
    if (!level->sections) return SAPQ_ERR_MEMORY;
    if (level->length < SHARED_FROM) threads = 1;
    count_digits(level, threads);
    const uint64_t spans = (level->length >> (level->block_bits + BLOCKS_A_SAMPLE_BITS)) + 1;
    uint32_t samples = 0;
    for (uint32_t stem = 2; stem < SAPQ_STEMS; stem++) {
        sapq_stem_t *values = &level->stems[stem];
        if (!is_selected(selected, stem)) continue;
        values->sample_bits =
            (uint8_t)sapq_lesser(MOST_SAMPLE_BITS, sapq_bit_width(values->matches / spans * 3 / 4));
        values->samples = samples;
        samples += (values->matches >> values->sample_bits) + 2;
    }
    level->samples = sapq_alloc(account, samples, sizeof *level->samples);
    if (!level->samples) return SAPQ_ERR_MEMORY;
    /* A stem's last sample is the length. */
    for (uint32_t stem = 2; stem < SAPQ_STEMS; stem++) {
        const sapq_stem_t *values = &level->stems[stem];
        if (is_selected(selected, stem))
            level->samples[values->samples + ((values->matches + sapq_low_mask(values->sample_bits)) >>
                                              values->sample_bits)] = (uint32_t)level->length;
    }
    return selected == 0 ? SAPQ_OK : sapq_share_out(threads, sample_share, &(sampling_t){level, selected});
}

uint64_t sapq_matches_between(uint32_t stem, const uint64_t *header, const uint64_t *unit) {
    const uint64_t *end = header < unit ? unit : header;
    uint64_t count = 0;
    for (const uint64_t *between = header < unit ? header + SAPQ_HEADER_WORDS : unit + SAPQ_UNIT_WORDS;
         between < end; between += SAPQ_UNIT_WORDS) {
        sapq_unit_matches_t matches;
        sapq_count_unit(stem, between, &matches);
        count += matches.before[SAPQ_PLANE_WORDS];
    }
    return header < unit ? count : -count;
}

uint64_t sapq_level_search(const sapq_level_t *level, uint32_t stem, uint64_t rank, uint64_t tried) {
    const uint32_t *sample = sapq_sample_before(level, stem, rank);
    const bool is_early = sapq_is_before(level, stem, rank, tried);
    uint64_t low = is_early ? sample[0] >> level->block_bits : tried,
             high = is_early ? tried - 1 : sample[1] >> level->block_bits;
    /* The match is in a block from `low` to `high`, and most often in the neighbour. */
    for (uint64_t probe = is_early ? high : low + 1; low < high; probe = (low + high + 1) / 2) {
        if (high - low < 8) {
            for (uint64_t block = low; block <= high; block++)
                sapq_level_prefetch(level, block << level->block_bits);
        }
        if (sapq_is_before(level, stem, rank, probe)) {
            high = probe - 1;
        } else {
            low = probe;
        }
    }
    return sapq_select_in_block(level, stem, low, (uint16_t)(rank - sapq_matches_before(level, stem, low)));
}
