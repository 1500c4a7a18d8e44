#include "text/sorter.h"

#include "core/structure.h"

sapq_status_t sapq_sorter_prepare(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t **source) {
    static const char *const names[] = {"divsufsort", "sync", "minimizer", NULL};
    const char *const *const keys[] = {NULL, (const char *const[]){SAPQ_SYNC_KEYS, NULL},
                                       (const char *const[]){SAPQ_MINIMIZER_KEYS, NULL}};
    uint32_t choice = 0;
    *source = NULL;
    SAPQ_TRY(sapq_choose_word(build->spec->name, names, "sorter", &choice, build->error));
    SAPQ_TRY(sapq_spec_check_keys(build->spec, keys[choice], build->error));
    return choice == 0 ? SAPQ_OK
                       : sapq_rows_prepare(build, choice == 1 ? SAPQ_SYNC : SAPQ_MINIMIZER, text, source);
}

typedef struct request {
    const sapq_text_t *text;
    sapq_row_source_t **source;
} request_t;

static sapq_status_t prepare(sapq_build_t *build, void *user) {
    const request_t *request = user;
    return sapq_sorter_prepare(build, request->text, request->source);
}

sapq_status_t sapq_sorter_of_key(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t **source) {
    const sapq_spec_t *sorter = sapq_spec_find(build->spec, "sorter");
    *source = NULL;
    if (!sorter) return SAPQ_OK;
    if (!sapq_same_word(sorter->name, "divsufsort"))
        sapq_account_charge(build->scratch, (int64_t)(text->length * text->bits / 8));
    return sapq_work_for_key(build, "sorter", prepare, &(request_t){text, source});
}

typedef struct target {
    uint8_t *out;
    uint32_t width;
} target_t;

static void take_positions(void *user, const sapq_row_t *rows, uint64_t count) {
    const target_t target = *(const target_t *)user;
    for (uint64_t at = 0; at < count; at++) {
        sapq_prefetch(target.out + rows[at].rank * target.width + 64);
        sapq_number_put(target.out, target.width, rows[at].rank, rows[at].position);
    }
}

void sapq_write_positions(const sapq_row_source_t *source, uint32_t width, void *out) {
    sapq_rows_give(source, take_positions, &(target_t){out, width});
}
