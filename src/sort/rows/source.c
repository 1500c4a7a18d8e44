#include "sort/rows/anchored.h"

sapq_status_t sapq_open_sorter(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    static const char *const names[] = {"divsufsort", "sync", "minimizer", NULL};
    const char *const *const keys[] = {NULL, (const char *const[]){SAPQ_SYNC_KEYS, NULL},
                                       (const char *const[]){SAPQ_MINIMIZER_KEYS, NULL}};
    uint32_t choice = 0;
    SAPQ_TRY(sapq_choose_word(task->spec->name, names, "sorter", &choice, task->error));
    SAPQ_TRY(sapq_spec_check_keys(task->spec, keys[choice], task->error));
    return choice == 0 ? sapq_open_divsufsort(task, text, out)
                       : sapq_open_anchors(task, choice == 1 ? SAPQ_SYNC : SAPQ_MINIMIZER, 0, text, out);
}
