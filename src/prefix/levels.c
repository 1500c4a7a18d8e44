#include "prefix/levels.h"

#include "base/bisect.h"

enum { NARROW = 4, NARROW_GROUPS = 4, WIDEST = SAPQ_WIDEST_LEVEL, MOST_GROUPS = 64 };
enum {
    LINE_WORDS = 8,
    COUNTS_A_WORD = 4,
    BLOCKS_A_SECTION_BITS = 5,
    LONGEST_SECTION_BITS = 15,
    STRETCH_BITS = 11
};

typedef struct level {
    uint64_t *words;
    uint64_t blocks;
    uint32_t sections, block_words;
    uint8_t planes, header_words;
    uint8_t block_bits, section_bits; /* log2 of their strings */
} level_t;

typedef struct depth {
    level_t level;
    uint32_t *targets; /* at digit * sections + section: where that section's strings with that digit go */
    uint32_t *hints;   /* for each stretch of this depth: the last target at or before its start */
    uint32_t planes;   /* of the digit */
} depth_t;

/* Count c of a header is the strings in the section's earlier blocks whose planes spell c or less. */
static inline uint64_t header_count(const uint64_t *header, uint64_t code) {
    return header[code / COUNTS_A_WORD] >> (code % COUNTS_A_WORD * 16) & 0xffff;
}

/* The strings with `digit` from the start of the section up to `block`. */
static inline uint64_t count_before(const depth_t *depth, uint64_t digit, uint64_t block) {
    const uint64_t *header = depth->level.words + block * depth->level.block_words;
    const uint32_t unread = depth->level.planes - depth->planes;
    const uint64_t has_lesser = digit > 0;
    return header_count(header, ((digit + 1) << unread) - 1) -
           has_lesser * header_count(header, (digit << unread) - has_lesser);
}

static inline const uint64_t *group_at(const level_t *level, uint64_t position) {
    return level->words + (position >> level->block_bits) * level->block_words + level->header_words +
           (position & sapq_low_mask(level->block_bits)) / 64 * level->planes;
}

/* A digit as masks over a fixed number of planes, so that matching it takes no branch. */
typedef struct matcher {
    uint64_t flip[WIDEST], ignore[WIDEST];
} matcher_t;

static inline void make_matcher(matcher_t *matcher, const depth_t *depth, uint32_t planes, uint64_t digit) {
    const uint64_t aligned = digit << (planes - depth->planes);
    for (uint32_t plane = 0; plane < planes; plane++) {
        matcher->flip[plane] = (aligned >> (planes - 1 - plane) & 1) - 1;
        matcher->ignore[plane] = -(uint64_t)(plane >= depth->planes);
    }
}

static inline uint64_t match_group(const matcher_t *matcher, uint32_t planes, const uint64_t *group) {
    uint64_t matches = UINT64_MAX;
    for (uint32_t plane = 0; plane < planes; plane++)
        matches &= (group[plane] ^ matcher->flip[plane]) | matcher->ignore[plane];
    return matches;
}

/* Calls `function` with the planes to match and the groups in a block, as constants for the usual widths. */
#define FOR_SHAPE(function, depth, ...)                        \
    ((depth)->level.planes <= NARROW                           \
         ? function(depth, NARROW, NARROW_GROUPS, __VA_ARGS__) \
         : function(depth, (depth)->planes, UINT32_C(1) << ((depth)->level.block_bits - 6), __VA_ARGS__))

/* The strings with `digit` from the start of the block of `position` up to it. */
static inline uint64_t count_in_block(const depth_t *depth, uint32_t planes, uint32_t groups, uint64_t digit,
                                      uint64_t position) {
    const uint64_t within = position % (64 * (uint64_t)groups),
                   *group = group_at(&depth->level, position - within);
    matcher_t matcher;
    make_matcher(&matcher, depth, planes, digit);
    uint64_t count = 0;
    for (uint64_t at = 0; at < groups; at++, group += depth->level.planes) {
        const uint64_t counted =
            -(uint64_t)(at < within / 64) | (-(uint64_t)(at == within / 64) & sapq_low_mask(within % 64));
        count += sapq_popcount(match_group(&matcher, planes, group) & counted);
    }
    return count;
}

