/* For a source of rows: keeps count of what each lane has had. */
#ifndef SAPQ_SORT_ROWS_GIVER_H
#define SAPQ_SORT_ROWS_GIVER_H

#include "sort/rows/source.h"

typedef struct sapq_giver {
    const sapq_text_t *text;
    const sapq_taker_t *taker;
    sapq_slots_t next;               /* by lane: the rank of its next row */
    uint64_t whole_lane, whole_rank; /* of the whole text. The rank is SAPQ_NONE until that row has come. */
} sapq_giver_t;

/* The caller frees `next.items`. */
sapq_status_t sapq_giver_init(sapq_giver_t *giver, const sapq_row_source_t *source,
                              const sapq_taker_t *taker);

/* Takes the next rows of their lane, and sets their `rank` and `whole_text`. */
void sapq_rank_rows(sapq_giver_t *giver, sapq_rows_t *rows);

/* Gives the next `count` rows of `lane` by their positions, and reads their codes from the text. */
void sapq_give_positions(sapq_giver_t *giver, uint64_t lane, sapq_slots_t positions, uint64_t count);

#endif
