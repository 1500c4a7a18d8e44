/* After the first word, each round reads one more of every anchor that is still tied. The rounds end once
 * they part few anchors, so a long repeat costs one or two of them, and is left to the ways of breaking ties.
 */
#include "sort/anchors/bin_sort.h"

#include "core/batch.h"
#include "core/slot_sort.h"

enum { LOOK_AHEAD = 128 };

/* A round pays if it tells apart one pair of neighbours for this many reads. One that may not is tried on one
 * anchor in ANCHORS_A_WASTED_READ. */
enum { READS_A_PARTING = 8, ANCHORS_A_WASTED_READ = 16 };

typedef struct bin {
    const uint64_t *text;
    uint64_t text_bits, bits;
    sapq_slots_t positions;
    uint64_t *words, *spare, count;
    uint32_t number_bits;
    sapq_bitvector_t ties; /* the words that are not yet told apart from the next */
} bin_t;

/* Past the end of the text, this reads zeros. */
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
        const uint64_t end = sapq_lesser(first + SAPQ_WORDS_AT_ONCE, bin.count),
                       ahead = sapq_lesser(LOOK_AHEAD, bin.count - end);
#pragma GCC unroll 2
        for (uint64_t at = first; at < end; at++) {
            prefetch_word(&bin, at + ahead, depth);
            bin.words[at] = load_word(&bin, at, depth);
        }
    }
}

/* Returns how many words it loaded. */
static uint64_t load_tied(bin_t bin, uint64_t depth) {
    const uint64_t mask = sapq_low_mask(bin.number_bits);
    uint32_t *places = (uint32_t *)bin.spare;
    uint64_t count = 0;
    for (uint64_t first = 0, carry = 0; first < bin.count; first += 64) {
        const uint64_t ties = bin.ties.words[first / 64];
        for (uint64_t rest = ties | ties << 1 | carry; rest != 0; rest &= rest - 1)
            places[count++] = (uint32_t)first + sapq_lowest_bit(rest);
        carry = ties >> 63;
    }
    for (uint64_t at = 0; at < count; at++) {
        prefetch_word(&bin, bin.words[places[sapq_lesser(at + LOOK_AHEAD / 4, count - 1)]] & mask, depth);
        bin.words[places[at]] = load_word(&bin, bin.words[places[at]] & mask, depth);
    }
    return count;
}

static void find_all_ties(const bin_t *bin, uint32_t ignored) {
    for (uint64_t first = 0; first < bin->count; first += 64)
        bin->ties.words[first / 64] = sapq_find_ties(bin->words + first, bin->count - first, ignored);
}

/* The first word of the group that `at` is in. */
static inline uint64_t group_start(const uint64_t *ties, uint64_t at) {
    uint64_t word = at / 64, parted = ~ties[word] & sapq_low_mask(at % 64);
    while (parted == 0 && word > 0)
        parted = ~ties[--word];
    return 64 * word + sapq_bit_width(parted);
}

/* Sorts the tied groups that are out of order, and keeps the ties that their words bear out. Returns how many
 * it drops. */
static uint64_t sort_groups(const bin_t *bin) {
    uint64_t *ties = bin->ties.words, parted = 0;
    for (uint64_t first = 0, sorted = 0; first < bin->count; first += 64) {
        if (ties[first / 64] == 0 || sorted >= first + 64) continue;
        uint64_t descents = ties[first / 64] & sapq_find_descents(bin->words + first, bin->count - first);
        while ((descents &= ~sapq_low_mask((uint32_t)sapq_lesser(64, sapq_greater(sorted, first) - first))) !=
               0) {
            const uint64_t at = first + sapq_lowest_bit(descents), begin = group_start(ties, at);
            sorted = sapq_next_bit(&bin->ties, at, false) + 1;
            sapq_sort_distinct(bin->words + begin, bin->spare, sorted - begin, bin->number_bits);
        }
    }
    for (uint64_t first = 0; first < bin->count; first += 64) {
        if (ties[first / 64] == 0) continue;
        const uint64_t equal = sapq_find_ties(bin->words + first, bin->count - first, bin->number_bits);
        parted += sapq_popcount(ties[first / 64] & ~equal);
        ties[first / 64] &= equal;
    }
    return parted;
}

