#include "sort/output/source.h"

#include <string.h>

#include "sort/output/anchored.h"
#include "sort/output/default_sorter.h"

static sapq_status_t open_auto(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    uint64_t threads = task->threads;
    SAPQ_TRY(sapq_spec_size(task->spec, "threads", 1, SAPQ_MAX_THREADS, &threads, task->error));
    task->threads = (uint32_t)threads;

    if (sapq_anchors_suit_text(text, task->threads)) return sapq_try_anchors(task, text, out);
    return sapq_open_unpacked(task, true, text, out);
}

sapq_status_t sapq_open_sorter(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    enum { AUTO, DIVSUFSORT, INDUCED, SYNC, MINIMIZER };
    static const char *const names[] = {"auto", "divsufsort", "induced", "sync", "minimizer", NULL};
    const char *const *const keys[] = {[AUTO] = (const char *const[]){"threads", NULL},
                                       [SYNC] = (const char *const[]){SAPQ_SYNC_KEYS, NULL},
                                       [MINIMIZER] = (const char *const[]){SAPQ_MINIMIZER_KEYS, NULL}};
    uint32_t choice = 0;
    SAPQ_TRY(sapq_choose_word(task->spec->name, names, "sorter", &choice, task->error));
    SAPQ_TRY(sapq_spec_check_keys(task->spec, keys[choice], task->error));

    if (choice == AUTO) return open_auto(task, text, out);
    if (choice == DIVSUFSORT || choice == INDUCED)
        return sapq_open_unpacked(task, choice == INDUCED, text, out);
    return sapq_open_anchors(task, choice == SYNC ? SAPQ_SYNC : SAPQ_MINIMIZER, 0, text, out);
}

enum { ROWS_AT_ONCE = 1024, LOOK_AHEAD = 32 };

sapq_status_t sapq_giver_init(sapq_giver_t *giver, const sapq_row_source_t *source,
                              const sapq_taker_t *taker) {
    *giver = (sapq_giver_t){source->text, taker, {0}, source->ops->lane_of(source, 0), SAPQ_NONE};
    SAPQ_TRY(sapq_slots_init(&giver->next, source->task.scratch, source->lanes, source->text->length));
    memcpy(giver->next.items, source->starts.items, source->lanes * sapq_slot_bytes(giver->next));
    return SAPQ_OK;
}

void sapq_rank_rows(sapq_giver_t *giver, sapq_rows_t *rows) {
    rows->rank = sapq_slot(giver->next, rows->lane);
    sapq_slot_set(giver->next, rows->lane, rows->rank + rows->count);
    if (!giver->taker->wants_codes) return;
    for (uint64_t at = 0;
         rows->lane == giver->whole_lane && giver->whole_rank == SAPQ_NONE && at < rows->count; at++) {
        if (sapq_row_position(rows, at) == 0) giver->whole_rank = rows->rank + at;
    }
    rows->whole_text = rows->lane > giver->whole_lane ? 0 : giver->whole_rank;
}

void sapq_give_positions(sapq_giver_t *giver, uint64_t lane, sapq_slots_t positions, uint64_t count) {
    const sapq_text_t text = *giver->text;
    uint32_t items[ROWS_AT_ONCE];
    for (uint64_t first = 0; first < count; first += ROWS_AT_ONCE) {
        sapq_rows_t rows = {items, sapq_slots_from(positions, first),
                            sapq_lesser(ROWS_AT_ONCE, count - first), lane,
                            .mask = (uint32_t)sapq_low_mask(text.bits)};
        for (uint32_t at = 0; at < rows.count; at++)
            items[at] = at << SAPQ_ITEM_SYMBOL_BITS;
        for (uint64_t at = 0; giver->taker->wants_codes && at < rows.count; at++) {
            const uint64_t position = sapq_slot(rows.slots, at),
                           later = sapq_slot(positions, sapq_lesser(first + at + LOOK_AHEAD, count - 1));
            sapq_prefetch(text.words + later * text.bits / 64);
            items[at] |= sapq_text_at(&text, (position == 0 ? text.length : position) - 1);
        }
        sapq_rank_rows(giver, &rows);
        giver->taker->take(giver->taker->user, &rows);
    }
}
