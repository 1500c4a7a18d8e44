#include "bench/run/partial.h"

#include "base/files.h"
#include "base/output.h"
#include "bench/record/json.h"
#include "bench/record/result_file.h"

sapq_status_t store_partial(const char *folder, const record_t *record, records_t repetitions,
                            sapq_error_t *error) {
    json_auto_t *file =
        json_pack("{ssso}", "fingerprint", record->fingerprint, "repetitions", records_to_json(repetitions));
    g_autofree char *text = checked(json_dumps(file, JSON_COMPACT));
    SAPQ_TRY(make_directories(lasting_text("%s/partial", folder), error));
    return write_file(cell_path(folder, "partial", record), text, strlen(text), error);
}

records_t read_partial(const char *folder, const record_t *record) {
    json_auto_t *file = json_load_file(cell_path(folder, "partial", record), 0, NULL);
    const records_t repetitions = records_from_json(json_object_get(file, "repetitions"));
    bool usable = same_text(text_of(json_object_get(file, "fingerprint")), record->fingerprint);
    EACH_OF(repetition, repetitions)
        usable = usable && is_ok(repetition) && repetition->spec && repetition->rounds.count == 1 &&
                 repetition->times[TIMED_BUILD].each.count == 1 &&
                 repetition->times[TIMED_QUERY].each.count == 1;
    return usable ? repetitions : (records_t){0};
}

void remove_partial(const char *folder, const record_t *record) {
    remove(cell_path(folder, "partial", record));
}
