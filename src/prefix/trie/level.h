/* One level of a trie: a sequence of four-bit digits, with rank and select for each beginning of a digit.
 *
 * It is a series of blocks, each a header and then units. A unit has 256 digits as four bit planes. A header
 * counts, modulo 2^16, the digits in all earlier blocks that are below each value. One more header follows
 * the last block. Rank completes that from a small table of sections. Select interpolates between two
 * samples, and loads the two blocks at its guess at once. Either waits for one cache miss, unless the guess
 * is bad. */
#ifndef SAPQ_PREFIX_TRIE_LEVEL_H
#define SAPQ_PREFIX_TRIE_LEVEL_H

#include "base/memory.h"
#include "base/word.h"

enum { SAPQ_DIGIT_BITS = 4, SAPQ_DIGITS = 16, SAPQ_STEMS = 32 };
enum {
    SAPQ_UNIT_BITS = 8,
    SAPQ_UNIT_WORDS = 16,
    SAPQ_PLANE_WORDS = 4,
    SAPQ_HEADER_WORDS = 4,
    SAPQ_SECTION_BITS = 15
};

typedef uint16_t __attribute__((may_alias)) sapq_header_count_t;

/* A stem is the first one to four bits of a digit, with a one before them. Its matches are the digits that
 * begin so. */
typedef struct sapq_stem {
    uint32_t matches;
    uint32_t lesser;     /* the digits below its matches */
    uint32_t samples;    /* where its own begin */
    uint8_t sample_bits; /* log2 of the matches from one to the next */
    uint8_t first, past; /* the values of its matches */
} sapq_stem_t;

typedef struct sapq_level {
    uint64_t *words;
    uint32_t (*sections)[SAPQ_DIGITS]; /* as a header, in full, for every 2^SAPQ_SECTION_BITS digits */
    uint32_t *samples;                 /* positions of matches; for select only */
    uint64_t length;
    uint32_t block_bits, block_words;
    sapq_stem_t stems[SAPQ_STEMS];
} sapq_level_t;

/* Makes room for `length` digits, in blocks of 2^block_bits. Put each once, then finish. */
sapq_status_t sapq_level_init(sapq_level_t *level, sapq_account_t *account, uint64_t length,
                              uint32_t block_bits);

static inline uint64_t *sapq_unit_at(const sapq_level_t *level, uint64_t position) {
    return level->words + ((position >> level->block_bits) + 1) * SAPQ_HEADER_WORDS +
           (position >> SAPQ_UNIT_BITS) * SAPQ_UNIT_WORDS;
}

/* Until the level is finished, a unit holds its digits one after another, from the low end of each word. */
static inline uint64_t *sapq_level_word(const sapq_level_t *level, uint64_t position) {
    return sapq_unit_at(level, position) + position / 16 % SAPQ_UNIT_WORDS;
}

/* Select will work for the stems whose length is in the set `selected`. */
sapq_status_t sapq_level_finish(sapq_level_t *level, sapq_account_t *account, uint32_t selected,
                                uint32_t threads);

static inline uint32_t sapq_level_digit(const sapq_level_t *level, uint64_t position) {
    const uint64_t *word = sapq_unit_at(level, position) + position / 64 % SAPQ_PLANE_WORDS;
    uint64_t digit = 0;
    for (uint64_t plane = 0; plane < SAPQ_DIGIT_BITS; plane++)
        digit = digit << 1 | (word[plane * SAPQ_PLANE_WORDS] >> (position % 64) & 1);
    return (uint32_t)digit;
}

/* A stem as tests of four planes. A short one repeats its last, so that matching takes no branch. */
typedef struct sapq_matcher {
    uint64_t flip[SAPQ_DIGIT_BITS];
    uint64_t plane[SAPQ_DIGIT_BITS]; /* where it begins in a unit */
} sapq_matcher_t;

extern const sapq_matcher_t sapq_matchers[SAPQ_STEMS];

/* The matches among 64 digits, whose first plane is at `word`. */
static inline uint64_t sapq_match_word(uint32_t stem, const uint64_t *word) {
    const sapq_matcher_t *matcher = &sapq_matchers[stem];
    return (word[0] ^ matcher->flip[0]) & (word[matcher->plane[1]] ^ matcher->flip[1]) &
           (word[matcher->plane[2]] ^ matcher->flip[2]) & (word[matcher->plane[3]] ^ matcher->flip[3]);
}