static uint64_t level_down(const void *data, uint64_t digit, uint64_t position) {
    const depth_t *depth = data;
    const level_t *level = &depth->level;
    return depth->targets[digit * level->sections + (position >> level->section_bits)] +
           count_before(depth, digit, position >> level->block_bits) +
           FOR_SHAPE(count_in_block, depth, digit, position);
}

/* Starts loading `count` blocks and the header after them. */
static inline void load_blocks(const level_t *level, uint64_t first, uint32_t count) {
    const uint64_t *words = level->words + first * level->block_words;
    const uint32_t length = count * level->block_words + level->header_words;
    for (uint32_t word = 0; word < length; word += LINE_WORDS)
        sapq_prefetch(words + word);
    sapq_prefetch(words + length - 1);
}

static uint64_t level_aim(const void *data, uint64_t digit, uint64_t position, bool alone) {
    const depth_t *depth = data;
    const level_t *level = &depth->level;
    const uint32_t *hint = depth->hints + (position >> STRETCH_BITS);
    const uint32_t *target =
        SAPQ_LAST_WHERE(at, depth->targets + hint[0], hint[1] - hint[0] + 1, *at <= position);
    const uint64_t section = (uint64_t)(target - depth->targets) - digit * level->sections;
    if (section >= level->sections) return SAPQ_NONE;
    const uint64_t first = section << (level->section_bits - level->block_bits);
    const uint32_t blocks = (uint32_t)sapq_lesser(level->blocks - first,
                                                  UINT64_C(1) << (level->section_bits - level->block_bits));
    const uint64_t guess = first + ((uint32_t)position - target[0]) * blocks / (target[1] - target[0]);
    load_blocks(level, guess - (alone && guess > 0), alone ? 3 : 1);
    return guess;
}

/* Interpolates again, from the counts in the guess's header and the next. */
static uint64_t level_correct(const void *data, uint64_t digit, uint64_t position, uint64_t block) {
    if (block == SAPQ_NONE) return block;
    const depth_t *depth = data;
    const level_t *level = &depth->level;
    const uint32_t section_shift = (uint32_t)(level->section_bits - level->block_bits);
    const uint32_t *target = depth->targets + digit * level->sections + (block >> section_shift);
    const uint64_t first = block >> section_shift << section_shift,
                   last = sapq_lesser(block | sapq_low_mask(section_shift), level->blocks - 1);
    const uint32_t skip = (uint32_t)position - target[0], total = target[1] - target[0];
    const uint32_t before = (uint32_t)count_before(depth, digit, block),
                   through = block == last ? total : (uint32_t)count_before(depth, digit, block + 1);
    if (skip - before < through - before) return block;
    if (skip < before) {
        block = first + skip * (uint32_t)(block - first) / before;
    } else if (through < total) {
        block += 1 + (skip - through) * (uint32_t)(last - block) / (total - through);
    }
    load_blocks(level, block, 1);
    return block;
}

static inline uint64_t select_in_block(const depth_t *depth, uint32_t planes, uint32_t groups, uint64_t digit,
                                       uint64_t block, uint64_t skip) {
    const uint64_t first = block << depth->level.block_bits, *group = group_at(&depth->level, first);
    matcher_t matcher;
    make_matcher(&matcher, depth, planes, digit);
    uint64_t matches[MOST_GROUPS], before[MOST_GROUPS], passed = 0;
    matches[0] = before[0] = 0;
    for (uint64_t at = 0, seen = 0; at < groups; at++, group += depth->level.planes) {
        matches[at] = match_group(&matcher, planes, group);
        before[at] = seen;
        seen += sapq_popcount(matches[at]);
        passed += at + 1 < groups && seen <= skip;
    }
    return first + 64 * passed + sapq_select_bit(matches[passed], (uint32_t)(skip - before[passed]));
}

