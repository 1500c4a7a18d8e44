/* The whole suffix array from the sorted anchors, in one pass over them (Kempa and Kociumaka, "String
 * Synchronizing Sets", section 6). Whoever takes its rows need never hold them all. The ranks are cut into
 * lanes. Each lane's rows come in order, but the lanes are mixed. */
#ifndef SAPQ_TEXT_TO_PREFIX_ROWS_H
#define SAPQ_TEXT_TO_PREFIX_ROWS_H

#include "sort/sampling/sampler.h"

typedef struct sapq_row {
    uint64_t rank, position;
    uint32_t code; /* before the position; for position 0, the text's last */
    uint32_t lane;
} sapq_row_t;

static inline sapq_row_t sapq_row_of_text(const sapq_text_t *text, uint64_t rank, uint64_t position,
                                          uint64_t lane) {
    return (sapq_row_t){rank, position, sapq_text_at(text, (position == 0 ? text->length : position) - 1),
                        (uint32_t)lane};
}

typedef void (*sapq_take_rows_t)(void *user, const sapq_row_t *rows, uint64_t count);

typedef struct sapq_row_source sapq_row_source_t;

/* Sorts the anchors that the spec of `build` picks. The build is for no query. *out borrows `text`, and
 * all of it is in the build's account. */
sapq_status_t sapq_rows_prepare(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                sapq_row_source_t **out);

uint64_t sapq_rows_lanes(const sapq_row_source_t *source);

uint64_t sapq_lane_of(const sapq_row_source_t *source, uint64_t position);

/* Gives every row once. It may be called again. */
void sapq_rows_give(const sapq_row_source_t *source, sapq_take_rows_t take, void *user);

/* Frees the build's account. Accepts NULL. */
void sapq_rows_free(sapq_row_source_t *source);

#endif
