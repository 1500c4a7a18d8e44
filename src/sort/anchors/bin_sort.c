#include "sort/anchors/bin_sort.h"

#include "core/batch.h"
#include "sort/anchors/bins.h"

enum { LOOK_AHEAD = 64, CACHED_ANCHORS = 32, FEW = SAPQ_SORTED_IN_PLACE };

/* A bin within this many times its even size is likely to go on with nearly random bits, which suit a radix
 * sort. */
enum { UNEVEN = 8 };

/* The limits on reading on in a group that has stopped shrinking. The first is in bits. */
enum { FARTHEST_READ = 1024, LEFT_TO_DIAGONALS = 8, ANCHORS_A_WASTED_READ = 4 };

typedef sapq_bin_sorter_t sorter_t;

/* Past the end of the text, this reads zeros. */
static inline uint64_t load_word(const sorter_t *sorter, uint64_t position, uint64_t depth) {
    const uint64_t window =
        sapq_bits_window(sorter->text, sapq_lesser(position * sorter->bits + depth, sorter->text_bits));
    return (window & ~sorter->position_mask) | position;
}

/* Only the words at a bin's two ends may be another share's too. */
static inline void mark_tied(const sorter_t *sorter, const uint64_t *word) {
    const uint64_t rank = sorter->first + (uint64_t)(word - sorter->words);
    if (rank / 64 == sorter->first / 64 || rank / 64 == sorter->end / 64) {
        sapq_shared_flip(sorter->share, sorter->order->tied.words, rank);
    } else {
        sapq_bit_set(&sorter->order->tied, rank);
    }
}

/* Suffixes that enter a run together part where the shorter run ends: first those broken by a smaller symbol,
 * by rising length, then the others by falling length. */
static sapq_status_t split_by_run(const sorter_t *sorter, uint64_t *words, uint64_t count, uint32_t period) {
    const sapq_scan_t *scan = sorter->scan;
    sapq_pair_t few[FEW];
    sapq_pair_t *pairs = count <= FEW ? few : sapq_alloc(scan->scratch, count, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t position = words[at] & sorter->position_mask, end = sapq_run_end(scan, position + 1);
        const uint64_t place =
            sapq_run_rises(scan->text, end, period) ? 2 * SAPQ_MAX_LENGTH - (end - position) : end - position;
        pairs[at] = (sapq_pair_t){
            place << 17 | (end < scan->text->length ? sapq_text_at(scan->text, end) + 1 : 0), position};
    }
    SAPQ_TRY(sapq_sort_pairs(scan->scratch, pairs, count));
    for (uint64_t at = 0; at < count; at++) {
        words[at] = pairs[at].value;
        if (at > 0 && pairs[at].key == pairs[at - 1].key) mark_tied(sorter, words + at);
    }
    if (pairs != few) sapq_free(pairs);
    return SAPQ_OK;
}

/* The period of the window after an anchor, or 0 if that is not periodic. */
static uint32_t period_after(const sapq_scan_t *scan, uint64_t anchor) {
    const uint32_t period =
        sapq_window_period(scan->sampler, sapq_window_at(scan->sampler, scan->text->words, anchor + 1));
    return period != 0 && sapq_offset_at(scan, anchor + 1) == SAPQ_PERIODIC ? period : 0;
}

static sapq_status_t leave_tied(sorter_t *sorter, uint64_t *words, uint64_t count) {
    sorter->left_tied += count;
    const uint32_t period =
        sorter->scan->run_count == 0 ? 0 : period_after(sorter->scan, words[0] & sorter->position_mask);
    if (period != 0) {
        if (count > FEW) pthread_mutex_lock(sorter->lock);
        const sapq_status_t status = split_by_run(sorter, words, count, period);
        if (count > FEW) pthread_mutex_unlock(sorter->lock);
        return status;
    }
    for (uint64_t at = 1; at < count; at++)
        mark_tied(sorter, words + at);
    return SAPQ_OK;
}