static uint64_t level_up(const void *data, uint64_t digit, uint64_t position, uint64_t block) {
    if (block == SAPQ_NONE) return SAPQ_NONE;
    const depth_t *depth = data;
    const level_t *level = &depth->level;
    const uint32_t section_shift = (uint32_t)(level->section_bits - level->block_bits);
    const uint64_t last = sapq_lesser(block | sapq_low_mask(section_shift), level->blocks - 1);
    const uint64_t skip = position - depth->targets[digit * level->sections + (block >> section_shift)];
    /* The guess is often off by one, which is cheaper to mend without a branch. */
    const uint64_t next = sapq_lesser(block + 1, last);
    block = (count_before(depth, digit, next) <= skip ? next : block) -
            (count_before(depth, digit, block) > skip);
    while (count_before(depth, digit, block) > skip)
        block--;
    while (block < last && count_before(depth, digit, block + 1) <= skip)
        block++;
    return FOR_SHAPE(select_in_block, depth, digit, block, skip - count_before(depth, digit, block));
}

static uint64_t level_digit(const void *data, uint64_t position, uint64_t index) {
    (void)index;
    const depth_t *depth = data;
    const uint64_t *group = group_at(&depth->level, position);
    sapq_prefetch(depth->level.words + (position >> depth->level.block_bits) * depth->level.block_words);
    uint64_t digit = 0;
    for (uint32_t plane = 0; plane < depth->planes; plane++)
        digit = digit << 1 | (group[plane] >> (position % 64) & 1);
    return digit;
}

const sapq_step_ops_t sapq_level_ops = {level_down, level_aim, level_correct, level_up, level_digit};

/* Adds the codes of a group's `size` strings to `totals`. */
static inline void count_group(const uint64_t *group, uint32_t planes, uint32_t size, uint32_t *totals) {
    uint64_t matches[1 << WIDEST];
    matches[0] = sapq_low_mask(size);
    for (uint32_t plane = 0; plane < planes; plane++) {
        for (uint64_t code = UINT64_C(1) << plane; code-- > 0;) {
            matches[2 * code + 1] = matches[code] & group[plane];
            matches[2 * code] = matches[code] & ~group[plane];
        }
    }
    for (uint32_t code = 0; code >> planes == 0; code++) {
        // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): each plane doubled the matches that are set.
        totals[code] += sapq_popcount(matches[code]);
    }
}

/* Writes the blocks from the level's own planes, and each section's count of each code to `totals`. */
static inline void fill_level(const level_t *level, uint32_t planes, uint64_t *const *plane, uint64_t count,
                              uint32_t *totals) {
    uint64_t *word = level->words;
    for (uint64_t first = 0; first <= count; first += 64, word += planes) {
        uint32_t *section = totals + (first >> level->section_bits << planes);
        if ((first & sapq_low_mask(level->block_bits)) == 0) {
            for (uint64_t code = 0, sum = 0; code >> planes == 0; code++)
                word[code / COUNTS_A_WORD] |= (sum += section[code]) << (code % COUNTS_A_WORD * 16);
            word += level->header_words;
        }
        for (uint32_t at = 0; at < planes; at++)
            word[at] = plane[at][first / 64];
        count_group(word, planes, (uint32_t)sapq_lesser(64, count - first), section);
    }
}

static sapq_status_t build_tables(depth_t *depth, const sapq_build_t *build, const uint32_t *totals,
                                  uint64_t count) {
    const level_t *level = &depth->level;
    sapq_account_t *account = sapq_account_child(build->account, "tables");
    const bool climbs = build->queries & (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_REPORT) |
                                          SAPQ_SET(SAPQ_PREFIX_MIN));
    const uint64_t stretches = climbs ? (count >> STRETCH_BITS) + 2 : 0;
    const uint32_t targets = level->sections << depth->planes, unread = level->planes - depth->planes;
    depth->targets = sapq_alloc(account, targets + 1, sizeof *depth->targets);
    depth->hints = sapq_alloc(account, stretches, sizeof *depth->hints);
    if (!depth->targets || !depth->hints) return SAPQ_ERR_MEMORY;
    uint64_t stretch = 0;
    for (uint32_t target = 0, position = 0; target < targets; depth->targets[++target] = position) {
        const uint32_t *codes = totals + ((uint64_t)(target % level->sections) << level->planes) +
                                (target / level->sections << unread);
        for (uint32_t code = 0; code >> unread == 0; code++)
            position += codes[code];
        for (; stretch < stretches && (stretch << STRETCH_BITS < position || target + 1 == targets);
             stretch++)
            depth->hints[stretch] = target;
    }
    return SAPQ_OK;
}

