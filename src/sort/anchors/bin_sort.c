/* After the first word, each round reads one more of every anchor that is still tied. The rounds end once
 * they part few anchors, so a long repeat costs one or two of them, and is left to the ways of breaking ties.
 */
#include "sort/anchors/bin_sort.h"

#include "bits/batch.h"
#include "bits/slot_sort.h"

enum { LOOK_AHEAD = 128 };

/* A round pays if it separates one pair of neighbours for this many reads. One that may not is tried on one
 * anchor in ANCHORS_A_WASTED_READ. */
enum { READS_A_SEPARATION = 8, ANCHORS_A_WASTED_READ = 16 };

typedef struct bin {
    const uint64_t *text;
    uint64_t text_bits, bits;
    sapq_slots_t positions;
    uint64_t *words, *spare, count;
    uint32_t number_bits;
    sapq_bitvector_t ties; /* the words that are not yet told apart from the next */
} bin_t;

/* The bits of an anchor's suffix from `depth` on, above its number. Past the end of the text they are 0. */
static inline uint64_t load_word(const bin_t *bin, uint64_t number, uint64_t depth) {
    const uint64_t start = sapq_lesser(sapq_slot(bin->positions, number) * bin->bits + depth, bin->text_bits);
    return (sapq_bits_window(bin->text, start) & ~sapq_low_mask(bin->number_bits % 64)) | number;
}

static inline void prefetch_word(const bin_t *bin, uint64_t number, uint64_t depth) {
    sapq_window_prefetch(bin->text, sapq_slot(bin->positions, number) * bin->bits + depth);
}

SAPQ_INLINE void load_all(bin_t bin, bool wide, uint64_t depth) {
    bin.positions.wide = wide;
    for (uint64_t at = 0; at < sapq_lesser(bin.count, LOOK_AHEAD); at++)
        prefetch_word(&bin, at, depth);

    for (uint64_t first = 0; first < bin.count; first += SAPQ_WORDS_AT_ONCE) {
        const uint64_t end = sapq_lesser(first + SAPQ_WORDS_AT_ONCE, bin.count);
        const uint64_t ahead = sapq_lesser(LOOK_AHEAD, bin.count - end);
#pragma GCC unroll 2
        for (uint64_t at = first; at < end; at++) {
            prefetch_word(&bin, at + ahead, depth);
            bin.words[at] = load_word(&bin, at, depth);
        }
    }
}

/* Lists the places of the words that are tied with either neighbour, and returns how many. */
static inline uint64_t list_tied(const bin_t *bin, uint32_t *places) {
    uint64_t count = 0;
    uint64_t carry = 0;
    for (uint64_t first = 0; first < bin->count; first += 64) {
        const uint64_t with_next = bin->ties.words[first / 64];
        const uint64_t with_last = with_next << 1 | carry;
        for (uint64_t rest = with_next | with_last; rest != 0; rest &= rest - 1)
            places[count++] = (uint32_t)first + sapq_lowest_bit(rest);
        carry = with_next >> 63;
    }
    return count;
}

/* Replaces each tied word by that at `depth`, and returns how many it loaded. */
static uint64_t load_tied(bin_t bin, uint64_t depth) {
    const uint64_t number_mask = sapq_low_mask(bin.number_bits);
    uint32_t *places = (uint32_t *)bin.spare;
    const uint64_t count = list_tied(&bin, places);

    for (uint64_t at = 0; at < count; at++) {
        const uint32_t ahead = places[sapq_lesser(at + LOOK_AHEAD / 4, count - 1)];
        prefetch_word(&bin, bin.words[ahead] & number_mask, depth);
        bin.words[places[at]] = load_word(&bin, bin.words[places[at]] & number_mask, depth);
    }
    return count;
}

static void find_all_ties(const bin_t *bin, uint32_t ignored) {
    for (uint64_t first = 0; first < bin->count; first += 64)
        bin->ties.words[first / 64] = sapq_find_ties(bin->words + first, bin->count - first, ignored);
}

/* The first word of the group that `at` is in. */
static inline uint64_t group_start(const uint64_t *ties, uint64_t at) {
    uint64_t word = at / 64;
    uint64_t untied = ~ties[word] & sapq_low_mask(at % 64);
    while (untied == 0 && word > 0)
        untied = ~ties[--word];
    return 64 * word + sapq_bit_width(untied);
}

/* Most tied groups are in order already, so only those with a descent are sorted. */
static inline void sort_descending_groups(const bin_t *bin) {
    const uint64_t *ties = bin->ties.words;
    uint64_t sorted = 0; /* the end of the last group that was */
    for (uint64_t first = 0; first < bin->count; first += 64) {
        if (ties[first / 64] == 0 || sorted >= first + 64) continue;

        uint64_t descents = ties[first / 64] & sapq_find_descents(bin->words + first, bin->count - first);
        for (;;) {
            const uint64_t done = sapq_lesser(64, sapq_greater(sorted, first) - first);
            descents &= ~sapq_low_mask((uint32_t)done);
            if (descents == 0) break;

            const uint64_t at = first + sapq_lowest_bit(descents);
            const uint64_t begin = group_start(ties, at);
            sorted = sapq_next_bit(&bin->ties, at, false) + 1;
            sapq_sort_distinct(bin->words + begin, bin->spare, sorted - begin, bin->number_bits);
        }
    }
}

