/* Orders small groups of tied anchors by comparing their text.
 *
 * Two copies of a repeat lie on a diagonal: their positions differ by a constant. One mismatch orders all the
 * pairs on it since the last, so the groups are taken in text order, and each diagonal remembers its next
 * mismatch. Most groups are the one before, moved along, and take its order without any comparison. */
#include <string.h>

#include "core/sort.h"
#include "core/stream.h"
#include "sort/anchors/anchor_sort.h"

/* A group is listed as a word: its first position's lowest bits, its size less one, and its first rank. */
enum { RANK_BITS = 32, SIZE_BITS = 6, PLACE_SHIFT = RANK_BITS + SIZE_BITS, LARGEST = 1 << SIZE_BITS };

/* The list is sorted a block of the text at a time. All in bits. */
enum { MOST_BLOCKS = 11, SMALLEST_BLOCK = 12, LARGEST_BLOCK = 64 - PLACE_SHIFT };

/* A share may read the text this many times, and this many bits more for each member. What it cannot afford
 * stays tied. */
enum { READINGS = 8, BITS_A_MEMBER = 1024 };

enum { DIAGONAL_BITS = 10, REMEMBERED_FROM_BITS = 256, LOOK_AHEAD = 8 };

typedef struct pass {
    const sapq_text_t *text;
    sapq_slots_t positions;
    sapq_bitvector_t tied, left; /* before the pass, and after */
    uint32_t block_bits;
    uint64_t blocks;
    uint32_t *cursors; /* by share and block: its groups, and later the place for the next of them */
    uint64_t *groups, count;
    uint64_t *spare, fullest;        /* for each share, room for the groups of the fullest block */
    uint64_t comparisons, read_bits; /* of all shares */
} pass_t;

static void keep_tied(const pass_t *pass, sapq_share_t share, uint64_t begin, uint64_t end) {
    for (uint64_t rank = begin + 1; rank < end; rank = (rank | 63) + 1)
        sapq_shared_toggle(share, pass->left.words + rank / 64,
                           sapq_low_mask((uint32_t)sapq_lesser(64, end - rank)) << (rank % 64));
}

/* Counts each small group in its block. Once there is a list, puts it where that count pointed. */
static sapq_status_t list_groups(void *user, sapq_share_t share) {
    const pass_t pass = *(const pass_t *)user;
    const sapq_stretch_t words = sapq_words_of(share, pass.tied.length);
    uint32_t *cursors = pass.cursors + share.number * pass.blocks;
    for (uint64_t word = words.begin; word < words.end; word++) {
        const uint64_t low = pass.tied.words[word], high = pass.tied.words[word + 1],
                       followed = low >> 1 | high << 63;
        for (uint64_t rest = followed & ~low; rest != 0; rest &= rest - 1) {
            const uint64_t at = sapq_lowest_bit(rest), begin = 64 * word + at,
                           parted = ~(low >> 1 >> at | high << (63 - at));
            if (parted == 0) {
                if (pass.groups) keep_tied(&pass, share, begin, sapq_next_bit(&pass.tied, begin + 1, false));
                continue;
            }
            const uint64_t position = sapq_slot(pass.positions, begin),
                           place = cursors[position >> pass.block_bits]++;
            if (!pass.groups) continue;
            pass.groups[place] =
                position << PLACE_SHIFT | (uint64_t)sapq_lowest_bit(parted) << RANK_BITS | begin;
            sapq_prefetch(pass.groups + place + 8);
        }
    }
    return SAPQ_OK;
}

/* The suffixes at `from` to `until` compare with those `distance` later as the last does. */
typedef struct diagonal {
    uint64_t distance, from, until;
    bool is_rising;
} diagonal_t;

