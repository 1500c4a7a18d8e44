/* Lists the groups of tied anchors by their first positions, and has each thread sweep its share of the text.
 * Where the list has no room for all, it takes a part of the text at a time. */
#include "sort/ties/sweep.h"
#include "sort/ties/ties.h"

/* A group is listed as a word: the lowest bits of its first position, counted from the text's end; its size
 * less one, or LONG if that is more; and its first rank. */
enum { RANK_BITS = 32, SIZE_BITS = 8, PLACE_SHIFT = RANK_BITS + SIZE_BITS, LONG = (1 << SIZE_BITS) - 1 };

/* The list is sorted a block of the text at a time. Both in bits. */
enum { MOST_BLOCKS = 11, SMALLEST_BLOCK = 8 };

enum { GROUPS_AHEAD = 12, SLOTS_A_LINE = 16 };

typedef struct pass {
    const sapq_text_t *text;
    sapq_slots_t positions;
    sapq_bitvector_t tied, left; /* before the pass, and after */
    uint32_t block_bits;
    uint64_t block_count;
    uint32_t *cursors;        /* by share and block: its groups, and later the place for the next of them */
    sapq_stretch_t blocks;    /* that are listed now */
    uint64_t *groups;         /* NULL while they are counted */
    sapq_stretch_t listed;    /* the places of those blocks' groups */
    uint64_t claimed;         /* blocks */
    uint64_t *spare, fullest; /* for each share, room for the groups of the fullest block */
    sapq_sweep_t *sweeps;
    uint64_t largest[SAPQ_MAX_THREADS];
} pass_t;

/* Counts each group in its block. Once there is a list, puts it where that count pointed. A group that was
 * swept can only have moved to a block that is done. */
static sapq_status_t list_groups(void *user, sapq_share_t share) {
    const pass_t pass = *(const pass_t *)user;
    const sapq_stretch_t words = sapq_words_of(share, pass.tied.length);
    uint32_t *cursors = pass.cursors + share.number * pass.block_count;
    uint64_t largest = 0;
    for (uint64_t word = words.begin; word < words.end; word++) {
        const uint64_t low = pass.tied.words[word], high = pass.tied.words[word + 1];
        for (uint64_t rest = (low >> 1 | high << 63) & ~low; rest != 0; rest &= rest - 1) {
            const uint64_t at = sapq_lowest_bit(rest), begin = 64 * word + at,
                           parted = ~(low >> 1 >> at | high << (63 - at)),
                           others = parted != 0 ? sapq_lowest_bit(parted)
                                                : sapq_next_bit(&pass.tied, begin + 1, false) - begin - 1,
                           from_end = pass.text->length - sapq_slot(pass.positions, begin),
                           block = from_end >> pass.block_bits;
            if (block - pass.blocks.begin >= pass.blocks.end - pass.blocks.begin) continue;
            const uint64_t place = cursors[block]++ - pass.listed.begin;
            largest = sapq_greater(largest, others + 1);
            if (!pass.groups) continue;
            pass.groups[place] = from_end << PLACE_SHIFT | sapq_lesser(others, LONG) << RANK_BITS | begin;
            sapq_prefetch(pass.groups + place + 8);
        }
    }
    ((pass_t *)user)->largest[share.number] = largest;
    return SAPQ_OK;
}

static inline uint64_t listed_size(uint64_t group) {
    return (group >> RANK_BITS & LONG) + 1;
}

static void sweep_block(const pass_t *pass, sapq_share_t share, const uint64_t *groups, uint64_t count) {
    const sapq_slots_t positions = pass->positions;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t far = groups[sapq_lesser(at + 2 * (uint64_t)GROUPS_AHEAD, count - 1)],
                       begin = (uint32_t)groups[at], near = sapq_lesser(at + GROUPS_AHEAD, count - 1);
        for (uint64_t member = 0; member < listed_size(far); member += SLOTS_A_LINE)
            sapq_slot_prefetch(positions, (uint32_t)far + member);
        sapq_slot_prefetch(positions, (uint32_t)far + listed_size(far) - 1);
        /* A small group that does not go on from the one before has nothing else to hide its misses. */
        if (near > 0 && listed_size(groups[near]) <= 4 &&
            sapq_slot(positions, (uint32_t)groups[near - 1] + UINT64_C(1)) -
                    sapq_slot(positions, (uint32_t)groups[near] + UINT64_C(1)) >
                64) {
            for (uint64_t member = 1; member < listed_size(groups[near]); member++) {
                const uint64_t *word =
                    pass->text->words +
                    sapq_slot(positions, (uint32_t)groups[near] + member) * pass->text->bits / 64;
                sapq_prefetch(word);
                sapq_prefetch(word + 8);
            }
        }
        const uint64_t end = listed_size(groups[at]) <= LONG ? begin + listed_size(groups[at])
                                                             : sapq_next_bit(&pass->tied, begin + 1, false);
        if (sapq_sweep_group(pass->sweeps + share.number, sapq_slots_from(positions, begin), end - begin))
            continue;
        for (uint64_t rank = begin + 1; rank < end; rank = (rank | 63) + 1)
            sapq_shared_toggle(share, pass->left.words + rank / 64,
                               sapq_low_mask((uint32_t)sapq_lesser(64, end - rank)) << (rank % 64));
    }
}

