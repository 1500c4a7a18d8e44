#include "index/suffix_sort.h"

#include "api/structure.h"
#include "sort/output/output.h"

enum { SLICES = 4 };

typedef struct request {
    const sapq_text_t *text;
    sapq_row_source_t **source;
} request_t;

static sapq_status_t open_sorter(sapq_task_t *task, void *user) {
    const request_t *request = user;
    return sapq_open_sorter(task, request->text, request->source);
}

sapq_status_t sapq_sorter_of_key(sapq_build_t *build, const char *usual, const sapq_text_t *text,
                                 sapq_row_source_t **source) {
    const sapq_spec_t *sorter = sapq_spec_find(build->spec, "sorter");
    const bool unpacks =
        !sorter || sapq_same_word(sorter->name, "divsufsort") || sapq_same_word(sorter->name, "induced");
    if (!unpacks) sapq_account_charge(build->scratch, (int64_t)(text->length * text->bits / 8));
    return sapq_task_for_key(sapq_task_of(build), "sorter", usual, open_sorter, &(request_t){text, source});
}

sapq_status_t sapq_sort_suffixes(sapq_row_source_t *source, sapq_account_t *account, sapq_slots_t *suffixes) {
    SAPQ_TRY(sapq_slots_init(suffixes, account, source->text->length, source->largest));
    SAPQ_TRY(sapq_array_into_slots(source, *suffixes));
    sapq_close_source(source);
    return SAPQ_OK;
}

sapq_status_t sapq_suffix_minima(sapq_build_t *build, sapq_slots_t suffixes, uint64_t length,
                                 sapq_rmq_t *minima) {
    sapq_build_phase(build, "minima");
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_rmq_begin(&builder, minima, sapq_account_child(build->account, "minima"), build->scratch,
                            length));
    for (uint64_t rank = 0; rank < length; rank++)
        SAPQ_TRY(sapq_rmq_add(&builder, sapq_slot(suffixes, rank)));
    return sapq_rmq_finish(&builder);
}

typedef struct slice {
    sapq_slots_t suffixes;
    uint64_t first, count;
} slice_t;

static void take_slice(void *user, const sapq_rows_t *rows) {
    const slice_t slice = *(const slice_t *)user;
    const uint64_t end = sapq_lesser(rows->rank + rows->count, slice.first + slice.count);
    for (uint64_t rank = sapq_greater(rows->rank, slice.first); rank < end; rank++)
        sapq_slot_set(slice.suffixes, rank - slice.first, sapq_row_position(rows, rank - rows->rank));
}

sapq_status_t sapq_minima_of_rows(sapq_build_t *build, sapq_row_source_t *source, uint64_t length,
                                  sapq_rmq_t *minima) {
    sapq_build_phase(build, "minima");
    sapq_rmq_builder_t builder;
    slice_t slice = {.count = length / SLICES + 1};
    SAPQ_TRY(sapq_rmq_begin(&builder, minima, sapq_account_child(build->account, "minima"), build->scratch,
                            length));
    SAPQ_TRY(sapq_slots_init(&slice.suffixes, build->scratch, slice.count, length));
    for (; slice.first < length; slice.first += slice.count) {
        SAPQ_TRY(source->ops->give(source, &(sapq_taker_t){take_slice, &slice, false, true}));
        for (uint64_t at = 0; at < sapq_lesser(slice.count, length - slice.first); at++)
            SAPQ_TRY(sapq_rmq_add(&builder, sapq_slot(slice.suffixes, at)));
    }
    sapq_free(slice.suffixes.items);
    return sapq_rmq_finish(&builder);
}
