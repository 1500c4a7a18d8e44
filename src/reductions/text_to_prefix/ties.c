/* Orders tied anchors without reading the long repeats that tie them.
 *
 * An anchor's link is the anchor of the key one symbol on, or the exit of the run if that key is periodic.
 * Tied anchors have their links at one distance, and sort as those do. Only the anchors that are tied, their
 * links and the runs' exits take part: these members are numbered in text order. */
#include <string.h>

#include "reductions/text_to_prefix/anchor_sort.h"

enum { SMALL_GROUP = 32, LOOK_AHEAD = 32 };

typedef struct ties {
    const sapq_census_t *census;
    sapq_slots_t order;        /* a tied anchor stands here by its number, any other by its position */
    sapq_bitvector_t *tied;    /* by rank */
    sapq_bitvector_t *members; /* by position */
    sapq_bitvector_t open;     /* by number: the members that are still tied */
    uint32_t *rank;            /* by number: the first rank of its group */
    uint32_t *link;            /* by number */
    uint64_t *words;           /* room to sort the largest group */
    uint64_t count, largest;
} ties_t;

static inline uint64_t link_of(const sapq_census_t *census, uint64_t anchor) {
    if (anchor + 1 + census->sampler->key_length > census->text->length) return anchor;
    const uint32_t offset = sapq_offset_at(census, anchor + 1);
    if (offset != SAPQ_PERIODIC) return anchor + 1 + offset;
    const uint64_t exit = sapq_run_exit(census, sapq_run_end(census, anchor + 1));
    return exit == SAPQ_NONE ? anchor : exit;
}

/* Of the ranks from 64 * word, those in a group of two or more. */
static inline uint64_t grouped(const sapq_bitvector_t *tied, uint64_t word) {
    return tied->words[word] | tied->words[word] >> 1 | tied->words[word + 1] << 63;
}

static void mark_members(const ties_t *ties) {
    const sapq_census_t *census = ties->census;
    const sapq_bitvector_t members = *ties->members;
    memset(members.words, 0, (members.length / 64 + 1) * sizeof *members.words);
    for (uint64_t word = 0; 64 * word < ties->tied->length; word++) {
        for (uint64_t rest = grouped(ties->tied, word); rest != 0; rest &= rest - 1)
            sapq_bit_set(&members, sapq_slot(ties->order, 64 * word + sapq_lowest_bit(rest)));
    }
    /* Links point rightwards, so going leftwards meets only the tied anchors. */
    for (uint64_t word = members.length / 64 + 1; word-- > 0;) {
        for (uint64_t rest = members.words[word]; rest != 0; rest &= rest - 1)
            sapq_bit_set(&members, link_of(census, 64 * word + sapq_lowest_bit(rest)));
    }
    for (uint64_t run = 0; run < census->run_count; run++) {
        const uint64_t exit = sapq_run_exit(census, census->runs[run].value);
        if (exit != SAPQ_NONE) sapq_bit_set(&members, exit);
    }
}

/* The link of a member that is not tied may be no member. It gets some number, and is never followed. */
static void number_links(const ties_t *ties) {
    const sapq_bitvector_t members = *ties->members;
    for (uint64_t word = 0, number = 0; 64 * word < members.length; word++) {
        for (uint64_t rest = members.words[word]; rest != 0; rest &= rest - 1) {
            ties->link[number++] = (uint32_t)sapq_ones_before(
                &members, link_of(ties->census, 64 * word + sapq_lowest_bit(rest)));
        }
    }
}

/* Gives each member its rank, and writes the tied ones into the order by number. It works on 64 ranks at a
 * time, in passes whose misses overlap. */
static void number_members(ties_t *ties) {
    const sapq_bitvector_t members = *ties->members, tied = *ties->tied;
    const sapq_slots_t order = ties->order;
    for (uint64_t first = 0, group = 0; first < tied.length; first += 64) {
        const uint32_t size = (uint32_t)sapq_lesser(64, tied.length - first);
        const uint64_t in_group = grouped(&tied, first / 64);
        uint64_t found = 0, numbers[64];
        for (uint32_t at = 0; at < size; at++)
            found |= (uint64_t)sapq_bit(&members, sapq_slot(order, first + at)) << at;
        for (uint64_t rest = found; rest != 0; rest &= rest - 1) {
            const uint64_t number = numbers[sapq_lowest_bit(rest)] =
                sapq_ones_before(&members, sapq_slot(order, first + sapq_lowest_bit(rest)));
            __builtin_prefetch(ties->rank + number, 1);
        }
        for (uint64_t rest = found; rest != 0; rest &= rest - 1) {
            const uint32_t at = sapq_lowest_bit(rest);
            group = sapq_bit(&tied, first + at) ? group : first + at;
            ties->rank[numbers[at]] = (uint32_t)group;
            ties->largest = sapq_greater(ties->largest, first + at - group + 1);
        }
        for (uint64_t rest = in_group; rest != 0; rest &= rest - 1) {
            sapq_slot_set(order, first + sapq_lowest_bit(rest), numbers[sapq_lowest_bit(rest)]);
            sapq_bit_set(&ties->open, numbers[sapq_lowest_bit(rest)]);
        }
    }
}

