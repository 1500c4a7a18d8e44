/* A wavelet matrix whose levels are `width` bits wide.
 *
 * A level keeps its bit planes side by side, 64 strings to a group. A rung may end inside a level, and then
 * looks at the leading planes only. Its tables, which are small enough to stay in cache, lead to one block
 * of groups; the lines of that block are loaded together, so that a step waits for one miss. */
#include "prefix/ladder.h"
#include "prefix/planes.h"

enum { WIDEST = 8, LINE_WORDS = 8 };

typedef struct rung {
    const uint64_t *groups; /* the level's */
    sapq_ints_t targets;    /* at digit * blocks + block: where that block's strings with that digit go */
    sapq_ints_t hints;      /* for each stretch of this rung: the last target at or before its start */
    uint64_t blocks;
    uint8_t stride, planes; /* words in a group, and how many of them the digit has */
    uint8_t block_bits;     /* log2 of the strings in a block, and of the length of a stretch */
} rung_t;

typedef struct wavelet {
    sapq_ladder_t ladder;
    rung_t rung[];
} wavelet_t;

static inline const rung_t *rung_of(const sapq_ladder_t *ladder, uint32_t rung) {
    return &((const wavelet_t *)ladder)->rung[rung];
}

static inline uint64_t match_group(const uint64_t *group, uint32_t planes, uint64_t digit) {
    uint64_t matches = UINT64_MAX;
    for (uint32_t plane = 0; plane < planes; plane++)
        matches &= group[plane] ^ ((digit >> (planes - 1 - plane) & 1) - 1);
    return matches;
}

/* Gives the compiler a constant number of planes in the usual cases. */
#define FOR_PLANES(function, rung, ...)                     \
    ((rung)->planes == 4   ? function(rung, 4, __VA_ARGS__) \
     : (rung)->planes == 2 ? function(rung, 2, __VA_ARGS__) \
     : (rung)->planes == 1 ? function(rung, 1, __VA_ARGS__) \
     : (rung)->planes == 3 ? function(rung, 3, __VA_ARGS__) \
                           : function(rung, (rung)->planes, __VA_ARGS__))

/* The strings with `digit` from the start of the block of `position` up to it. */
static inline uint64_t count_in_block(const rung_t *rung, uint32_t planes, uint64_t digit,
                                      uint64_t position) {
    const uint64_t *last = rung->groups + position / 64 * rung->stride;
    uint64_t count = sapq_popcount(match_group(last, planes, digit) & sapq_low_mask(position % 64));
    for (const uint64_t *group =
             rung->groups + (position >> rung->block_bits << rung->block_bits) / 64 * rung->stride;
         group < last; group += rung->stride) {
        count += sapq_popcount(match_group(group, planes, digit));
    }
    return count;
}

static uint64_t wavelet_down(const sapq_ladder_t *ladder, uint32_t number, uint64_t digit,
                             uint64_t position) {
    const rung_t *rung = rung_of(ladder, number);
    return sapq_int(rung->targets, digit * rung->blocks + (position >> rung->block_bits)) +
           FOR_PLANES(count_in_block, rung, digit, position);
}

static uint64_t wavelet_aim(const sapq_ladder_t *ladder, uint32_t number, uint64_t digit, uint64_t position) {
    const rung_t *rung = rung_of(ladder, number);
    const uint64_t stretch = position >> rung->block_bits;
    const uint64_t target = sapq_ints_search(rung->targets, sapq_int(rung->hints, stretch) + 1,
                                             sapq_int(rung->hints, stretch + 1) + 1, position + 1) -
                            1;
    const uint64_t block = target - digit * rung->blocks;
    if (block >= rung->blocks) return SAPQ_NONE;
    const uint64_t words = (uint64_t)rung->stride << rung->block_bits >> 6;
    for (uint64_t word = 0; word < words; word += LINE_WORDS)
        __builtin_prefetch(rung->groups + block * words + word);
    return block;
}

static inline uint64_t select_in_block(const rung_t *rung, uint32_t planes, uint64_t digit, uint64_t block,
                                       uint64_t skip) {
    for (uint64_t group = block << rung->block_bits >> 6;; group++) {
        const uint64_t matches = match_group(rung->groups + group * rung->stride, planes, digit);
        if (skip < sapq_popcount(matches)) return 64 * group + sapq_select_bit(matches, (uint32_t)skip);
        skip -= sapq_popcount(matches);
    }
}

static uint64_t wavelet_up(const sapq_ladder_t *ladder, uint32_t number, uint64_t digit, uint64_t position,
                           uint64_t block) {
    if (block == SAPQ_NONE) return SAPQ_NONE;
    const rung_t *rung = rung_of(ladder, number);
    const uint64_t skip = position - sapq_int(rung->targets, digit * rung->blocks + block);
    return FOR_PLANES(select_in_block, rung, digit, block, skip);
}

static uint64_t wavelet_digit(const sapq_ladder_t *ladder, uint32_t number, uint64_t position,
                              uint64_t index) {
    (void)index;
    const rung_t *rung = rung_of(ladder, number);
    const uint64_t *group = rung->groups + position / 64 * rung->stride;
    uint64_t digit = 0;
    for (uint32_t plane = 0; plane < rung->planes; plane++)
        digit = digit << 1 | (group[plane] >> (position % 64) & 1);
    return digit;
}

static uint32_t start_of_level(const sapq_strings_t *strings, uint32_t width, uint32_t rung) {
    (void)strings;
    return (rung - 1) / width * width;
}