static void read_on(sapq_bin_sorter_t *sorter, const bin_t *bin, uint64_t depth) {
    const bool may_read = !(sorter->scan->shunned & SAPQ_BY_READING_ON);
    sorter->patience += (int64_t)(bin->count / ANCHORS_A_WASTED_READ);
    for (bool pays = sorter->patience > 0, has_paid = false;
         depth < sapq_tied_bits(sorter->scan) || (pays && may_read); depth += 64 - bin->number_bits) {
        const uint64_t read = load_tied(*bin, depth);
        if (read == 0) return;
        sorter->reread += read;
        has_paid |= pays = READS_A_PARTING * sort_groups(bin) >= read;
        if (!has_paid) sorter->patience -= (int64_t)read;
    }
}

/* Marks the ranks from `rank` on by up to 64 bits. A word at the end of a bin may be another share's too. */
static void mark_tied(const sapq_bin_sorter_t *sorter, uint64_t rank, uint64_t bits) {
    uint64_t *word = sorter->order->tied.words + rank / 64;
    const uint64_t early = bits << (rank % 64), late = bits >> 1 >> (63 - rank % 64);
    if (early != 0) sapq_shared_toggle(sorter->share, word, early);
    if (late != 0) sapq_shared_toggle(sorter->share, word + 1, late);
}

static inline uint64_t first_word(const sapq_text_t *text, uint64_t position) {
    return sapq_bits_window(text->words, position * text->bits);
}

/* By their first words, and then in text order. */
static bool begins_lower(const void *text, uint64_t left, uint64_t right) {
    const uint64_t first = first_word(text, left), second = first_word(text, right);
    return first < second || (first == second && left < right);
}

/* Unless the sample misled, such a bin has only one first word. */
static void sort_in_place(const sapq_bin_sorter_t *sorter, sapq_stretch_t ranks, uint32_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    const sapq_text_t *text = sorter->scan->text;
    if (depth < 64) sapq_sort_slots(positions, ranks.begin, ranks.end, begins_lower, text);
    for (uint64_t first = ranks.begin + 1; first < ranks.end; first += 64) {
        uint64_t tied = sapq_low_mask((uint32_t)sapq_lesser(64, ranks.end - first));
        for (uint64_t rank = first; depth < 64 && rank < sapq_lesser(first + 64, ranks.end); rank++)
            tied ^= (uint64_t)(first_word(text, sapq_slot(positions, rank - 1)) !=
                               first_word(text, sapq_slot(positions, rank)))
                    << (rank - first);
        mark_tied(sorter, first, tied);
    }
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
    const bin_t bin = {text->words,
                       text->length * text->bits,
                       text->bits,
                       sapq_slots_from(sorter->order->positions, ranks.begin),
                       sorter->words,
                       sorter->spare,
                       count,
                       sapq_bit_width(count - 1),
                       {.words = sorter->ties, .length = count}};
    if (bin.positions.wide) {
        load_all(bin, true, depth);
    } else {
        load_all(bin, false, depth);
    }
    find_all_ties(&bin, (uint32_t)sapq_greater(bin.number_bits, sapq_sort_roughly(bin.words, bin.spare, count,
                                                                                  bin.number_bits)));
    sort_groups(&bin);
    sorter->buffered += count;
    read_on(sorter, &bin, depth + 64 - bin.number_bits);
    for (uint64_t at = 0; at < count; at++)
        bin.words[at] = sapq_slot(bin.positions, bin.words[at] & sapq_low_mask(bin.number_bits));
    for (uint64_t at = 0; at < count; at++)
        sapq_slot_set(bin.positions, at, bin.words[at]);
    for (uint64_t first = 0; first < count; first += 64)
        mark_tied(sorter, ranks.begin + first + 1, bin.ties.words[first / 64]);
}