/* Suffixes that end within `depth` tie only through padding. Moves them to the front, shortest first. */
static uint64_t pull_ended(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    uint64_t ended = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t word = words[at];
        if ((word & sorter->position_mask) * sorter->bits + depth < sorter->text_bits) continue;
        words[at] = words[ended];
        uint64_t place = ended++;
        for (; place > 0 && words[place - 1] < word; place--)
            words[place] = words[place - 1];
        words[place] = word;
    }
    return ended;
}

static inline void prefetch_text(const sorter_t *sorter, uint64_t word, uint64_t depth) {
    sapq_window_prefetch(sorter->text, (word & sorter->position_mask) * sorter->bits + depth);
}

typedef struct reloaded {
    bool varies, nears_end; /* whether the words differ, and whether a suffix ends in or before them */
} reloaded_t;

/* Loads a tied group's words at `depth`. The copy of the sorter stays in registers. */
static inline reloaded_t reload(const sorter_t *shared, uint64_t *words, uint64_t count, uint64_t depth) {
    const sorter_t sorter = *shared;
    const uint64_t first = load_word(&sorter, words[0] & sorter.position_mask, depth);
    uint64_t varying = 0, last = 0;
    for (uint64_t at = 0; at < count; at++) {
        if (at + LOOK_AHEAD < count) prefetch_text(&sorter, words[at + LOOK_AHEAD], depth);
        last = sapq_greater(last, words[at] & sorter.position_mask);
        words[at] = load_word(&sorter, words[at] & sorter.position_mask, depth);
        varying |= words[at] ^ first;
    }
    return (reloaded_t){varying > sorter.position_mask, last * sorter.bits + depth + 64 >= sorter.text_bits};
}

/* Starts loading, at `depth`, the text of those among 64 words from `first` that tie. */
static void prefetch_ties(const sorter_t *sorter, const uint64_t *first, uint64_t left, uint64_t depth) {
    const uint64_t ties = sapq_find_ties(first, left, sorter->position_bits);
    for (uint64_t rest = ties | ties << 1; rest != 0; rest &= rest - 1)
        prefetch_text(sorter, first[sapq_lowest_bit(rest)], depth);
}

/* Takes words that were loaded at `depth`, and sorted. It reads on in a tied group while that keeps
 * shrinking, which bounds the work on a long repeat by the logarithm of its copies and not by its length. A
 * group that stalls gets a few more reads, unless too many of those have been wasted. */
static sapq_status_t refine(sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    const uint64_t step = 64 - sorter->position_bits, enough = sapq_enough_bits(sorter->scan);
    depth += step;
    uint64_t fetched = 0;
    for (sapq_groups_t group = {words, count, .ignored = sorter->position_bits}; sapq_next_group(&group);) {
        uint64_t begin = group.begin;
        for (fetched = sapq_greater(fetched, begin);
             count > CACHED_ANCHORS && fetched < sapq_lesser(count, begin + 2 * (uint64_t)LOOK_AHEAD);
             fetched += 64)
            prefetch_ties(sorter, words + fetched, count - fetched, depth);
        const reloaded_t found = reload(sorter, words + begin, group.end - begin, depth);
        sorter->work->reread += group.end - begin;
        if (found.nears_end) begin += pull_ended(sorter, words + begin, group.end - begin, depth);
        const uint64_t size = group.end - begin, left_tied = sorter->left_tied;
        if (size < 2) continue;
        const bool is_level = !found.varies && !found.nears_end,
                   stalls = is_level ? depth + step >= enough : 4 * size > 3 * count && depth >= enough;
        if (stalls && (sorter->patience <= 0 || depth >= FARTHEST_READ || size <= LEFT_TO_DIAGONALS)) {
            SAPQ_TRY(leave_tied(sorter, words + begin, size));
            continue;
        }
        if (found.varies) sapq_sort_distinct(words + begin, sorter->spare, size, sorter->position_bits);
        SAPQ_TRY(refine(sorter, words + begin, size, depth));
        if (stalls) sorter->patience -= (int64_t)(sorter->left_tied - left_tied);
    }
    return SAPQ_OK;
}