typedef struct sweep {
    const sapq_text_t *text;
    uint64_t credit; /* in bits; 0 once it has run out */
    uint64_t comparisons, read_bits;
    /* The last group that was sorted, as it came and in order. That holds until it has moved by `slack`. */
    uint64_t size, slack, unsorted[LARGEST], sorted[LARGEST];
    diagonal_t diagonals[1 << DIAGONAL_BITS];
} sweep_t;

/* Whether the suffix at `early` is below that at `late`, a later position. */
static inline bool is_rising(sweep_t *sweep, uint64_t early, uint64_t late) {
    sweep->comparisons++;
    diagonal_t *known = &sweep->diagonals[sapq_scramble(late - early) >> (64 - DIAGONAL_BITS)];
    if (known->distance == late - early && early - known->from <= known->until - known->from) {
        sweep->slack = sapq_lesser(sweep->slack, known->until - early);
        return known->is_rising;
    }
    const sapq_span_t first = sapq_suffix_span(sweep->text, early),
                      second = sapq_suffix_span(sweep->text, late);
    const uint64_t common = sapq_common_bits(
        (sapq_span_t){first.words, first.begin, sapq_lesser(first.end, first.begin + sweep->credit)}, second);
    const bool rises = sapq_span_below_after(first, second, common);
    sweep->credit -= common;
    sweep->read_bits += common;
    if (common < REMEMBERED_FROM_BITS) {
        sweep->slack = 0;
        return rises;
    }
    *known = (diagonal_t){late - early, early, early + common / sweep->text->bits, rises};
    sweep->slack = sapq_lesser(sweep->slack, known->until - early);
    return rises;
}

