/* A prefix passes some nodes by whole digits, and ends in one by a stem. Rank maps a position down that path,
 * and select maps one up. */
#include "prefix/trie/trie.h"

/* A report walks a level while its next match is likely to be nearer than WALKED_GAP digits. */
enum { IN_FLIGHT = 32, REPORTED = 256, LISTED = 1024, WALKED_GAP = 512 };

typedef struct path {
    const sapq_trie_level_t *level; /* the last, of `node` */
    const sapq_trie_node_t *node;
    uint32_t stem;
    /* By level: the digit as a stem and the shift of the child, and for the last `stem` and 0. */
    uint8_t stems[SAPQ_TRIE_LEVELS];
    uint32_t shifts[SAPQ_TRIE_LEVELS];
} path_t;

/* The prefix must not be empty. Returns false if it has a one where all its strings have only zeros. */
static inline bool find_path(const sapq_trie_t *trie, sapq_word_t prefix, path_t *path) {
    uint32_t left = prefix.length * trie->symbol_bits, digit = 0;
    uint64_t rest = prefix.code << (64 - left);
    const sapq_trie_level_t *level = trie->levels;
    const sapq_trie_node_t *node = level->nodes;
    for (uint32_t depth = 0;; depth++, left -= SAPQ_DIGIT_BITS) {
        digit = (uint32_t)(rest >> (64 - SAPQ_DIGIT_BITS));
        rest <<= SAPQ_DIGIT_BITS;
        if (left <= SAPQ_DIGIT_BITS || !sapq_has_child(node, digit)) break;
        node = &(++level)->nodes[sapq_child_of(node, digit)];
        path->stems[depth] = (uint8_t)(SAPQ_DIGITS + digit);
        path->shifts[depth] = node->shift;
    }
    sapq_tally_add(&trie->steps, (uint64_t)(level - trie->levels) + 1);
    path->level = level;
    path->node = node;
    path->stem = (SAPQ_DIGITS + digit) >> (SAPQ_DIGIT_BITS - sapq_lesser(left, SAPQ_DIGIT_BITS));
    path->stems[level - trie->levels] = (uint8_t)path->stem;
    path->shifts[level - trie->levels] = 0;
    return rest == 0;
}

static inline uint32_t depth_of(const sapq_trie_t *trie, const path_t *path) {
    return (uint32_t)(path->level - trie->levels);
}

/* The matches of the stem in the level's earlier nodes. */
static inline uint64_t matches_before_node(const path_t *path) {
    const sapq_trie_level_t *level = path->level;
    return level->earlier ? sapq_matches_among(&level->digits.stems[path->stem],
                                               level->earlier[path->node - level->nodes], path->node->start)
                          : sapq_level_rank(&level->digits, path->stem, path->node->start);
}

/* Takes a range of positions at `depth` to the next level, or in the last to ranks of the stem. */
static inline void step_down(const sapq_trie_t *trie, const path_t *path, uint32_t depth, uint64_t *begin,
                             uint64_t *end) {
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): find_path set every depth up to the path's own.
    sapq_level_rank_range(&trie->levels[depth].digits, path->stems[depth], begin, end);
    *begin = (uint32_t)(*begin - path->shifts[depth]);
    *end = (uint32_t)(*end - path->shifts[depth]);
}

static inline uint64_t select_alone(const sapq_level_t *digits, uint32_t stem, uint64_t rank) {
    return sapq_level_select(digits, stem, rank, sapq_level_aim(digits, stem, rank));
}

/* The index of the string that is match number `rank` of the stem, or SAPQ_NONE if that is past the node. */
static inline uint64_t climb(const sapq_trie_t *trie, const path_t *path, uint64_t rank) {
    if (rank >= path->level->digits.stems[path->stem].matches) return SAPQ_NONE;
    uint64_t position = select_alone(&path->level->digits, path->stem, rank);
    if (position >= path->node[1].start) return SAPQ_NONE;
    for (uint32_t depth = depth_of(trie, path); depth-- > 0;)
        position = select_alone(&trie->levels[depth].digits, path->stems[depth],
                                (uint32_t)(position + path->shifts[depth]));
    return position;
}