static sapq_status_t sweep_blocks(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const uint32_t *ends = pass->cursors + (share.count - 1) * pass->block_count;
    for (uint64_t block = 0;
         (block = __atomic_fetch_add(&pass->claimed, 1, __ATOMIC_RELAXED)) < pass->blocks.end;) {
        const uint64_t first = block == 0 ? 0 : ends[block - 1];
        uint64_t *groups = pass->groups + (first - pass->listed.begin);
        sapq_sort_words(groups, pass->spare + share.number * pass->fullest, ends[block] - first, PLACE_SHIFT);
        sweep_block(pass, share, groups, ends[block] - first);
    }
    return SAPQ_OK;
}

static sapq_status_t sweep_parts(pass_t *pass, const sapq_scan_t *scan, uint64_t count, uint64_t capacity) {
    for (pass->blocks.end = 0; pass->listed.end < count;) {
        pass->claimed = pass->blocks.begin = pass->blocks.end;
        for (pass->listed.begin = pass->listed.end; pass->blocks.end < pass->block_count;
             pass->blocks.end++) {
            const uint64_t end =
                pass->blocks.end + 1 < pass->block_count ? pass->cursors[pass->blocks.end + 1] : count;
            if (end - pass->listed.begin > capacity) break;
            pass->listed.end = end;
        }
        SAPQ_TRY(sapq_share_out(scan->threads, list_groups, pass));
        SAPQ_TRY(sapq_share_out(scan->threads, sweep_blocks, pass));
        sapq_task_count(scan->task, "by diagonals", 1);
    }
    sapq_task_count(scan->task, "groups", count);
    for (const sapq_sweep_t *sweep = pass->sweeps; sweep < pass->sweeps + scan->threads; sweep++) {
        sapq_task_count(scan->task, "inherited anchors", sweep->inherited);
        sapq_task_count(scan->task, "comparisons", sweep->comparisons);
        sapq_task_count(scan->task, "compared words", sweep->read_words);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_break_ties_along_diagonals(const sapq_scan_t *scan, sapq_anchor_order_t *order,
                                              uint64_t room) {
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "diagonals");
    const uint32_t block_bits =
        (uint32_t)sapq_greater(SMALLEST_BLOCK, sapq_bit_width((scan->text->length - 1) >> MOST_BLOCKS));
    const uint64_t blocks = (scan->text->length >> block_bits) + 1;
    pass_t pass = {scan->text,
                   order->positions,
                   order->tied,
                   .block_bits = block_bits,
                   .block_count = blocks,
                   .blocks = {0, blocks},
                   .cursors = sapq_alloc(scratch, scan->threads * blocks, sizeof(uint32_t)),
                   .sweeps = sapq_alloc(scratch, scan->threads, sizeof(sapq_sweep_t))};
    if (!pass.cursors || !pass.sweeps) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(scan->threads, list_groups, &pass));
    uint64_t count = 0, largest = 0;
    for (uint64_t at = 0; at < scan->threads * blocks; at++)
        count += pass.cursors[at];
    for (uint32_t share = 0; share < scan->threads; share++)
        largest = sapq_greater(largest, pass.largest[share]);
    pass.fullest = sapq_place_shares(pass.cursors, scan->threads, blocks);
    SAPQ_TRY(sapq_bitvector_init(&pass.left, scan->scratch, order->count));
    /* Half of the room goes to the list, and a quarter to the sweeps. */
    room = sapq_greater(room - sapq_lesser(room, order->count), 2 * scan->text->length);
    const uint64_t capacity = sapq_lesser(count, sapq_greater(pass.fullest, room / 2 / 64));
    for (sapq_sweep_t *sweep = pass.sweeps; sweep < pass.sweeps + scan->threads; sweep++)
        SAPQ_TRY(sapq_sweep_init(sweep, scratch, scan,
                                 sapq_lesser(sapq_lesser(largest, SAPQ_MOST_SWEPT),
                                             room / 4 / SAPQ_SWEPT_BITS / scan->threads + 1)));
    SAPQ_TRY(sapq_allocated(
        pass.groups = sapq_alloc(scratch, capacity + scan->threads * pass.fullest, sizeof *pass.groups)));
    pass.spare = pass.groups + capacity;
    SAPQ_TRY(sweep_parts(&pass, scan, count, capacity));
    sapq_bitvector_free(&order->tied);
    order->tied = pass.left;
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
