/* Lists the text's distinct windows in order, and asks the sampler for the offset of each.
 *
 * They may be nearly as many as the positions, so each pass over the text takes only the least that are left.
 * A pass that does not finish has filled a quarter of the buffer, whose size is a fixed share of n. So the
 * passes are O(1). */
#include "sort/choose/buckets.h"

enum { POSITIONS_A_WINDOW = 16, FIRST_ROOM = 256, RECENT_BITS = 10 };

typedef struct pass {
    sapq_account_t *account;
    uint64_t *windows, *spare;
    uint64_t count, room, most_room;
    uint64_t least, most; /* the windows that it takes */
    uint64_t sorted;      /* in all passes so far */
} pass_t;

static void sort_distinct(pass_t *pass) {
    sapq_sort_words(pass->windows, pass->spare, pass->count, 0);
    pass->sorted += pass->count;
    uint64_t kept = 0;
    for (uint64_t at = 0; at < pass->count; at++) {
        if (kept == 0 || pass->windows[at] != pass->windows[kept - 1])
            pass->windows[kept++] = pass->windows[at];
    }
    pass->count = kept;
}

/* Leaves the buffer at most half full. */
static sapq_status_t make_room(pass_t *pass) {
    sort_distinct(pass);
    if (pass->count <= pass->room / 2) return SAPQ_OK;
    if (2 * pass->room > pass->most_room) {
        pass->count = pass->room / 2;
        pass->most = pass->windows[pass->count - 1];
        return SAPQ_OK;
    }
    pass->room *= 2;
    sapq_free(pass->spare);
    pass->windows = sapq_resize(pass->windows, pass->room, sizeof *pass->windows);
    pass->spare = sapq_alloc(pass->account, pass->room, sizeof *pass->spare);
    return pass->windows ? sapq_allocated(pass->spare) : SAPQ_ERR_MEMORY;
}

static sapq_status_t collect(pass_t *pass, const sapq_text_t *text, const sapq_sampler_t *shared) {
    const sapq_sampler_t sampler = *shared;
    /* Spares the sort most of a text with few windows. Each place starts with a window that is not its own.
     */
    uint64_t recent[1 << RECENT_BITS] = {1};
    pass->count = 0;
    for (uint64_t position = 0; position < text->length; position++) {
        const uint64_t window = sapq_window_at(&sampler, text->words, position);
        if (window - pass->least > pass->most - pass->least) continue;
        uint64_t *place = &recent[window * UINT64_C(0x9e3779b97f4a7c15) >> (64 - RECENT_BITS)];
        if (*place == window) continue;
        pass->windows[pass->count++] = *place = window;
        if (pass->count == pass->room) SAPQ_TRY(make_room(pass));
    }
    sort_distinct(pass);
    return SAPQ_OK;
}

static sapq_status_t add_window(sapq_buckets_t *buckets, const sapq_sampler_t *sampler, uint64_t window,
                                uint64_t most) {
    SAPQ_TRY(sapq_buckets_cut(buckets, window << (64 - sapq_window_bits(sampler)),
                              sapq_sync_offset(sampler, window)));
    return buckets->keys.count > most ? SAPQ_STOPPED : SAPQ_OK;
}

static sapq_status_t add_occurring(sapq_buckets_t *buckets, const sapq_task_t *task, const sapq_text_t *text,
                                   const sapq_sampler_t *sampler, uint64_t most) {
    pass_t pass = {buckets->account,
                   sapq_alloc(buckets->account, FIRST_ROOM, sizeof(uint64_t)),
                   sapq_alloc(buckets->account, FIRST_ROOM, sizeof(uint64_t)),
                   0,
                   FIRST_ROOM,
                   text->length / 8,
                   0,
                   0,
                   0};
    if (!pass.windows || !pass.spare) return SAPQ_ERR_MEMORY;
    for (; pass.most != UINT64_MAX; pass.least = pass.most + 1) {
        pass.most = UINT64_MAX;
        SAPQ_TRY(collect(&pass, text, sampler));
        sapq_task_count(task, "by pass", 1);
        sapq_task_count(task, "positions", text->length);
        sapq_task_count(task, "grams", pass.count * sampler->tau);
        for (uint64_t at = 0; at < pass.count; at++)
            SAPQ_TRY(add_window(buckets, sampler, pass.windows[at], most));
    }
    sapq_task_count(task, "sorted windows", pass.sorted);
    sapq_free(pass.windows);
    sapq_free(pass.spare);
    return SAPQ_OK;
}

sapq_status_t sapq_sync_buckets(sapq_buckets_t *buckets, const sapq_task_t *task, sapq_account_t *account,
                                const sapq_text_t *text, const sapq_sampler_t *sampler, uint64_t most) {
    const uint64_t largest = sapq_low_mask(sapq_window_bits(sampler));
    SAPQ_TRY(sapq_buckets_begin(buckets, account, text->bits));
    if (largest < text->length / POSITIONS_A_WINDOW / sampler->tau) {
        /* So few are possible that taking them all is cheaper than a pass. */
        sapq_task_count(task, "by table", 1);
        sapq_task_count(task, "grams", (largest + 1) * sampler->tau);
        for (uint64_t window = 0; window <= largest; window++)
            SAPQ_TRY(add_window(buckets, sampler, window, most));
    } else {
        SAPQ_TRY(add_occurring(buckets, task, text, sampler, most));
    }
    return sapq_buckets_finish(buckets, text->length);
}