/* A header takes at most one bit a string. */
static level_t shape_level(uint64_t count, uint32_t planes) {
    const uint32_t block_bits = (uint32_t)sapq_greater(8, planes + 4),
                   header_words = ((UINT32_C(1) << planes) + COUNTS_A_WORD - 1) / COUNTS_A_WORD;
    const uint32_t section_bits =
        (uint32_t)sapq_lesser(LONGEST_SECTION_BITS, block_bits + BLOCKS_A_SECTION_BITS);
    const uint32_t block_words = header_words + (planes << block_bits) / 64;
    return (level_t){.blocks = (count >> block_bits) + 1,
                     .sections = (uint32_t)(count >> section_bits) + 1,
                     .block_words = block_words,
                     .planes = (uint8_t)planes,
                     .header_words = (uint8_t)header_words,
                     .block_bits = (uint8_t)block_bits,
                     .section_bits = (uint8_t)section_bits};
}

sapq_status_t sapq_add_level(sapq_inheritance_t *tree, const sapq_build_t *build, const sapq_planes_t *planes,
                             uint32_t begin, uint32_t end, uint32_t depth) {
    const uint64_t count = planes->count;
    level_t level = shape_level(count, end - begin);
    level.words = sapq_alloc(sapq_account_child(build->account, "levels"),
                             level.blocks * level.block_words + NARROW, sizeof *level.words);
    uint32_t *totals = sapq_alloc(build->scratch, (uint64_t)level.sections << level.planes, sizeof *totals);
    depth_t *depths = sapq_alloc(build->account, level.planes, sizeof *depths);
    if (!level.words || !totals || !depths) return SAPQ_ERR_MEMORY;
    if (level.planes == NARROW) {
        fill_level(&level, NARROW, planes->plane + begin, count, totals); /* unrolled */
    } else {
        fill_level(&level, level.planes, planes->plane + begin, count, totals);
    }
    sapq_build_count(build, "level words", (count / 64 + 1) * level.planes);
    for (uint32_t read = 1; read <= level.planes; read++, depths++) {
        *depths = (depth_t){.level = level, .planes = read};
        tree->step[depth + read] = (sapq_step_t){&sapq_level_ops, depths};
        if (tree->used[depth + read]) SAPQ_TRY(build_tables(depths, build, totals, count));
    }
    sapq_free(totals);
    return SAPQ_OK;
}

/* The depths of one level share its words, which go with the first. */
void sapq_store_level_step(sapq_store_t *store, sapq_inheritance_t *tree, uint32_t depth) {
    depth_t *step = sapq_store_structs(store, (void *)tree->step[depth].data, 1, sizeof *step);
    if (!step) return;
    const bool loads = sapq_store_is_loading(store);
    const depth_t *before = tree->step[depth - 1].ops == &sapq_level_ops ? tree->step[depth - 1].data : NULL;
    SAPQ_STORE_NUMBER(store, step->planes,
                      before ? sapq_lesser(before->planes + 1, before->level.planes) : 1);
    if (step->planes <= 1 || !before) {
        SAPQ_STORE_NUMBER(store, step->level.planes, WIDEST);
        if (loads) step->level = shape_level(tree->count, step->level.planes);
        sapq_store_array(store, &step->level.words, step->level.blocks * step->level.block_words + NARROW,
                         sizeof *step->level.words);
    } else if (loads) {
        step->level = before->level;
    }
    sapq_store_block(store, &step->targets);
    sapq_store_block(store, &step->hints);
    if (loads) tree->step[depth] = (sapq_step_t){&sapq_level_ops, step};
}