static uint64_t trie_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    path_t path;
    if (prefix.length == 0) return rank;
    return find_path(self, prefix, &path) ? climb(self, &path, matches_before_node(&path) + rank) : SAPQ_NONE;
}

/* One of the selects of a batch, between two levels. */
typedef struct climber {
    const path_t *path;
    uint64_t *index;
    uint64_t rank, aimed;
    uint32_t depth, stem;
} climber_t;

static void select_together(const sapq_trie_t *trie, const sapq_word_t *prefixes, const uint64_t *ranks,
                            uint64_t count, uint64_t *indexes) {
    path_t paths[IN_FLIGHT];
    climber_t climbers[IN_FLIGHT];
    uint64_t open = 0;
    for (uint64_t at = 0; at < count; at++) {
        path_t *path = &paths[at];
        indexes[at] = prefixes[at].length == 0 ? ranks[at] : SAPQ_NONE;
        if (prefixes[at].length == 0 || !find_path(trie, prefixes[at], path)) continue;
        climbers[open] = (climber_t){path, &indexes[at],         matches_before_node(path) + ranks[at],
                                     0,    depth_of(trie, path), path->stem};
        open += climbers[open].rank < path->level->digits.stems[path->stem].matches;
    }
    for (bool is_first = true; open > 0; is_first = false) {
        uint64_t kept = 0;
        for (climber_t *climber = climbers; climber < climbers + open; climber++)
            climber->aimed =
                sapq_level_aim(&trie->levels[climber->depth].digits, climber->stem, climber->rank);
        for (uint64_t at = 0; at < open; at++) {
            const climber_t from = climbers[at];
            const uint64_t position =
                sapq_level_select(&trie->levels[from.depth].digits, from.stem, from.rank, from.aimed);
            if (is_first && position >= from.path->node[1].start) continue;
            *from.index = position;
            if (from.depth == 0) continue;
            climbers[kept++] = (climber_t){
                from.path, from.index,     (uint32_t)(position + from.path->shifts[from.depth - 1]),
                0,         from.depth - 1, from.path->stems[from.depth - 1]};
        }
        open = kept;
    }
}

static void trie_select_batch(const void *self, const sapq_word_t *prefixes, const uint64_t *ranks,
                              uint64_t count, uint64_t *indexes) {
    for (uint64_t done = 0; done < count; done += IN_FLIGHT)
        select_together(self, prefixes + done, ranks + done, sapq_lesser(IN_FLIGHT, count - done),
                        indexes + done);
}

static uint64_t trie_special_rank(const void *self, uint64_t index, uint32_t length) {
    const sapq_trie_t *trie = self;
    path_t path = {.level = trie->levels, .node = trie->levels->nodes};
    if (length == 0) return index;
    for (uint32_t left = length * trie->symbol_bits;; left -= SAPQ_DIGIT_BITS) {
        sapq_tally_add(&trie->steps, 1);
        sapq_level_prefetch(&path.level->digits, index);
        const uint32_t digit = sapq_level_digit(&path.level->digits, index);
        path.stem = (SAPQ_DIGITS + digit) >> (SAPQ_DIGIT_BITS - sapq_lesser(left, SAPQ_DIGIT_BITS));
        index = sapq_level_rank(&path.level->digits, path.stem, index);
        if (left <= SAPQ_DIGIT_BITS || !sapq_has_child(path.node, digit))
            return index - matches_before_node(&path);
        path.node = &path.level[1].nodes[sapq_child_of(path.node, digit)];
        path.level++;
        index = (uint32_t)(index - path.node->shift);
    }
}

/* Turns a range of indexes into one of the stem's matches. Returns false if the prefix has no path. */
static inline bool descend(const sapq_trie_t *trie, sapq_word_t prefix, path_t *path, uint64_t *begin,
                           uint64_t *end) {
    sapq_level_prefetch(&trie->levels->digits, *begin);
    if (!find_path(trie, prefix, path)) return false;
    for (uint32_t depth = 0; depth <= depth_of(trie, path); depth++)
        step_down(trie, path, depth, begin, end);
    return true;
}

