/* Takes the occurrences of one pattern, to count them or to pass them on. */
#ifndef SAPQ_INDEX_ANCHORED_FINDER_H
#define SAPQ_INDEX_ANCHORED_FINDER_H

#include "bits/stream.h"

typedef struct sapq_finder {
    const sapq_text_t *text;
    const sapq_tally_t *comparisons; /* with the text */
    const sapq_string_t *pattern;    /* no longer than the text */
    sapq_visit_t visit;              /* NULL to count */
    void *user;
    uint64_t count;
    uint64_t *deferred; /* if it is not NULL, candidates are only listed there */
} sapq_finder_t;

static inline sapq_status_t sapq_take(sapq_finder_t *finder, uint64_t start) {
    finder->count++;
    return !finder->visit || finder->visit(finder->user, start) ? SAPQ_OK : SAPQ_STOPPED;
}

/* A long match counts as a further comparison for each 4096 bits of it. */
static inline void sapq_tally_read(const sapq_finder_t *finder, uint64_t symbols) {
    sapq_tally_add(finder->comparisons, symbols * finder->text->bits / 4096);
}

/* Here and below `start` may lie outside the text, on either side. */
static inline void sapq_prefetch_candidate(const sapq_text_t *text, uint64_t length, uint64_t start) {
    if (start > text->length - length) return;
    sapq_prefetch(text->words + start * text->bits / 64);
    sapq_prefetch(text->words + (start * text->bits + sapq_lesser(length * text->bits, 448)) / 64 + 1);
}

static inline sapq_status_t sapq_try_candidate(sapq_finder_t *finder, uint64_t start) {
    const sapq_text_t *text = finder->text;
    sapq_tally_add(finder->comparisons, 1);
    if (start > text->length - finder->pattern->length) return SAPQ_OK;
    if (finder->deferred) {
        *finder->deferred++ = start;
        return SAPQ_OK;
    }

    const sapq_span_t pattern = sapq_string_span(finder->pattern, 0, text->bits);
    if (!sapq_span_begins_with(sapq_suffix_span(text, start), pattern)) return SAPQ_OK;
    sapq_tally_read(finder, finder->pattern->length);
    return sapq_take(finder, start);
}

#endif