/* The same for a whole unit, in vectors. */
static inline void sapq_match_unit(uint32_t stem, const uint64_t *unit, uint64_t *matches) {
    typedef uint64_t plane_t __attribute__((vector_size(8 * SAPQ_PLANE_WORDS), aligned(8), may_alias));
    const sapq_matcher_t *matcher = &sapq_matchers[stem];
    *(plane_t *)matches = (*(const plane_t *)unit ^ matcher->flip[0]) &
                          (*(const plane_t *)(unit + matcher->plane[1]) ^ matcher->flip[1]) &
                          (*(const plane_t *)(unit + matcher->plane[2]) ^ matcher->flip[2]) &
                          (*(const plane_t *)(unit + matcher->plane[3]) ^ matcher->flip[3]);
}

/* A unit's matches, and how many come before each of its words and after the last. */
typedef struct sapq_unit_matches {
    uint64_t words[SAPQ_PLANE_WORDS], before[SAPQ_PLANE_WORDS + 1];
} sapq_unit_matches_t;

static inline void sapq_count_unit(uint32_t stem, const uint64_t *unit, sapq_unit_matches_t *matches) {
    sapq_match_unit(stem, unit, matches->words);
    matches->before[0] = 0;
    for (uint64_t word = 0; word < SAPQ_PLANE_WORDS; word++)
        matches->before[word + 1] = matches->before[word] + sapq_popcount(matches->words[word]);
}

/* The matches among the digits from 64 * `word` on. Past the end all digits are 0. */
static inline uint64_t sapq_level_matches(const sapq_level_t *level, uint32_t stem, uint64_t word) {
    return sapq_match_word(stem, sapq_unit_at(level, 64 * word) + word % SAPQ_PLANE_WORDS);
}

/* The matches among `length` digits, given how many of those are below each value. */
static inline uint64_t sapq_matches_among(const sapq_stem_t *values, const uint32_t *below, uint64_t length) {
    return below[values->past % SAPQ_DIGITS] + (uint64_t)(values->past / SAPQ_DIGITS) * length -
           below[values->first];
}

/* The matches before `block`, modulo 2^16. */
static inline uint16_t sapq_matches_before(const sapq_level_t *level, uint32_t stem, uint64_t block) {
    const sapq_header_count_t *below =
        (const sapq_header_count_t *)(level->words + block * level->block_words);
    const sapq_stem_t *values = &level->stems[stem];
    return (uint16_t)(below[values->past % SAPQ_DIGITS] +
                      (uint64_t)(values->past / SAPQ_DIGITS) * (block << level->block_bits) -
                      below[values->first]);
}

/* The block from whose header a rank counts: the next one, backwards, from the later half of the units. */
static inline uint64_t sapq_nearest_header(const sapq_level_t *level, uint64_t position) {
    return (position + (UINT64_C(1) << (level->block_bits - 1) & ~sapq_low_mask(SAPQ_UNIT_BITS))) >>
           level->block_bits;
}

/* Starts loading what a rank at `position` reads. */
static inline void sapq_level_prefetch(const sapq_level_t *level, uint64_t position) {
    const uint64_t *unit = sapq_unit_at(level, position);
    sapq_prefetch(level->words + sapq_nearest_header(level, position) * level->block_words);
    sapq_prefetch(level->sections[position >> SAPQ_SECTION_BITS]);
    sapq_prefetch(unit);
    sapq_prefetch(unit + SAPQ_UNIT_WORDS / 2);
    sapq_prefetch(unit + SAPQ_UNIT_WORDS - 1);
}

/* What the whole units between a header and `unit` add to a rank. */
uint64_t sapq_matches_between(uint32_t stem, const uint64_t *header, const uint64_t *unit);

/* The matches before `position`, which is at most the length. */
static inline uint64_t sapq_level_rank(const sapq_level_t *level, uint32_t stem, uint64_t position) {
    const uint64_t block = sapq_nearest_header(level, position), start = block << level->block_bits,
                   word = position / 64 % SAPQ_PLANE_WORDS, *unit = sapq_unit_at(level, position);
    uint64_t rank = sapq_matches_among(&level->stems[stem], level->sections[start >> SAPQ_SECTION_BITS],
                                       start & ~sapq_low_mask(SAPQ_SECTION_BITS));
    rank += (uint16_t)(sapq_matches_before(level, stem, block) - rank);
    if (level->block_bits > SAPQ_UNIT_BITS + 1)
        rank += sapq_matches_between(stem, level->words + block * level->block_words, unit);
    sapq_unit_matches_t matches;
    sapq_count_unit(stem, unit, &matches);
    return (uint32_t)(rank + matches.before[word] +
                      sapq_popcount(matches.words[word] & sapq_low_mask(position % 64)) -
                      (matches.before[SAPQ_PLANE_WORDS] & -(uint64_t)(start > position)));
}