/* By binary insertion. */
static void sort_group(sweep_t *sweep) {
    sweep->slack = UINT64_MAX;
    for (uint64_t next = 0; next < sweep->size; next++) {
        const uint64_t position = sweep->unsorted[next];
        uint64_t low = 0;
        for (uint64_t high = next; low < high;) {
            const uint64_t middle = (low + high) / 2, other = sweep->sorted[middle];
            if (is_rising(sweep, sapq_lesser(other, position), sapq_greater(other, position)) ==
                (other < position)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        for (uint64_t moving = position; low <= next; low++) {
            const uint64_t moved = sweep->sorted[low];
            sweep->sorted[low] = moving;
            moving = moved;
        }
    }
}

/* Returns false, and leaves the group as it is, if the credit does not last. */
static inline bool order_group(sweep_t *sweep, sapq_slots_t positions, uint64_t begin, uint64_t size) {
    if (sweep->credit == 0) return false;
    sweep->credit += BITS_A_MEMBER * size;
    uint64_t moved = sapq_slot(positions, begin) - sweep->unsorted[0];
    bool is_new = size != sweep->size || moved > sweep->slack;
    for (uint64_t at = 1; !is_new && at < size; at++)
        is_new = sapq_slot(positions, begin + at) != sweep->unsorted[at] + moved;
    if (is_new) {
        for (uint64_t at = 0; at < size; at++)
            sweep->unsorted[at] = sapq_slot(positions, begin + at);
        sweep->size = size;
        moved = 0;
        sort_group(sweep);
        if (sweep->credit == 0) return false;
    }
    for (uint64_t at = 0; at < size; at++)
        sapq_slot_set(positions, begin + at, sweep->sorted[at] + moved);
    return true;
}

static inline uint64_t size_of(uint64_t group) {
    return (group >> RANK_BITS) % LARGEST + 1;
}

static inline void prefetch_text(const pass_t *pass, uint64_t group) {
    for (uint64_t at = 0; at < size_of(group); at++) {
        const uint64_t *word =
            pass->text->words + sapq_slot(pass->positions, (uint32_t)group + at) * pass->text->bits / 64;
        sapq_prefetch(word);
        sapq_prefetch(word + 4);
    }
}

static void order_block(const pass_t *pass, sapq_share_t share, sweep_t *sweep, const uint64_t *groups,
                        uint64_t count) {
    const sapq_slots_t positions = pass->positions;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t far = groups[sapq_lesser(at + 3 * (uint64_t)LOOK_AHEAD, count - 1)],
                       near = sapq_lesser(at + LOOK_AHEAD, count - 1), begin = (uint32_t)groups[at];
        sapq_slot_prefetch(positions, (uint32_t)far);
        sapq_slot_prefetch(positions, (uint32_t)far + size_of(far) - 1);
        /* A group that goes on with the one before has its text at hand. */
        if (near > 0 && (size_of(groups[near]) != size_of(groups[near - 1]) ||
                         sapq_slot(positions, (uint32_t)groups[near] + UINT64_C(1)) -
                                 sapq_slot(positions, (uint32_t)groups[near - 1] + UINT64_C(1)) >
                             64))
            prefetch_text(pass, groups[near]);
        if (!order_group(sweep, positions, begin, size_of(groups[at])))
            keep_tied(pass, share, begin, begin + size_of(groups[at]));
    }
}

static sapq_status_t order_groups(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const uint32_t *ends = pass->cursors + (share.count - 1) * pass->blocks;
    const sapq_stretch_t own = sapq_stretch_of(share, pass->count, 1);
    sweep_t sweep = {pass->text, .credit = READINGS * pass->text->length * pass->text->bits};
    for (uint64_t block = 0, first = 0; block < pass->blocks; first = ends[block++]) {
        if (first < own.begin || first >= own.end) continue;
        sapq_sort_words(pass->groups + first, pass->spare + share.number * pass->fullest, ends[block] - first,
                        PLACE_SHIFT);
        order_block(pass, share, &sweep, pass->groups + first, ends[block] - first);
    }
    __atomic_fetch_add(&pass->comparisons, sweep.comparisons, __ATOMIC_RELAXED);
    __atomic_fetch_add(&pass->read_bits, sweep.read_bits, __ATOMIC_RELAXED);
    return SAPQ_OK;
}

sapq_status_t sapq_break_ties_along_diagonals(const sapq_scan_t *scan, sapq_anchor_order_t *order,
                                              uint64_t room) {
    const uint32_t block_bits = (uint32_t)sapq_lesser(
        LARGEST_BLOCK, sapq_greater(SMALLEST_BLOCK, sapq_bit_width(scan->text->length >> MOST_BLOCKS)));
    pass_t pass = {scan->text, order->positions, order->tied, .block_bits = block_bits,
                   .blocks = (scan->text->length >> block_bits) + 1};
    pass.cursors = sapq_alloc(scan->scratch, scan->threads * pass.blocks, sizeof *pass.cursors);
    if (!pass.cursors) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(scan->threads, list_groups, &pass));
    for (uint64_t at = 0; at < scan->threads * pass.blocks; at++)
        pass.count += pass.cursors[at];
    pass.fullest = sapq_place_shares(pass.cursors, scan->threads, pass.blocks);
    const uint64_t words = pass.count + scan->threads * pass.fullest;
    if (pass.count > 0 && 64 * words + order->count <= room) {
        SAPQ_TRY(sapq_allocated(pass.groups = sapq_alloc(scan->scratch, words, sizeof *pass.groups)));
        pass.spare = pass.groups + pass.count;
        SAPQ_TRY(sapq_bitvector_init(&pass.left, scan->scratch, order->count));
        SAPQ_TRY(sapq_share_out(scan->threads, list_groups, &pass));
        SAPQ_TRY(sapq_share_out(scan->threads, order_groups, &pass));
        sapq_task_count(scan->task, "groups", pass.count);
        sapq_task_count(scan->task, "comparisons", pass.comparisons);
        sapq_task_count(scan->task, "compared words", pass.read_bits / 64);
        sapq_bitvector_free(&order->tied);
        order->tied = pass.left;
        sapq_free(pass.groups);
    }
    sapq_free(pass.cursors);
    return SAPQ_OK;
}
