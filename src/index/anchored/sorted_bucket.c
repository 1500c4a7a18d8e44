#include "index/anchored/sorted_bucket.h"

#include <stdlib.h>

#include "base/shares.h"
#include "index/anchored/overlaps.h"

/* So few are compared whole. A round of a search loads FAN anchors' text at once. */
enum { FEW = 6, FAN = 8 };

/* From this length a pattern's candidates may overlap so far that comparing each would take quadratic time.
 */
enum { LONG_PATTERN = 4096 };

typedef struct search {
    sapq_ints_t slots;
    uint64_t first, size; /* the bucket's first slot, and its anchors */
    uint64_t offset;
    uint64_t reach[2]; /* the bits of the pattern that are compared, to the right and to the left */
    sapq_finder_t *finder;
} search_t;

static inline uint64_t right_rank(const search_t *search, uint64_t left_rank) {
    return sapq_int(search->slots, search->first + search->size + left_rank);
}

static inline uint64_t position_of(const search_t *search, bool left, uint64_t rank) {
    return sapq_int(search->slots, search->first + (left ? right_rank(search, rank) : rank));
}

/* The sign of the text's context less the pattern's, or 0 if it begins with that. */
SAPQ_INLINE int32_t compare(const search_t *search, bool left, uint64_t position) {
    const sapq_text_t *text = search->finder->text;
    const uint64_t *words = search->finder->pattern->words, bit = position * text->bits,
                   own = search->offset * text->bits, reach = search->reach[left];
    const uint64_t room = left ? bit : text->length * text->bits - bit,
                   common =
                       left ? sapq_common_bits_before(text->words, bit, words, own, sapq_lesser(room, reach))
                            : sapq_common_bits(sapq_suffix_span(text, position),
                                               (sapq_span_t){words, own, own + reach});
    sapq_tally_add(search->finder->comparisons, 1);
    if (common == reach) return 0;
    return common == room || sapq_bits_read(words, left ? own - 1 - common : own + common, 1) ? -1 : 1;
}

/* The ranks of the matches are within `outer`, and take in `inner`. While none is known, that is `outer`
 * reversed. */
typedef struct bounds {
    sapq_stretch_t outer, inner;
} bounds_t;

SAPQ_INLINE void close_gap(const search_t *search, bool left, bounds_t *bounds, const uint64_t *from,
                           const uint64_t *to) {
    const sapq_text_t *text = search->finder->text;
    while (*from < *to && bounds->outer.end - bounds->outer.begin > FEW) {
        const uint64_t stride = (*to - *from) / FAN + 1, base = *from + stride - 1;
        uint64_t positions[FAN], count = 0;
        for (uint64_t rank = base; rank < *to; rank += stride) {
            positions[count] = position_of(search, left, rank);
            sapq_prefetch(text->words + positions[count++] * text->bits / 64);
        }
        for (uint64_t low = 0, high = count; low < high;) {
            const uint64_t middle = (low + high) / 2, rank = base + middle * stride;
            const int32_t order = compare(search, left, positions[middle]);
            if (order < 0) bounds->outer.begin = rank + 1;
            if (order > 0) bounds->outer.end = rank;
            if (order <= 0) bounds->inner.end = sapq_greater(bounds->inner.end, rank + 1);
            if (order >= 0) bounds->inner.begin = sapq_lesser(bounds->inner.begin, rank);
            low = rank < *from ? middle + 1 : low;
            high = rank < *from ? high : middle;
        }
    }
}

/* The ranks of the anchors that match on one side: exactly those, unless they are few. */
SAPQ_INLINE sapq_stretch_t narrow_side(const search_t *search, bool left) {
    bounds_t bounds = {{0, search->size}, {search->size, 0}};
    close_gap(search, left, &bounds, &bounds.outer.begin, &bounds.inner.begin);
    close_gap(search, left, &bounds, &bounds.inner.end, &bounds.outer.end);
    return bounds.outer;
}

static sapq_stretch_t narrow(const search_t *search, bool left) {
    return left ? narrow_side(search, true) : narrow_side(search, false);
}

static uint64_t size_of(sapq_stretch_t ranks) {
    return ranks.end - ranks.begin;
}