/* Sorts the group [begin, end) by the ranks of its links, and splits it where those differ. */
static void split_group(const ties_t *ties, uint64_t begin, uint64_t end) {
    const sapq_slots_t order = ties->order;
    uint64_t *const words = ties->words;
    const uint64_t count = end - begin;
    uint64_t varying = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t number = sapq_slot(order, begin + at);
        words[at] = (uint64_t)ties->rank[ties->link[number]] << 32 | number;
        varying |= words[at] ^ words[0];
    }
    if (varying >> 32 == 0) return;
    sapq_sort_words(words, words + ties->largest, count, 32);
    for (uint64_t at = 0, group = 0; at < count; at++) {
        const uint32_t number = (uint32_t)words[at];
        if ((words[at] ^ words[group]) >> 32 != 0) {
            group = at;
            sapq_bit_clear(ties->tied, begin + at);
        }
        sapq_slot_set(order, begin + at, number);
        if (group > 0) ties->rank[number] = (uint32_t)(begin + group);
        if (group == at && (at + 1 == count || (words[at] ^ words[at + 1]) >> 32 != 0))
            sapq_bit_clear(&ties->open, number);
    }
}

/* From right to left, a member's link is already alone in its group, so one split sets the member apart too.
 * That settles the few copies of a repeat of any length in one pass. It could take time quadratic in a large
 * group, so those are left for doubling. */
static void settle_small_groups(const ties_t *ties) {
    for (uint64_t number = ties->count; number-- > 0;) {
        if (number >= LOOK_AHEAD && sapq_bit(&ties->open, number - LOOK_AHEAD)) {
            sapq_slot_prefetch(ties->order, ties->rank[number - LOOK_AHEAD]);
            __builtin_prefetch(ties->tied->words + ties->rank[number - LOOK_AHEAD] / 64);
        }
        if (!sapq_bit(&ties->open, number)) continue;
        const uint64_t begin = ties->rank[number];
        uint64_t end = begin + 2;
        while (end - begin <= SMALL_GROUP && sapq_bit(ties->tied, end))
            end++;
        if (end - begin <= SMALL_GROUP) split_group(ties, begin, end);
    }
}

/* Prefix doubling: each round splits every group, then makes each link reach twice as far. */
static void settle_by_doubling(const ties_t *ties) {
    const uint64_t ranks = ties->tied->length;
    for (uint64_t second = 0; (second = sapq_next_bit(ties->tied, 0, true)) < ranks;) {
        while (second < ranks) {
            const uint64_t end = sapq_next_bit(ties->tied, second, false);
            split_group(ties, second - 1, end);
            second = sapq_next_bit(ties->tied, end, true);
        }
        for (uint64_t word = 0; 64 * word < ties->count; word++) {
            for (uint64_t rest = ties->open.words[word]; rest != 0; rest &= rest - 1) {
                uint32_t *link = &ties->link[64 * word + sapq_lowest_bit(rest)];
                *link = ties->link[*link];
            }
        }
    }
}

static void restore_positions(const ties_t *ties) {
    const sapq_slots_t order = ties->order;
    const uint64_t count = ties->count;
    for (uint64_t word = 0, number = 0; number < count; word++) {
        for (uint64_t rest = ties->members->words[word]; rest != 0; rest &= rest - 1) {
            sapq_slot_prefetch(order, ties->rank[sapq_lesser(number + LOOK_AHEAD, count - 1)]);
            sapq_slot_set(order, ties->rank[number++], 64 * word + sapq_lowest_bit(rest));
        }
    }
}

sapq_status_t sapq_break_ties(sapq_census_t *census, sapq_anchor_order_t *order, uint32_t *exit_ranks) {
    sapq_account_t *scratch = census->scratch;
    ties_t ties = {
        .census = census, .order = order->positions, .tied = &order->tied, .members = &census->marks};
    if (census->run_count > 0 || sapq_next_bit(ties.tied, 0, true) < order->count) {
        mark_members(&ties);
        SAPQ_TRY(sapq_bitvector_index(ties.members, scratch, 0));
        ties.count = ties.members->ones;
        ties.rank = sapq_alloc(scratch, ties.count, sizeof *ties.rank);
        ties.link = sapq_alloc(scratch, ties.count, sizeof *ties.link);
        if (!ties.rank || !ties.link) return SAPQ_ERR_MEMORY;
        SAPQ_TRY(sapq_bitvector_init(&ties.open, scratch, ties.count));
        number_links(&ties);
        number_members(&ties);
        ties.words = sapq_alloc(scratch, 2 * ties.largest, sizeof *ties.words);
        if (!ties.words) return SAPQ_ERR_MEMORY;
        settle_small_groups(&ties);
        settle_by_doubling(&ties);
        restore_positions(&ties);
        for (uint64_t run = 0; run < census->run_count; run++) {
            const uint64_t exit = sapq_run_exit(census, census->runs[run].value);
            exit_ranks[run] = exit == SAPQ_NONE ? 0 : ties.rank[sapq_ones_before(ties.members, exit)];
        }
    }
    sapq_free(ties.rank);
    sapq_free(ties.link);
    sapq_free(ties.words);
    sapq_bitvector_free(&ties.open);
    sapq_bitvector_free(ties.tied);
    sapq_bitvector_free(ties.members);
    return SAPQ_OK;
}
