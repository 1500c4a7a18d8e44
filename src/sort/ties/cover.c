/* Breaks ties in little memory, with a difference cover (Burkhardt and Karkkainen, 2003).
 *
 * The cover is O(sqrt v) residues modulo v, such that for any two positions some step below v takes both into
 * it. Once the suffixes at the cover's positions are ranked, any two compare by at most v symbols and two
 * ranks. The larger v, the fewer those positions and the slower a comparison, so v is the least that has
 * room. */
#include "bits/long_spans.h"
#include "bits/slot_sort.h"
#include "sort/induced/induced.h"
#include "sort/ties/ties.h"

/* A covered position takes its name, its slot in the induction, and at most three slots more there. */
enum { LEAST_MODULUS_BITS = 6, MOST_MODULUS_BITS = 12, MOST_RESIDUES = 82, SLOTS_A_POSITION = 5 };

typedef struct cover {
    const sapq_text_t *text;
    uint32_t modulus_bits, residue_count;
    uint32_t residues[MOST_RESIDUES];
    uint16_t *meetings; /* by difference: a residue that is still in the cover with that added */
    uint64_t *firsts;   /* by residue in the cover: the number of its first position. They count residue by
                           residue. */
    uint64_t count;     /* of positions, which go up to n and include it */
    sapq_slots_t ranks; /* by number */
} cover_t;

static inline uint64_t modulus_of(const cover_t *cover) {
    return UINT64_C(1) << cover->modulus_bits;
}

/* Colbourn and Ling (2000): with these steps the differences reach 12 r^2 + 18 r + 6. */
static void choose_residues(cover_t *cover) {
    uint32_t r = 0;
    while (12 * r * r + 18 * r + 6 < modulus_of(cover) / 2)
        r++;
    const struct {
        uint32_t length, times;
    } steps[] = {{1, r}, {r + 1, 1}, {2 * r + 1, r}, {4 * r + 3, 2 * r + 1}, {2 * r + 2, r + 1}, {1, r}};

    uint32_t residue = 0;
    cover->residue_count = 1;
    for (size_t kind = 0; kind < sizeof steps / sizeof *steps; kind++) {
        for (uint32_t taken = 0; taken < steps[kind].times; taken++) {
            residue += steps[kind].length;
            cover->residues[cover->residue_count++] = residue;
        }
    }
}

static void choose_modulus(cover_t *cover, uint64_t room) {
    const uint64_t length = cover->text->length;
    const uint64_t bits_a_position = SLOTS_A_POSITION * sapq_slot_bits_for(length) + 2;
    for (cover->modulus_bits = LEAST_MODULUS_BITS;; cover->modulus_bits++) {
        choose_residues(cover);
        const uint64_t positions = (length >> cover->modulus_bits) * cover->residue_count;
        if (cover->modulus_bits == MOST_MODULUS_BITS || positions * bits_a_position <= room) return;
    }
}

static sapq_status_t make_cover(cover_t *cover, sapq_account_t *scratch, uint64_t room) {
    choose_modulus(cover, room);
    const uint64_t modulus = modulus_of(cover);
    cover->meetings = sapq_alloc(scratch, modulus, sizeof *cover->meetings);
    cover->firsts = sapq_alloc(scratch, modulus, sizeof *cover->firsts);
    if (!cover->meetings || !cover->firsts) return SAPQ_ERR_MEMORY;

    for (uint32_t at = 0; at < cover->residue_count; at++) {
        const uint32_t residue = cover->residues[at];
        for (uint32_t other = 0; other < cover->residue_count; other++) {
            const uint64_t difference = (cover->residues[other] - residue) & (modulus - 1);
            cover->meetings[difference] = (uint16_t)residue;
        }
        cover->firsts[residue] = cover->count;
        cover->count += (cover->text->length + modulus - residue) >> cover->modulus_bits;
    }
    return SAPQ_OK;
}

static inline uint64_t number_of(const cover_t *cover, uint64_t position) {
    return cover->firsts[position & sapq_low_mask(cover->modulus_bits)] + (position >> cover->modulus_bits);
}