static sapq_status_t trie_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    path_t path;
    uint64_t begin = end;
    *rank = prefix.length == 0                           ? end
            : descend(self, prefix, &path, &begin, &end) ? begin - matches_before_node(&path)
                                                         : 0;
    return SAPQ_OK;
}

/* One rank of a batch, or two neighbours with one prefix, as the ends of an interval are. */
typedef struct descent {
    path_t path;
    uint64_t begin, end;
    uint64_t *first, *last; /* where their ranks go */
} descent_t;

static void trie_rank_batch(const void *self, const sapq_word_t *prefixes, const uint64_t *ends,
                            uint64_t count, uint64_t *ranks) {
    const sapq_trie_t *trie = self;
    descent_t descents[IN_FLIGHT], *open[IN_FLIGHT];
    for (uint64_t at = 0, open_count = 0; at < count;) {
        for (uint64_t last = at; at < count && open_count < IN_FLIGHT; last = at = last + 1) {
            const sapq_word_t prefix = prefixes[at];
            sapq_level_prefetch(&trie->levels->digits, ends[at]);
            last += at + 1 < count && prefixes[at + 1].code == prefix.code &&
                    prefixes[at + 1].length == prefix.length && ends[at] <= ends[at + 1];
            descent_t *descent = open[open_count] = &descents[open_count];
            descent->begin = ends[at];
            descent->end = ends[last];
            descent->first = &ranks[at];
            descent->last = &ranks[last];
            ranks[at] = prefix.length == 0 ? ends[at] : 0;
            ranks[last] = prefix.length == 0 ? ends[last] : 0;
            if (prefix.length > 0 && find_path(trie, prefix, &descent->path)) open_count++;
        }
        const uint64_t begun = open_count;
        for (uint32_t depth = 0; open_count > 0; depth++) {
            uint64_t kept = 0;
            for (uint64_t next = 0; next < open_count; next++) {
                descent_t *descent = open[kept] = open[next];
                const bool goes_on = depth < depth_of(trie, &descent->path);
                step_down(trie, &descent->path, depth, &descent->begin, &descent->end);
                sapq_level_prefetch(&trie->levels[depth + goes_on].digits, descent->begin * goes_on);
                kept += goes_on;
            }
            open_count = kept;
        }
        for (const descent_t *descent = descents; descent < descents + begun; descent++) {
            const uint64_t before = matches_before_node(&descent->path);
            *descent->first = descent->begin - before;
            *descent->last = descent->end - before;
        }
    }
}

static void select_apart(const sapq_level_t *digits, uint32_t stem, uint64_t *ranks, uint64_t count) {
    uint64_t aimed[IN_FLIGHT];
    for (; count > 0; ranks += IN_FLIGHT, count -= sapq_lesser(IN_FLIGHT, count)) {
        for (uint64_t at = 0; at < sapq_lesser(IN_FLIGHT, count); at++)
            aimed[at] = sapq_level_aim(digits, stem, ranks[at]);
        for (uint64_t at = 0; at < sapq_lesser(IN_FLIGHT, count); at++)
            ranks[at] = sapq_level_select(digits, stem, ranks[at], aimed[at]);
    }
}

/* Lists `count` matches from the one at `first` on, and may write 64 more. It takes eight at a time, there or
 * not, which spares most words a branch. */
static void list_matches(const sapq_level_t *digits, uint32_t stem, uint64_t first, uint64_t count,
                         uint64_t *positions) {
    const uint64_t *end = positions + count;
    for (uint64_t word = first / 64, wanted = UINT64_MAX << (first % 64); positions < end;
         word++, wanted = UINT64_MAX) {
        uint64_t rest = sapq_level_matches(digits, stem, word) & wanted, *next = positions;
        positions += sapq_popcount(rest);
        do {
            for (uint32_t taken = 0; taken < 8; taken++, rest &= rest - 1)
                *next++ = 64 * word + sapq_lowest_bit(rest | UINT64_C(1) << 63);
        } while (rest != 0);
    }
}