/* Sorts the tied groups, and keeps the ties that their words bear out. Returns how many it drops. */
static uint64_t sort_groups(const bin_t *bin) {
    sort_descending_groups(bin);

    uint64_t *ties = bin->ties.words;
    uint64_t separated = 0;
    for (uint64_t first = 0; first < bin->count; first += 64) {
        if (ties[first / 64] == 0) continue;
        const uint64_t equal = sapq_find_ties(bin->words + first, bin->count - first, bin->number_bits);
        separated += sapq_popcount(ties[first / 64] & ~equal);
        ties[first / 64] &= equal;
    }
    return separated;
}

/* The rounds after the first word. Tied anchors must share sapq_tied_bits, so those up to there are owed. */
static void read_on(sapq_bin_sorter_t *sorter, const bin_t *bin, uint64_t depth) {
    const bool may_read = !(sorter->scan->shunned & SAPQ_BY_READING_ON);
    sorter->patience += (int64_t)(bin->count / ANCHORS_A_WASTED_READ);

    bool round_paid = sorter->patience > 0;
    bool any_round_paid = false;
    while (depth < sapq_tied_bits(sorter->scan) || (round_paid && may_read)) {
        const uint64_t words_read = load_tied(*bin, depth);
        if (words_read == 0) return;
        sorter->reread += words_read;

        const uint64_t separated = sort_groups(bin);
        round_paid = separated * READS_A_SEPARATION >= words_read;
        if (round_paid) any_round_paid = true;
        if (!any_round_paid) sorter->patience -= (int64_t)words_read;
        depth += 64 - bin->number_bits;
    }
}

/* Marks the ranks from `rank` on by up to 64 bits. A word at the end of a bin may be another share's too. */
static void mark_tied(const sapq_bin_sorter_t *sorter, uint64_t rank, uint64_t bits) {
    uint64_t *word = sorter->order->tied.words + rank / 64;
    const uint64_t early = bits << (rank % 64);
    const uint64_t late = bits >> 1 >> (63 - rank % 64);
    if (early != 0) sapq_shared_toggle(sorter->share, word, early);
    if (late != 0) sapq_shared_toggle(sorter->share, word + 1, late);
}

static inline uint64_t first_word(const sapq_text_t *text, uint64_t position) {
    return sapq_bits_window(text->words, position * text->bits);
}

/* By their first words, and then in text order. */
static bool begins_lower(const void *text, uint64_t left, uint64_t right) {
    const uint64_t first = first_word(text, left);
    const uint64_t second = first_word(text, right);
    return first < second || (first == second && left < right);
}

/* Unless the sample misled, such a bin has only one first word. */
static void sort_in_place(const sapq_bin_sorter_t *sorter, sapq_stretch_t ranks, uint32_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    const sapq_text_t *text = sorter->scan->text;
    const bool words_differ = depth < 64;
    if (words_differ) sapq_sort_slots(positions, ranks.begin, ranks.end, begins_lower, text);

    for (uint64_t first = ranks.begin + 1; first < ranks.end; first += 64) {
        const uint64_t end = sapq_lesser(first + 64, ranks.end);
        uint64_t tied = sapq_low_mask((uint32_t)(end - first));
        for (uint64_t rank = first; words_differ && rank < end; rank++) {
            const uint64_t before = first_word(text, sapq_slot(positions, rank - 1));
            const uint64_t word = first_word(text, sapq_slot(positions, rank));
            tied ^= (uint64_t)(before != word) << (rank - first);
        }
        mark_tied(sorter, first, tied);
    }
}

/* Puts the positions in the order of the words, which it spoils. */
static inline void store_positions(const bin_t *bin) {
    const uint64_t number_mask = sapq_low_mask(bin->number_bits);
    for (uint64_t at = 0; at < bin->count; at++)
        bin->words[at] = sapq_slot(bin->positions, bin->words[at] & number_mask);
    for (uint64_t at = 0; at < bin->count; at++)
        sapq_slot_set(bin->positions, at, bin->words[at]);
}

void sapq_sort_bin(sapq_bin_sorter_t *sorter, sapq_stretch_t ranks, uint32_t depth) {
    const sapq_text_t *text = sorter->scan->text;
    const uint64_t count = ranks.end - ranks.begin;
    if (count < 2) return;
    if (count > sorter->capacity) {
        sort_in_place(sorter, ranks, depth);
        sorter->in_place += count;
        return;
    }

    const bin_t bin = {
        .text = text->words,
        .text_bits = text->length * text->bits,
        .bits = text->bits,
        .positions = sapq_slots_from(sorter->order->positions, ranks.begin),
        .words = sorter->words,
        .spare = sorter->spare,
        .count = count,
        .number_bits = sapq_bit_width(count - 1),
        .ties = {.words = sorter->ties, .length = count},
    };
    if (bin.positions.wide) {
        load_all(bin, true, depth);
    } else {
        load_all(bin, false, depth);
    }

    /* The rough sort leaves some low bits unsorted, and the groups that tie without those are sorted next. */
    const uint32_t unsorted_bits = sapq_sort_roughly(bin.words, bin.spare, count, bin.number_bits);
    find_all_ties(&bin, (uint32_t)sapq_greater(bin.number_bits, unsorted_bits));
    sort_groups(&bin);
    sorter->buffered += count;
    read_on(sorter, &bin, depth + 64 - bin.number_bits);

    store_positions(&bin);
    for (uint64_t first = 0; first < count; first += 64)
        mark_tied(sorter, ranks.begin + first + 1, bin.ties.words[first / 64]);
}
