/* The Z algorithm (Gusfield, 1997), on the candidates alone. They are taken in text order. One that starts
 * within the last match has there what the pattern has at that distance, so the pattern's match with itself
 * tells how far it goes. Only the text past that match is read. */
#include "index/anchored/overlaps.h"

#include <stdlib.h>

#include "bits/long_spans.h"
#include "bits/radix_sort.h"

/* A shorter overlap is read again, which costs less than the pattern's matches with itself. */
enum { SHORTEST_OVERLAP = 1024 };

/* The stretch that equals the pattern's start and reaches furthest. */
typedef struct match {
    uint64_t begin, end;
} match_t;

typedef struct matcher {
    const sapq_finder_t *finder;
    uint64_t *shared; /* by distance: the symbols that the pattern shares with itself from there */
    uint64_t known;   /* distances */
    match_t own;      /* in the pattern */
} matcher_t;

/* The symbols that `string` shares with the pattern from `start`. `shared` must be known for its distance
 * from `last`, if it lies within that. */
static uint64_t extend(const matcher_t *matcher, sapq_string_t string, uint64_t start, match_t *last) {
    const uint32_t bits = matcher->finder->text->bits;
    const uint64_t overlap = last->end - sapq_lesser(last->end, start);
    if (overlap > 0 && matcher->shared[start - last->begin] < overlap)
        return matcher->shared[start - last->begin];

    const uint64_t more = sapq_long_common_bits(sapq_string_span(&string, start + overlap, bits),
                                                sapq_string_span(matcher->finder->pattern, overlap, bits));
    *last = (match_t){start, start + overlap + more / bits};
    return last->end - start;
}

static sapq_status_t match_with_itself(matcher_t *matcher, uint64_t distance) {
    const sapq_string_t pattern = *matcher->finder->pattern;
    if (!matcher->shared) matcher->shared = calloc(pattern.length, sizeof *matcher->shared);
    if (!matcher->shared) return SAPQ_ERR_MEMORY;

    for (; matcher->known <= distance; matcher->known++)
        matcher->shared[matcher->known] = extend(matcher, pattern, matcher->known, &matcher->own);
    return SAPQ_OK;
}

static sapq_status_t try_in_order(sapq_finder_t *finder, matcher_t *matcher, const uint64_t *starts,
                                  uint64_t count) {
    const sapq_string_t text = {finder->text->words, finder->text->length};
    match_t last = {0, 0};
    for (const uint64_t *start = starts; start < starts + count; start++) {
        if (*start + SHORTEST_OVERLAP > last.end) {
            last.end = 0;
        } else {
            SAPQ_TRY(match_with_itself(matcher, *start - last.begin));
        }

        const uint64_t read_until = sapq_greater(last.end, *start);
        const uint64_t shared = extend(matcher, text, *start, &last);
        sapq_tally_read(finder, last.end - read_until);
        if (shared == finder->pattern->length) SAPQ_TRY(sapq_take(finder, *start));
    }
    return SAPQ_OK;
}

sapq_status_t sapq_try_overlapping(sapq_finder_t *finder, uint64_t *starts, uint64_t count) {
    sapq_sort_words(starts, starts + count, count, 0);
    matcher_t matcher = {.finder = finder, .known = 1};
    const sapq_status_t status = try_in_order(finder, &matcher, starts, count);
    free(matcher.shared);
    return status;
}