/* The sign of the comparison of the first `length` symbols at two positions, or as many as there are. */
static inline int compare_symbols(const sapq_text_t *text, uint64_t left, uint64_t right, uint64_t length) {
    const uint64_t bits = length * text->bits;
    sapq_span_t first = sapq_suffix_span(text, left);
    sapq_span_t second = sapq_suffix_span(text, right);
    first.end = sapq_lesser(first.end, first.begin + bits);
    second.end = sapq_lesser(second.end, second.begin + bits);

    const uint64_t common = sapq_long_common_bits(first, second);
    if (common == bits) return 0;
    return sapq_span_below_after(first, second, common) ? -1 : 1;
}

static bool begins_lower(const void *context, uint64_t left, uint64_t right) {
    const cover_t *cover = context;
    return compare_symbols(cover->text, left, right, modulus_of(cover)) < 0;
}

/* Names each position by its first v symbols, in `ranks`. Returns how many names there are. */
static uint64_t name_positions(const cover_t *cover, sapq_slots_t sorted) {
    for (uint32_t at = 0; at < cover->residue_count; at++) {
        for (uint64_t position = cover->residues[at]; position <= cover->text->length;
             position += modulus_of(cover))
            sapq_slot_set(sorted, number_of(cover, position), position);
    }
    sapq_sort_slots(sorted, 0, cover->count, begins_lower, cover);

    uint64_t names = 0;
    for (uint64_t rank = 0; rank < cover->count; rank++) {
        const uint64_t position = sapq_slot(sorted, rank);
        names += rank == 0 || begins_lower(cover, sapq_slot(sorted, rank - 1), position);
        sapq_slot_set(cover->ranks, number_of(cover, position), names - 1);
    }
    return names;
}

/* Read residue by residue, the names spell a string whose suffixes sort as the positions' do: the last of a
 * residue has fewer than v symbols, so its name is its own. */
static sapq_status_t rank_cover(cover_t *cover, sapq_account_t *scratch) {
    sapq_slots_t sorted;
    SAPQ_TRY(sapq_slots_init(&sorted, scratch, cover->count, cover->text->length + 1));
    SAPQ_TRY(sapq_slots_init(&cover->ranks, scratch, cover->count, cover->text->length + 1));

    const uint64_t names = name_positions(cover, sorted);
    const sapq_unpacked_t string = {.symbols = cover->ranks.items,
                                    .length = cover->count,
                                    .width = (uint32_t)sapq_slot_bytes(sorted),
                                    .sigma = names};
    SAPQ_TRY(sapq_induce_array(NULL, scratch, string, sorted));
    for (uint64_t rank = 0; rank < cover->count; rank++)
        sapq_slot_set(cover->ranks, sapq_slot(sorted, rank), rank);
    return SAPQ_OK;
}

static bool is_lower(const void *context, uint64_t left, uint64_t right) {
    const cover_t *cover = context;
    const uint64_t mask = sapq_low_mask(cover->modulus_bits);
    const uint64_t step =
        (cover->meetings[(right - left) & mask] - left) & mask; /* takes both into the cover */

    const int sign = compare_symbols(cover->text, left, right, step);
    if (sign != 0) return sign < 0;
    const uint64_t left_rank = sapq_slot(cover->ranks, number_of(cover, left + step));
    const uint64_t right_rank = sapq_slot(cover->ranks, number_of(cover, right + step));
    return left_rank < right_rank;
}

sapq_status_t sapq_break_ties_by_cover(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                       uint64_t room) {
    sapq_account_t *account = sapq_account_child(scan->scratch, "cover");
    cover_t cover = {.text = scan->text};
    SAPQ_TRY(make_cover(&cover, account, room));
    SAPQ_TRY(rank_cover(&cover, account));

    for (sapq_stretch_t group = {0}; sapq_next_tied(&order->tied, &group);)
        sapq_sort_slots(order->positions, group.begin, group.end, is_lower, &cover);

    sapq_account_destroy(account);
    sapq_task_count(scan->task, "by cover", 1);
    sapq_task_count(scan->task, "positions", scan->text->length);
    return SAPQ_OK;
}