/* Turns ascending ranks into positions. Where they are close together it lists all the matches between, which
 * takes O(WALKED_GAP) an item. */
static void select_ascending(const sapq_level_t *digits, uint32_t stem, uint64_t *ranks, uint64_t count) {
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): `count` is at least 1.
    uint64_t first = select_alone(digits, stem, ranks[0]), listed[LISTED + 64];
    if (count == 1 || select_alone(digits, stem, ranks[count - 1]) - first > WALKED_GAP * count) {
        select_apart(digits, stem, ranks + 1, count - 1);
        ranks[0] = first;
        return;
    }
    for (uint64_t at = 0, least = ranks[0], past = ranks[count - 1] + 1; at < count; least += LISTED) {
        const uint64_t size = sapq_lesser(LISTED, past - least);
        list_matches(digits, stem, first, size, listed);
        // NOLINTBEGIN(clang-analyzer-core.*): `size` is at least 1, and so many were listed.
        for (; at < count && ranks[at] - least < size; at++)
            ranks[at] = listed[ranks[at] - least];
        first = listed[size - 1] + 1;
        // NOLINTEND(clang-analyzer-core.*)
    }
}

static sapq_status_t trie_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                 sapq_visit_t visit, void *user) {
    const sapq_trie_t *trie = self;
    path_t path = {.level = trie->levels};
    if (prefix.length > 0 && !descend(trie, prefix, &path, &begin, &end)) return SAPQ_OK;
    for (; begin < end; begin += REPORTED) {
        const uint64_t count = sapq_lesser(REPORTED, end - begin);
        uint64_t items[REPORTED];
        for (uint64_t at = 0; at < count; at++)
            items[at] = begin + at;
        if (prefix.length > 0) select_ascending(&path.level->digits, path.stem, items, count);
        for (uint32_t depth = depth_of(trie, &path); depth-- > 0;) {
            for (uint64_t at = 0; at < count; at++)
                items[at] = (uint32_t)(items[at] + path.shifts[depth]);
            select_ascending(&trie->levels[depth].digits, path.stems[depth], items, count);
        }
        for (uint64_t at = 0; at < count; at++) {
            if (!visit(user, items[at])) return SAPQ_STOPPED;
        }
    }
    return SAPQ_OK;
}

static sapq_status_t trie_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                bool *empty) {
    path_t path;
    *empty = prefix.length > 0 && (!descend(self, prefix, &path, &begin, &end) || begin == end);
    return SAPQ_OK;
}

static sapq_status_t trie_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                              uint64_t *index) {
    const sapq_trie_t *trie = self;
    path_t path;
    *index = prefix.length == 0 ? sapq_rmq_find(&trie->minima, begin, end) : SAPQ_NONE;
    if (prefix.length == 0 || !descend(trie, prefix, &path, &begin, &end) || begin == end) return SAPQ_OK;
    const uint64_t lesser = path.level->digits.stems[path.stem].lesser;
    const sapq_rmq_t *minima = &path.level->minima[sapq_bit_width(path.stem) - 2];
    *index = climb(trie, &path, sapq_rmq_find(minima, lesser + begin, lesser + end) - lesser);
    return SAPQ_OK;
}

static void trie_prefetch(const void *self, uint64_t index) {
    const sapq_level_t *digits = &((const sapq_trie_t *)self)->levels->digits;
    sapq_level_prefetch(digits, sapq_lesser(index, digits->length));
}

const sapq_class_t sapq_trie_class = {
    .name = "trie",
    .summary = "a wavelet trie, in which padding is free: about the entropy of coded strings",
    .keys = (const char *const[]){"block", NULL},
    .prefix = &(const sapq_prefix_ops_t){.build = sapq_trie_build,
                                         .select = trie_select,
                                         .special_rank = trie_special_rank,
                                         .rank = trie_rank,
                                         .report = trie_report,
                                         .empty = trie_empty,
                                         .min = trie_min,
                                         .select_batch = trie_select_batch,
                                         .rank_batch = trie_rank_batch,
                                         .prefetch = trie_prefetch},
    .flags = SAPQ_SKIPS_PADDING,
    .store = sapq_trie_store,
};
