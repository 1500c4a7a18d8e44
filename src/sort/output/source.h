/* A source of rows: the suffix array with the symbol before each suffix, a stretch at a time, so that a taker
 * need never hold it all. The ranks are cut into lanes. Each lane's rows come in order, but the lanes are
 * mixed. */
#ifndef SAPQ_SORT_OUTPUT_SOURCE_H
#define SAPQ_SORT_OUTPUT_SOURCE_H

#include "base/slots.h"
#include "base/task.h"

/* A row is an item: the number of a slot, above this many bits of the symbols before that slot's position. */
enum { SAPQ_ITEM_SYMBOL_BITS = 16 };

/* The rows [rank, rank + count), all of one lane. */
typedef struct sapq_rows {
    const uint32_t *items;
    sapq_slots_t slots;
    uint64_t count, lane;
    uint32_t offset;      /* from a row's position to that in its slot */
    uint32_t shift, mask; /* of its code in its item */
    uint64_t rank;
    /* For a taker of codes: a number that compares with these ranks as that of the whole text does. */
    uint64_t whole_text;
} sapq_rows_t;

static inline uint64_t sapq_row_position(const sapq_rows_t *rows, uint64_t at) {
    return sapq_slot(rows->slots, rows->items[at] >> SAPQ_ITEM_SYMBOL_BITS) - rows->offset;
}

/* Of the symbol before the position; for position 0, of the text's last. */
static inline uint32_t sapq_row_code(const sapq_rows_t *rows, uint64_t at) {
    return rows->items[at] >> rows->shift & rows->mask;
}

typedef struct sapq_taker {
    void (*take)(void *user, const sapq_rows_t *rows);
    void *user;
    bool wants_codes;
    bool is_shared; /* whether threads may call it at once, and so in any order */
} sapq_taker_t;

/* Where numbers go, each as `width` bytes with the lowest first. */
typedef struct sapq_target {
    uint8_t *bytes;
    uint32_t width;
} sapq_target_t;

typedef struct sapq_row_source sapq_row_source_t;

typedef struct sapq_row_ops {
    /* Gives every row once. It may be called again. */
    sapq_status_t (*give)(sapq_row_source_t *source, const sapq_taker_t *taker);
    /* What the rows come to, by the source's fastest way. They are as in <sapq/suffix_array.h>. */
    sapq_status_t (*write_array)(sapq_row_source_t *source, sapq_target_t target);
    sapq_status_t (*write_bwt)(sapq_row_source_t *source, sapq_target_t target, uint64_t *primary);
    uint64_t (*lane_of)(const sapq_row_source_t *source, uint64_t position);
    bool holds_array; /* whether giving rows takes the room of the whole array all the same */
} sapq_row_ops_t;

struct sapq_row_source {
    const sapq_row_ops_t *ops;
    const sapq_text_t *text;
    sapq_task_t task; /* its account has all of the source */
    uint64_t lanes;
    sapq_slots_t starts; /* by lane, and one more: the first rank */
    uint64_t largest;    /* the number that a slot of its array must hold */
};

/* Each takes the sorter that is the task's spec as far as it can go before it knows where its rows are
 * wanted. *out borrows `text`. */
sapq_status_t sapq_open_sorter(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out);
sapq_status_t sapq_open_unpacked(sapq_task_t *task, bool by_induction, const sapq_text_t *text,
                                 sapq_row_source_t **out);

static inline void sapq_close_source(sapq_row_source_t *source) {
    sapq_account_destroy(source->task.account);
}

/* For a source of rows: keeps count of what each lane has had. */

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