/* Writes the number of strings with each digit in each block to counts[digit * blocks + block]. */
static void count_digits(const rung_t *rung, uint64_t count, uint32_t *counts) {
    for (uint64_t block = 0; block < rung->blocks; block++) {
        const uint64_t end = sapq_lesser(count, (block + 1) << rung->block_bits);
        uint32_t totals[1 << WIDEST] = {0};
        for (uint64_t first = block << rung->block_bits; first < end; first += 64) {
            const uint64_t *group = rung->groups + first / 64 * rung->stride;
            uint64_t matches[1 << WIDEST];
            matches[0] = sapq_low_mask((uint32_t)sapq_lesser(64, end - first));
            for (uint32_t plane = 0; plane < rung->planes; plane++) {
                for (uint64_t digit = UINT64_C(1) << plane; digit-- > 0;) {
                    matches[2 * digit + 1] = matches[digit] & group[plane];
                    matches[2 * digit] = matches[digit] & ~group[plane];
                }
            }
            for (uint32_t digit = 0; digit >> rung->planes == 0; digit++)
                totals[digit] += sapq_popcount(matches[digit]);
        }
        for (uint32_t digit = 0; digit >> rung->planes == 0; digit++)
            counts[digit * rung->blocks + block] = totals[digit];
    }
}

static sapq_status_t build_tables(rung_t *rung, sapq_build_t *build, uint64_t count) {
    sapq_account_t *account = sapq_account_child(build->account, "tables");
    const uint64_t targets = rung->blocks << rung->planes;
    uint32_t *counts = sapq_alloc(build->scratch, targets, sizeof *counts);
    if (!counts) return SAPQ_ERR_MEMORY;
    count_digits(rung, count, counts);
    const bool climbs = build->queries & (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_REPORT) |
                                          SAPQ_SET(SAPQ_PREFIX_MIN));
    const uint64_t stretches = climbs ? rung->blocks + 1 : 0;
    SAPQ_TRY(sapq_ints_init(&rung->targets, account, targets, count));
    SAPQ_TRY(sapq_ints_init(&rung->hints, account, stretches, targets));
    uint64_t stretch = 0;
    for (uint64_t target = 0, position = 0; target < targets; target++) {
        sapq_int_put(rung->targets, target, position);
        position += counts[target];
        for (; stretch < stretches && stretch << rung->block_bits < position; stretch++)
            sapq_int_put(rung->hints, stretch, target);
    }
    for (; stretch < stretches; stretch++)
        sapq_int_put(rung->hints, stretch, targets - 1);
    sapq_free(counts);
    return SAPQ_OK;
}

static sapq_status_t build_level(wavelet_t *wavelet, sapq_build_t *build, const sapq_planes_t *planes,
                                 uint32_t begin, uint32_t end) {
    const uint64_t count = planes->count;
    const uint32_t stride = end - begin;
    /* A block of 2^(planes + 6) strings keeps a rung's targets near 0.4 bits a string. */
    const uint32_t longest_block_bits = (uint32_t)sapq_greater(8, stride + 6);
    uint64_t *groups =
        sapq_alloc(sapq_account_child(build->account, "levels"), (count / 64 + 1) * stride, sizeof *groups);
    if (!groups) return SAPQ_ERR_MEMORY;
    for (uint64_t group = 0; group <= count / 64; group++) {
        for (uint32_t plane = 0; plane < stride; plane++)
            groups[group * stride + plane] = planes->plane[begin + plane][group];
    }
    for (uint32_t number = begin + 1; number <= end; number++) {
        if (!wavelet->ladder.used[number]) continue;
        const uint32_t block_bits = (uint32_t)sapq_lesser(longest_block_bits, number - begin + 8);
        rung_t *rung = &wavelet->rung[number];
        *rung = (rung_t){.groups = groups,
                         .blocks = (count >> block_bits) + 1,
                         .stride = (uint8_t)stride,
                         .planes = (uint8_t)(number - begin),
                         .block_bits = (uint8_t)block_bits};
        SAPQ_TRY(build_tables(rung, build, count));
    }
    return SAPQ_OK;
}

static sapq_status_t wavelet_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    static const sapq_steps_t steps = {wavelet_down, wavelet_aim, wavelet_up, wavelet_digit};
    /* By default a symbol of 3 or 5 bits is one level, and one of 6 is two. */
    uint64_t width = strings->bits == 5 ? 5 : strings->bits % 3 == 0 ? 3 : 4;
    SAPQ_TRY(sapq_build_parameter(build, "width", 1, WIDEST, &width));
    sapq_build_phase(build, "levels");
    const uint32_t string_bits = strings->length * strings->bits;
    wavelet_t *wavelet = *self =
        sapq_alloc(build->account, 1, sizeof *wavelet + (string_bits + 1) * sizeof(rung_t));
    if (!wavelet) return SAPQ_ERR_MEMORY;
    sapq_ladder_init(&wavelet->ladder, &steps, strings, start_of_level, (uint32_t)width);
    sapq_planes_t planes;
    SAPQ_TRY(sapq_planes_init(&planes, build->scratch, strings));
    for (uint32_t begin = 0, end = 0; begin < string_bits; begin = end) {
        end = (uint32_t)sapq_lesser(begin + width, string_bits);
        SAPQ_TRY(build_level(wavelet, build, &planes, begin, end));
        sapq_planes_sort(&planes, begin, end);
        for (uint32_t plane = begin; plane < end; plane++)
            sapq_free(planes.plane[plane]);
    }
    sapq_free(planes.spare);
    return sapq_ladder_finish(&wavelet->ladder, build, strings);
}

const sapq_class_t sapq_wavelet_class = {
    .name = "wavelet",
    .summary = "a wavelet matrix with levels of `width` bits: little more space than the strings",
    .keys = (const char *const[]){"width", NULL},
    .prefix = &(const sapq_prefix_ops_t)SAPQ_LADDER_OPS(wavelet_build),
};
