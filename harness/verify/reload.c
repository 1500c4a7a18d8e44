#include "verify/reload.h"

#include <malloc.h>

#include "base/plugins.h"

static sapq_status_t append_piece(void *contents, uint64_t offset, const void *bytes, uint64_t count,
                                  sapq_error_t *error) {
    (void)offset, (void)error;
    bytes_append(contents, bytes, count);
    return SAPQ_OK;
}

char *aligned_copy(const void *bytes, uint64_t length) {
    char *copy = checked(memalign(64, greater(length, 1)));
    return length > 0 ? memcpy(copy, bytes, length) : copy;
}

sapq_status_t save_to_memory(const sapq_structure_t *structure, const sapq_records_t *records, char **file,
                             uint64_t *length, sapq_error_t *error) {
    AUTO_BYTES contents = {0};
    SAPQ_TRY(sapq_save(structure, records, &(sapq_sink_t){append_piece, &contents, true}, error));
    *file = aligned_copy(contents.data, *length = contents.length);
    return SAPQ_OK;
}

sapq_status_t reload(sapq_structure_t **structure, char **file, sapq_error_t *error) {
    uint64_t length = 0;
    const sapq_status_t status = save_to_memory(*structure, NULL, file, &length, error);
    sapq_structure_free(*structure);
    *structure = NULL;
    return status == SAPQ_OK ? sapq_load_bytes(*file, length, registry(), 0, structure, error) : status;
}