/* As load_word for each. The text of later anchors loads meanwhile, those of the next bins included. */
SAPQ_INLINE void load_bin(const sorter_t *shared, bool wide, uint64_t count, uint64_t depth) {
    const sorter_t sorter = *shared;
    const sapq_slots_t positions = {sorter.order->positions.items, wide};
    const uint64_t end = sorter.first + count, owned = sapq_greater(sorter.stretch.end, end);
    for (uint64_t first = sorter.first; first < end; first += LOOK_AHEAD) {
        const uint64_t size = sapq_lesser(LOOK_AHEAD, end - first),
                       loaded = sapq_lesser(first + LOOK_AHEAD + size, owned);
        uint64_t *words = sorter.words + (first - sorter.first);
#pragma GCC unroll 4
        for (uint64_t rank = first + LOOK_AHEAD; rank < loaded; rank++)
            sapq_window_prefetch(sorter.text, sapq_slot(positions, rank) * sorter.bits + depth);
        for (uint64_t at = 0; at < size; at++) {
            const int64_t start = (int64_t)(sapq_slot(positions, first + at) * sorter.bits + depth);
            words[at] = (uint64_t)(start < (int64_t)sorter.text_bits ? start : (int64_t)sorter.text_bits);
        }
        sapq_read_windows(sorter.text, words, size, words);
        for (uint64_t at = 0; at < size; at++)
            words[at] = (words[at] & ~sorter.position_mask) | sapq_slot(positions, first + at);
    }
}

/* The bin is in text order. Reversed, it begins with the suffixes that end within `depth`, as it should. */
static void leave_bin_tied(const sorter_t *sorter, uint64_t end, uint64_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    uint64_t rank = sorter->first;
    for (uint64_t left = rank, right = end - 1; left < right; left++, right--) {
        const uint64_t position = sapq_slot(positions, left);
        sapq_slot_set(positions, left, sapq_slot(positions, right));
        sapq_slot_set(positions, right, position);
    }
    while (rank < end && sapq_slot(positions, rank) * sorter->bits + depth >= sorter->text_bits)
        rank++;
    if (rank + 1 < end && period_after(sorter->scan, sapq_slot(positions, rank)) != 0)
        __atomic_store_n(&sorter->order->has_unequal_runs, true, __ATOMIC_RELAXED);
    while (++rank < end)
        sapq_shared_flip(sorter->share, sorter->order->tied.words, rank);
}

sapq_status_t sapq_sort_bin(sapq_bin_sorter_t *sorter, uint32_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    const uint64_t begin = sorter->first, size = sorter->end - begin, mask = sorter->position_mask;
    uint64_t *words = sorter->words;
    if (size > sorter->most) {
        leave_bin_tied(sorter, begin + size, depth);
    } else if (size > 1) {
        if (positions.wide) {
            load_bin(sorter, true, size, depth);
        } else {
            load_bin(sorter, false, size, depth);
        }
        if (size <= UNEVEN * sorter->even_size) {
            sapq_sort_words(words, sorter->spare, size, sorter->position_bits);
            sorter->work->by_radix += size;
        } else {
            sapq_sort_distinct(words, sorter->spare, size, sorter->position_bits);
            sorter->work->by_quicksort += size;
        }
        sorter->patience += (int64_t)(size / ANCHORS_A_WASTED_READ);
        SAPQ_TRY(refine(sorter, words, size, depth));
        for (uint64_t at = 0; at < size; at++)
            sapq_slot_set(positions, begin + at, words[at] & mask);
    }
    return SAPQ_OK;
}