/* Replaces both ends of a range with their ranks. */
static inline void sapq_level_rank_range(const sapq_level_t *level, uint32_t stem, uint64_t *begin,
                                         uint64_t *end) {
    const uint64_t first = *begin;
    *begin = sapq_level_rank(level, stem, first);
    *end = first / 64 == *end / 64
               ? *begin +
                     sapq_popcount((sapq_level_matches(level, stem, first / 64) & sapq_low_mask(*end % 64)) >>
                                   (first % 64))
               : sapq_level_rank(level, stem, *end);
}

/* Below, `rank` is less than the stem's matches. */

static inline const uint32_t *sapq_sample_before(const sapq_level_t *level, uint32_t stem, uint64_t rank) {
    return level->samples + level->stems[stem].samples + (rank >> level->stems[stem].sample_bits);
}

/* Begins a select: returns the block whose start is nearest to the guess, and starts loading around that. */
static inline uint64_t sapq_level_aim(const sapq_level_t *level, uint32_t stem, uint64_t rank) {
    enum { AROUND_WORDS = SAPQ_HEADER_WORDS + SAPQ_UNIT_WORDS };
    const uint32_t bits = level->stems[stem].sample_bits, *sample = sapq_sample_before(level, stem, rank);
    const uint64_t guess = sample[0] + ((sample[1] - sample[0]) * (rank & sapq_low_mask(bits)) >> bits);
    const uint64_t block =
        sapq_lesser(((guess >> (level->block_bits - 1)) + 1) / 2, level->length >> level->block_bits);
    const uint64_t *start = level->words + block * level->block_words,
                   *from = start - (block > 0 ? AROUND_WORDS : 0);
    sapq_prefetch(start);
    for (uint32_t word = 0; word < 2 * AROUND_WORDS; word += 8)
        sapq_prefetch(from + word);
    sapq_prefetch(from + 2 * (size_t)AROUND_WORDS - 1);
    return block;
}

/* The place of a unit's match number `skip`, which must exist. */
static inline uint64_t sapq_select_in_unit(const sapq_unit_matches_t *matches, uint64_t skip) {
    const uint64_t word =
        (uint64_t)(matches->before[1] <= skip) + (matches->before[2] <= skip) + (matches->before[3] <= skip);
    return 64 * word + sapq_select_bit(matches->words[word], (uint32_t)(skip - matches->before[word]));
}

/* The position of the block's match number `skip`, or SAPQ_NONE if it has too few. */
static inline uint64_t sapq_select_in_block(const sapq_level_t *level, uint32_t stem, uint64_t block,
                                            uint64_t skip) {
    const uint64_t *unit = level->words + block * level->block_words + SAPQ_HEADER_WORDS;
    uint64_t first = block << level->block_bits;
    do {
        sapq_unit_matches_t matches;
        sapq_count_unit(stem, unit, &matches);
        if (skip < matches.before[SAPQ_PLANE_WORDS]) return first + sapq_select_in_unit(&matches, skip);
        skip -= matches.before[SAPQ_PLANE_WORDS];
        unit += SAPQ_UNIT_WORDS;
        first += UINT64_C(1) << SAPQ_UNIT_BITS;
    } while (first >> level->block_bits == block);
    return SAPQ_NONE;
}

/* Select by a search of the headers between two samples, which begins beside `tried`. */
uint64_t sapq_level_search(const sapq_level_t *level, uint32_t stem, uint64_t rank, uint64_t tried);

/* Whether match number `rank` is before `block`. Two samples are fewer than 2^14 matches apart, so between
 * them the difference of two counts modulo 2^16 has the right sign. */
static inline bool sapq_is_before(const sapq_level_t *level, uint32_t stem, uint64_t rank, uint64_t block) {
    return (uint16_t)(rank - sapq_matches_before(level, stem, block)) > INT16_MAX;
}

/* The position of match number `rank`, given what sapq_level_aim returned. It tries the unit on the right
 * side of that header, which is already loading. */
static inline uint64_t sapq_level_select(const sapq_level_t *level, uint32_t stem, uint64_t rank,
                                         uint64_t aimed) {
    const int16_t ahead = (int16_t)(rank - sapq_matches_before(level, stem, aimed));
    const uint64_t is_before = -(uint64_t)(ahead < 0),
                   first = (aimed << level->block_bits) + (is_before << SAPQ_UNIT_BITS);
    sapq_unit_matches_t matches;
    sapq_count_unit(stem, sapq_unit_at(level, first), &matches);
    const uint64_t skip = (uint64_t)ahead + (matches.before[SAPQ_PLANE_WORDS] & is_before);
    return __builtin_expect(skip < matches.before[SAPQ_PLANE_WORDS], 1)
               ? first + sapq_select_in_unit(&matches, skip)
               : sapq_level_search(level, stem, rank, aimed);
}

#endif
