/* Radix-sorts each bin of anchors in a buffer. */
#include "reductions/text_to_prefix/stages/anchor_sort.h"

#include <inttypes.h>
#include <pthread.h>

#include "core/batch.h"
#include "reductions/text_to_prefix/stages/bins.h"

enum { LOOK_AHEAD = 64, CACHED_ANCHORS = 256, FEW = SAPQ_SORTED_IN_PLACE };

/* The bits that an anchor may take while its bin is sorted: two words, and two pairs in split_by_run. */
enum { BUFFERED_BITS = 384 };

/* A bin is sorted as words: some bits of the suffix, and below them the anchor's position. */
typedef struct sorter {
    const sapq_scan_t *scan;
    sapq_anchor_order_t *order;
    const uint64_t *text;
    uint64_t text_bits, position_mask;
    uint32_t bits, position_bits;
    uint64_t *words, *spare;
    uint64_t first, end; /* the ranks of the bin, whose first is that of words[0] */
    const sapq_bins_t *bins;
    uint64_t most; /* anchors that a buffer holds */
    sapq_share_t share;
    sapq_stretch_t stretch; /* the ranks at which its bins begin */
    pthread_mutex_t *lock;  /* for taking memory */
} sorter_t;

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

static sapq_status_t leave_tied(const sorter_t *sorter, uint64_t *words, uint64_t count) {
    const uint32_t period = period_after(sorter->scan, words[0] & sorter->position_mask);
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

typedef struct reloaded {
    bool varies, nears_end; /* whether the words differ, and whether a suffix ends in or before them */
} reloaded_t;

/* Loads a tied group's words at `depth`. */
static inline reloaded_t reload(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    uint64_t varying = 0, last = 0;
    for (uint64_t at = 0; at < count; at++) {
        last = sapq_greater(last, words[at] & sorter->position_mask);
        words[at] = load_word(sorter, words[at] & sorter->position_mask, depth);
        varying |= words[at] ^ words[0];
    }
    return (reloaded_t){varying > sorter->position_mask,
                        last * sorter->bits + depth + 64 >= sorter->text_bits};
}

/* Starts loading, at `depth`, the text of those among 64 words from `first` that tie. */
static void prefetch_ties(const sorter_t *sorter, const uint64_t *first, uint64_t left, uint64_t depth) {
    const uint64_t ties = sapq_find_ties(first, left, sorter->position_bits);
    for (uint64_t rest = ties | ties << 1; rest != 0; rest &= rest - 1) {
        const uint64_t *word =
            sorter->text +
            ((first[sapq_lowest_bit(rest)] & sorter->position_mask) * sorter->bits + depth) / 64;
        sapq_prefetch(word);
        sapq_prefetch(word + 2);
    }
}

/* Sorts words that were loaded at `depth`. It reads on in a tied group only while that keeps shrinking, which
 * bounds the work on a long repeat by the logarithm of its copies and not by its length. */
static sapq_status_t refine(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    const uint64_t step = 64 - sorter->position_bits, enough = sapq_enough_bits(sorter->scan);
    sapq_sort_words(words, sorter->spare, count, sorter->position_bits);
    depth += step;
    uint64_t fetched = 0;
    for (sapq_groups_t group = {words, count, .ignored = sorter->position_bits}; sapq_next_group(&group);) {
        uint64_t begin = group.begin;
        for (fetched = sapq_greater(fetched, group.end);
             count > CACHED_ANCHORS && fetched < sapq_lesser(count, group.end + LOOK_AHEAD); fetched += 64)
            prefetch_ties(sorter, words + fetched, count - fetched, depth);
        const reloaded_t found = reload(sorter, words + begin, group.end - begin, depth);
        if (!found.varies && !found.nears_end && depth + step >= enough) {
            SAPQ_TRY(leave_tied(sorter, words + begin, group.end - begin));
            continue;
        }
        if (found.nears_end) begin += pull_ended(sorter, words + begin, group.end - begin, depth);
        const uint64_t size = group.end - begin;
        if (size < 2) continue;
        SAPQ_TRY(4 * size > 3 * count && depth >= enough ? leave_tied(sorter, words + begin, size)
                                                         : refine(sorter, words + begin, size, depth));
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
            sapq_prefetch((const uint8_t *)sorter.text + sapq_slot(positions, rank) * sorter.bits / 8 +
                          depth / 8);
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

static sapq_status_t sort_bin(const sorter_t *sorter, uint64_t size, uint32_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    const uint64_t begin = sorter->first, mask = sorter->position_mask, *words = sorter->words;
    if (size > sorter->most) {
        leave_bin_tied(sorter, begin + size, depth);
    } else if (size > 1) {
        if (positions.wide) {
            load_bin(sorter, true, size, depth);
        } else {
            load_bin(sorter, false, size, depth);
        }
        SAPQ_TRY(refine(sorter, sorter->words, size, depth));
        for (uint64_t at = 0; at < size; at++)
            sapq_slot_set(positions, begin + at, words[at] & mask);
    }
    return SAPQ_OK;
}

/* Goes through `count` bins in the order of their ranks. Without a buffer, it only raises *largest to the
 * size of any that is to be sorted. */
static sapq_status_t visit_bins(sorter_t *sorter, uint64_t first, uint64_t count, uint32_t depth,
                                uint64_t *largest) {
    const uint32_t *parts = sorter->bins->parts, *ends = sapq_bin_ends(sorter->bins, sorter->scan);
    for (uint64_t bin = first; bin < first + count; sorter->first = ends[bin++]) {
        const uint64_t size = (sorter->end = ends[bin]) - sorter->first;
        if (parts[bin] != 0) {
            SAPQ_TRY(visit_bins(sorter, parts[bin], 1 << SAPQ_SPLIT_BITS, depth + SAPQ_SPLIT_BITS, largest));
        } else if (!sorter->words) {
            *largest = sapq_greater(*largest, size <= sorter->most ? size : 0);
        } else if (sorter->stretch.begin <= sorter->first && sorter->first < sorter->stretch.end) {
            SAPQ_TRY(sort_bin(sorter, size, depth));
        }
    }
    return SAPQ_OK;
}

static sapq_status_t visit_all_bins(sorter_t sorter, uint64_t *largest) {
    return visit_bins(&sorter, 0, UINT64_C(1) << sorter.bins->first_bits, sorter.bins->first_bits, largest);
}

static sapq_status_t sort_share(void *user, sapq_share_t share) {
    sorter_t sorter = *(const sorter_t *)user;
    sorter.share = share;
    sorter.stretch = sapq_stretch_of(share, sorter.order->count, 1);
    sorter.words += 2 * sorter.most * share.number;
    sorter.spare = sorter.words + sorter.most;
    return visit_all_bins(sorter, &(uint64_t){0});
}

sapq_status_t sapq_sort_anchors(sapq_build_t *build, const sapq_scan_t *scan, uint64_t budget,
                                sapq_account_t *account, sapq_anchor_order_t *order) {
    const sapq_text_t *text = scan->text;
    *order = (sapq_anchor_order_t){.count = scan->anchor_count};
    if (order->count > SAPQ_MAX_STRINGS) {
        return SAPQ_FAIL(build->error, SAPQ_ERR_LIMIT,
                         "%" PRIu64 " anchors are too many, the most being %" PRIu64 ": raise tau",
                         order->count, SAPQ_MAX_STRINGS);
    }
    /* The four spare slots become the padding of the packed array. */
    SAPQ_TRY(sapq_slots_init(&order->positions, account, order->count + 4, text->length));
    SAPQ_TRY(sapq_bitvector_init(&order->tied, scan->scratch, order->count));
    sapq_bins_t bins;
    SAPQ_TRY(sapq_bins_fill(&bins, scan, order->positions));

    sapq_build_phase(build, "sort anchors");
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    sorter_t sorter = {.scan = scan,
                       .order = order,
                       .text = text->words,
                       .text_bits = text->length * text->bits,
                       .position_mask = sapq_low_mask(sapq_bit_width(text->length)),
                       .bits = text->bits,
                       .position_bits = sapq_bit_width(text->length),
                       .bins = &bins,
                       .lock = &lock};
    /* A bin that could not be split is better sorted than left tied, if there is room. */
    sorter.most = sapq_greater(bins.most, sapq_room_left(build, budget) / BUFFERED_BITS / scan->threads);
    uint64_t largest = 1;
    SAPQ_TRY(visit_all_bins(sorter, &largest));
    sorter.most = largest;
    sorter.words = sapq_alloc(scan->scratch, 2 * largest * scan->threads, sizeof *sorter.words);
    SAPQ_TRY(sorter.words ? sapq_share_out(scan->threads, sort_share, &sorter) : SAPQ_ERR_MEMORY);
    sapq_free(sorter.words);
    sapq_free(bins.parts);
    sapq_free(bins.cursors);
    return SAPQ_OK;
}
