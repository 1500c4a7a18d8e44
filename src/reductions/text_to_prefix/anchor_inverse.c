/* From an anchor's position to its rank, without ever holding the permutation twice.
 *
 * An index for isa alone keeps the inverse in place of the positions. Any other keeps the positions, which
 * with the marks map a rank to the anchor's number in text order, and follows that permutation's cycle until
 * it comes round. One number in STRIDE has a shortcut back to the one before it on its cycle. */
#include "reductions/text_to_prefix/anchors.h"

enum { STRIDE = 4, WALKERS = 64 };

static inline uint64_t step(const sapq_anchors_t *anchors, uint64_t rank) {
    return sapq_ones_before(&anchors->marks, sapq_int(anchors->positions, rank));
}

/* Pseudo-random, so that no regularity of the text keeps a long cycle away from the shortcuts. */
static inline uint64_t holder_of(uint64_t shortcut) {
    return shortcut * STRIDE + (sapq_scramble(shortcut) >> 32) % STRIDE;
}

static inline bool has_shortcut(uint64_t number) {
    return holder_of(number / STRIDE) == number;
}

/* Walks from each holder to the next, many at a time so that their misses overlap. */
static void link_shortcuts(const sapq_anchors_t *anchors) {
    uint64_t from[WALKERS], at[WALKERS];
    uint32_t walking = 0;
    for (uint64_t next = 0; walking > 0 || holder_of(next) < anchors->count;) {
        for (; walking < WALKERS && holder_of(next) < anchors->count; next++, walking++)
            from[walking] = at[walking] = holder_of(next);
        for (uint32_t walker = 0; walker < walking; walker++)
            at[walker] = sapq_int(anchors->positions, at[walker]);
        for (uint32_t walker = 0; walker < walking; walker++) {
            at[walker] = sapq_ones_before(&anchors->marks, at[walker]);
            sapq_int_prefetch(anchors->positions, at[walker]);
            sapq_int_prefetch(anchors->shortcuts, at[walker] / STRIDE);
        }
        for (uint32_t walker = walking; walker-- > 0;) {
            if (!has_shortcut(at[walker])) continue;
            sapq_int_put(anchors->shortcuts, at[walker] / STRIDE, from[walker] / STRIDE);
            from[walker] = from[--walking];
            at[walker] = at[walking];
        }
    }
}

static void write_inverse(const sapq_anchors_t *anchors) {
    for (uint64_t done = 0; done < anchors->count; done += WALKERS) {
        const uint64_t size = sapq_lesser(WALKERS, anchors->count - done);
        uint64_t numbers[WALKERS];
        for (uint64_t at = 0; at < size; at++) {
            numbers[at] = step(anchors, done + at);
            sapq_int_prefetch(anchors->ranks, numbers[at]);
        }
        for (uint64_t at = 0; at < size; at++)
            sapq_int_put(anchors->ranks, numbers[at], done + at);
    }
}

sapq_status_t sapq_anchors_invert(sapq_anchors_t *anchors, sapq_account_t *account, uint64_t text_length,
                                  bool keep_positions) {
    SAPQ_TRY(sapq_bitvector_init(&anchors->marks, account, text_length));
    for (uint64_t rank = 0; rank < anchors->count; rank++)
        sapq_bit_set(&anchors->marks, sapq_int(anchors->positions, rank));
    SAPQ_TRY(sapq_bitvector_index(&anchors->marks, account, 0));
    if (keep_positions) {
        SAPQ_TRY(sapq_ints_init(&anchors->shortcuts, account, anchors->count / STRIDE + 1,
                                anchors->count / STRIDE));
        link_shortcuts(anchors);
        return SAPQ_OK;
    }
    SAPQ_TRY(sapq_ints_init(&anchors->ranks, account, anchors->count, anchors->count));
    write_inverse(anchors);
    sapq_free(anchors->positions.words);
    anchors->positions.words = NULL;
    return SAPQ_OK;
}

uint64_t sapq_anchor_rank(const sapq_anchors_t *anchors, uint64_t position) {
    const uint64_t number = sapq_ones_before(&anchors->marks, position);
    if (anchors->ranks.words) return sapq_int(anchors->ranks, number);
    bool jumped = false;
    for (uint64_t rank = number;;) {
        if (!jumped && has_shortcut(rank)) {
            rank = holder_of(sapq_int(anchors->shortcuts, rank / STRIDE));
            jumped = true;
        }
        const uint64_t found = sapq_int(anchors->positions, rank);
        if (found == position) return rank;
        rank = sapq_ones_before(&anchors->marks, found);
    }
}
