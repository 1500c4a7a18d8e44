/* Hands the groups of tied anchors to the threads' group sorters, from the text's end to its start.
 *
 * The groups lie in the order of their suffixes, so they are first listed by their first positions: a
 * counting sort deals them into blocks of the text, and the thread that claims a block sorts its list. Where
 * the list has no room for all, it takes some blocks at a time. */
#include "sort/ties/group_sort.h"
#include "sort/ties/ties.h"

/* A group is listed as a word: the lowest bits of its first position, counted from the text's end; its size
 * less one, or LONG if that is more; and its first rank. */
enum { RANK_BITS = 32, SIZE_BITS = 8, PLACE_SHIFT = RANK_BITS + SIZE_BITS, LONG = (1 << SIZE_BITS) - 1 };

/* Both in bits. */
enum { MOST_BLOCKS = 11, SMALLEST_BLOCK = 8 };

enum { GROUPS_AHEAD = 12, SLOTS_A_LINE = 16, SMALL_GROUP = 4, FARTHEST_MOVE = 64 };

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
    sapq_group_sorter_t *sorters;
    uint64_t largest[SAPQ_MAX_THREADS]; /* the size of each share's largest group */
} pass_t;

static inline uint64_t listed_rank(uint64_t group) {
    return (uint32_t)group;
}

static inline uint64_t listed_size(uint64_t group) {
    return (group >> RANK_BITS & LONG) + 1;
}

/* Counts each group in its block. Once there is a list, puts it where that count pointed. A group that was
 * sorted can only have moved to a block that is done. */