static sapq_status_t try_each(const search_t *search, bool left, sapq_stretch_t ranks) {
    sapq_finder_t *finder = search->finder;
    for (uint64_t rank = ranks.begin; rank < ranks.end + FEW; rank++) {
        if (rank < ranks.end)
            sapq_prefetch_candidate(finder->text, finder->pattern->length,
                                    position_of(search, left, rank) - search->offset);
        if (rank >= ranks.begin + FEW)
            SAPQ_TRY(sapq_try_candidate(finder, position_of(search, left, rank - FEW) - search->offset));
    }
    return SAPQ_OK;
}

/* Of the anchors with those ranks to the left, the ones whose ranks to the right are in `right`. */
static uint64_t scan_count(const search_t *search, sapq_stretch_t left, sapq_stretch_t right) {
    uint64_t count = 0;
    for (uint64_t rank = left.begin; rank < left.end; rank++)
        count += right_rank(search, rank) - right.begin < size_of(right);
    return count;
}

static uint64_t count_both(const search_t *search, const sapq_grid_t *grid, sapq_stretch_t left,
                           sapq_stretch_t right) {
    if (size_of(right) == search->size) return size_of(left);
    if (search->size - size_of(left) < sapq_lesser(size_of(left), SAPQ_MOST_SCANNED))
        return size_of(right) - scan_count(search, (sapq_stretch_t){0, left.begin}, right) -
               scan_count(search, (sapq_stretch_t){left.end, search->size}, right);
    if (size_of(left) <= SAPQ_MOST_SCANNED) return scan_count(search, left, right);
    const uint64_t place = right_rank(search, search->size);
    return sapq_grid_below(grid, place + left.begin, place + left.end, right.end) -
           sapq_grid_below(grid, place + left.begin, place + left.end, right.begin);
}

/* Takes the anchors that have those ranks on both sides. They are only candidates, unless that `is_exact`. */
static sapq_status_t try_both(const search_t *search, sapq_stretch_t left, sapq_stretch_t right,
                              bool is_exact) {
    /* A comparison with the text costs about as much as so many ranks. */
    enum { RANKS_A_COMPARISON = 16 };
    if (size_of(right) * RANKS_A_COMPARISON < size_of(left)) return try_each(search, false, right);

    for (uint64_t at = left.begin; at < left.end; at++) {
        const uint64_t rank = right_rank(search, at);
        if (rank - right.begin >= size_of(right)) continue;
        const uint64_t start = position_of(search, false, rank) - search->offset;
        SAPQ_TRY((is_exact ? sapq_take : sapq_try_candidate)(search->finder, start));
    }
    return SAPQ_OK;
}

static sapq_status_t try_together(const search_t *search, sapq_stretch_t left, sapq_stretch_t right) {
    sapq_finder_t *finder = search->finder;
    uint64_t *starts = malloc(2 * sapq_lesser(size_of(left), size_of(right)) * sizeof *starts);
    if (!starts) return SAPQ_ERR_MEMORY;

    finder->deferred = starts;
    try_both(search, left, right, false);
    const sapq_status_t status = sapq_try_overlapping(finder, starts, (uint64_t)(finder->deferred - starts));
    free(starts);
    return status;
}

sapq_status_t sapq_search_sorted(const sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding,
                                 uint64_t begin, uint64_t end, uint64_t offset, sapq_finder_t *finder) {
    const uint64_t depth = sapq_sorted_depth(seeding), rest = finder->pattern->length - offset;
    const search_t search = {
        buckets->slots,
        begin,
        (end - begin) / 2,
        offset,
        {sapq_lesser(rest, depth) * seeding->bits, sapq_lesser(offset, depth) * seeding->bits},
        finder};
    sapq_stretch_t ranks[2];
    for (uint32_t step = 0; step < 2; step++) {
        const bool left = (offset > rest) != step;
        ranks[left] = narrow(&search, left);
        if (size_of(ranks[left]) <= FEW) return try_each(&search, left, ranks[left]);
    }
    const bool is_exact = rest <= depth && offset <= depth;
    if (is_exact && !finder->visit) {
        finder->count += count_both(&search, &buckets->grid, ranks[true], ranks[false]);
        return SAPQ_OK;
    }
    if (!is_exact && finder->pattern->length >= LONG_PATTERN)
        return try_together(&search, ranks[true], ranks[false]);
    return try_both(&search, ranks[true], ranks[false], is_exact);
}