static sapq_status_t list_groups(void *user, sapq_share_t share) {
    const pass_t pass = *(const pass_t *)user;
    const sapq_stretch_t words = sapq_words_of(share, pass.tied.length);
    uint32_t *cursors = pass.cursors + share.number * pass.block_count;
    uint64_t largest = 0;

    for (uint64_t word = words.begin; word < words.end; word++) {
        const uint64_t tied = pass.tied.words[word];
        const uint64_t tied_later = pass.tied.words[word + 1];
        /* A group begins at a rank that is not tied to the one before, while the next is tied to it. */
        const uint64_t beginnings = (tied >> 1 | tied_later << 63) & ~tied;

        for (uint64_t rest = beginnings; rest != 0; rest &= rest - 1) {
            const uint64_t bit = sapq_lowest_bit(rest);
            const uint64_t begin = 64 * word + bit;
            const uint64_t untied = ~(tied >> 1 >> bit | tied_later << (63 - bit)); /* among the next 64 */
            const uint64_t others = untied != 0 ? sapq_lowest_bit(untied)
                                                : sapq_next_bit(&pass.tied, begin + 1, false) - begin - 1;

            const uint64_t from_end = pass.text->length - sapq_slot(pass.positions, begin);
            const uint64_t block = from_end >> pass.block_bits;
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

static inline void prefetch_positions(sapq_slots_t positions, uint64_t group) {
    for (uint64_t member = 0; member < listed_size(group); member += SLOTS_A_LINE)
        sapq_slot_prefetch(positions, listed_rank(group) + member);
    sapq_slot_prefetch(positions, listed_rank(group) + listed_size(group) - 1);
}

/* A small group that does not go on from the one before has nothing else to hide its misses. */
static inline void prefetch_text(const pass_t *pass, sapq_slots_t positions, uint64_t before,
                                 uint64_t group) {
    if (listed_size(group) > SMALL_GROUP) return;
    const uint64_t moved =
        sapq_slot(positions, listed_rank(before) + 1) - sapq_slot(positions, listed_rank(group) + 1);
    if (moved <= FARTHEST_MOVE) return;

    for (uint64_t member = 1; member < listed_size(group); member++) {
        const uint64_t position = sapq_slot(positions, listed_rank(group) + member);
        const uint64_t *word = pass->text->words + position * pass->text->bits / 64;
        sapq_prefetch(word);
        sapq_prefetch(word + 8);
    }
}

static void leave_tied(const pass_t *pass, sapq_share_t share, uint64_t begin, uint64_t end) {
    for (uint64_t rank = begin + 1; rank < end; rank = (rank | 63) + 1) {
        const uint64_t ranks = sapq_low_mask((uint32_t)sapq_lesser(64, end - rank));
        sapq_shared_toggle(share, pass->left.words + rank / 64, ranks << (rank % 64));
    }
}

static void sort_block(const pass_t *pass, sapq_share_t share, const uint64_t *groups, uint64_t count) {
    const sapq_slots_t positions = pass->positions;
    for (uint64_t at = 0; at < count; at++) {
        /* The positions must have come before they can say where the text is. */
        const uint64_t far = sapq_lesser(at + 2 * (uint64_t)GROUPS_AHEAD, count - 1);
        const uint64_t near = sapq_lesser(at + GROUPS_AHEAD, count - 1);
        prefetch_positions(positions, groups[far]);
        if (near > 0) prefetch_text(pass, positions, groups[near - 1], groups[near]);

        const uint64_t begin = listed_rank(groups[at]);
        const uint64_t size = listed_size(groups[at]);
        const uint64_t end = size <= LONG ? begin + size : sapq_next_bit(&pass->tied, begin + 1, false);
        if (!sapq_sort_group(pass->sorters + share.number, sapq_slots_from(positions, begin), end - begin))
            leave_tied(pass, share, begin, end);
    }
}

static sapq_status_t sort_blocks(void *user, sapq_share_t share) {
    pass_t *pass = user;
    /* The last share's cursors have come to the ends of the blocks. */
    const uint32_t *ends = pass->cursors + (share.count - 1) * pass->block_count;
    uint64_t *spare = pass->spare + share.number * pass->fullest;

    for (;;) {
        const uint64_t block = sapq_claim(&pass->claimed);
        if (block >= pass->blocks.end) return SAPQ_OK;

        const uint64_t first = block == 0 ? 0 : ends[block - 1];
        const uint64_t count = ends[block] - first;
        uint64_t *groups = pass->groups + (first - pass->listed.begin);
        sapq_sort_words(groups, spare, count, PLACE_SHIFT);
        sort_block(pass, share, groups, count);
    }
}

/* Moves on to as many blocks as the list has room for. There are `count` groups in all. */
static void take_next_blocks(pass_t *pass, uint64_t count, uint64_t capacity) {
    pass->blocks.begin = pass->blocks.end;
    pass->listed.begin = pass->listed.end;
    pass->claimed = pass->blocks.begin;

    while (pass->blocks.end < pass->block_count) {
        const uint64_t next = pass->blocks.end + 1;
        const uint64_t end = next < pass->block_count ? pass->cursors[next] : count;
        if (end - pass->listed.begin > capacity) return;
        pass->blocks.end = next;
        pass->listed.end = end;
    }
}

static sapq_status_t sort_all_blocks(pass_t *pass, const sapq_scan_t *scan, uint64_t count,
                                     uint64_t capacity) {
    pass->blocks.end = 0;
    while (pass->listed.end < count) {
        take_next_blocks(pass, count, capacity);
        SAPQ_TRY(sapq_share_out(scan->threads, list_groups, pass));
        SAPQ_TRY(sapq_share_out(scan->threads, sort_blocks, pass));
        sapq_task_count(scan->task, "by diagonals", 1);
    }

    sapq_task_count(scan->task, "groups", count);
    for (uint32_t share = 0; share < scan->threads; share++) {
        const sapq_group_sorter_t *sorter = &pass->sorters[share];
        sapq_task_count(scan->task, "inherited anchors", sorter->inherited);
        sapq_task_count(scan->task, "comparisons", sorter->comparisons);
        sapq_task_count(scan->task, "compared words", sorter->read_words);
    }
    return SAPQ_OK;
}

static sapq_status_t make_sorters(pass_t *pass, sapq_account_t *scratch, const sapq_scan_t *scan,
                                  uint64_t room) {
    uint64_t largest = 0;
    for (uint32_t share = 0; share < scan->threads; share++)
        largest = sapq_greater(largest, pass->largest[share]);

    const uint64_t affordable = room / SAPQ_MEMBER_BITS / sapq_greater(scan->threads, 1) + 1;
    const uint64_t capacity = sapq_lesser(sapq_lesser(largest, SAPQ_MOST_MEMBERS), affordable);
    for (uint32_t share = 0; share < scan->threads; share++)
        SAPQ_TRY(sapq_group_sorter_init(&pass->sorters[share], scratch, scan, capacity));
    return SAPQ_OK;
}

sapq_status_t sapq_break_ties_along_diagonals(const sapq_scan_t *scan, sapq_anchor_order_t *order,
                                              uint64_t room) {
    const uint64_t length = scan->text->length;
    const uint32_t block_bits =
        (uint32_t)sapq_greater(SMALLEST_BLOCK, sapq_bit_width((length - 1) >> MOST_BLOCKS));
    const uint64_t blocks = (length >> block_bits) + 1;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "diagonals");
    pass_t pass = {
        .text = scan->text,
        .positions = order->positions,
        .tied = order->tied,
        .block_bits = block_bits,
        .block_count = blocks,
        .blocks = {0, blocks},
        .cursors = sapq_alloc(scratch, scan->threads * blocks, sizeof(uint32_t)),
        .sorters = sapq_alloc(scratch, scan->threads, sizeof(sapq_group_sorter_t)),
    };
    if (!pass.cursors || !pass.sorters) return SAPQ_ERR_MEMORY;

    SAPQ_TRY(sapq_share_out(scan->threads, list_groups, &pass));
    uint64_t count = 0;
    for (uint64_t at = 0; at < scan->threads * blocks; at++)
        count += pass.cursors[at];
    pass.fullest = sapq_place_shares(pass.cursors, scan->threads, blocks);

    /* Of the room beside `left`, a quarter goes to the sorters and half to the list. */
    SAPQ_TRY(sapq_bitvector_init(&pass.left, scan->scratch, order->count));
    room = sapq_greater(room - sapq_lesser(room, order->count), 2 * length);
    SAPQ_TRY(make_sorters(&pass, scratch, scan, room / 4));
    const uint64_t capacity = sapq_lesser(count, sapq_greater(pass.fullest, room / 2 / 64));
    pass.groups = sapq_alloc(scratch, capacity + scan->threads * pass.fullest, sizeof *pass.groups);
    if (!pass.groups) return SAPQ_ERR_MEMORY;
    pass.spare = pass.groups + capacity;

    SAPQ_TRY(sort_all_blocks(&pass, scan, count, capacity));
    sapq_bitvector_free(&order->tied);
    order->tied = pass.left;
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
