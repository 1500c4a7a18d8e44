/* The loader. Each file is tried as it is, and then with its lengths and checksums made right, so that the
 * changes reach what the header holds. A load fails with a message, or gives a structure that can be
 * described. */
#include "fuzz.h"
#include "saved/store.h"
#include "verify/reload.h"

static void load(const char *file, size_t size) {
    sapq_structure_t *structure = NULL;
    sapq_error_t error = {0};
    const sapq_status_t status = sapq_load_bytes(file, size, NULL, 0, &structure, &error);
    insist(status == SAPQ_OK ? structure != NULL : !structure && error.status == status && error.message[0]);
    if (!structure) return;
    const sapq_records_t records = sapq_structure_records(structure);
    for (uint64_t at = 0; at < records.segment_count; at++)
        insist(strlen(records.names + records.segments[at].name) < records.name_bytes);
    for (sapq_structure_t *level = structure; level; level = sapq_structure_inner(level)) {
        sapq_operations_t steps;
        sapq_structure_count_steps(level, &steps);
        insist(sapq_structure_queries(level) != 0 && sapq_structure_symbol_bits(level) <= 16);
    }
    sapq_structure_free(structure);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autofree char *file = aligned_copy(data, size);
    load(file, size);
    if (size < SAPQ_FILE_ALIGNMENT) return 0;
    sapq_preamble_t *preamble = (sapq_preamble_t *)file;
    preamble->file_bytes = size - size % SAPQ_FILE_ALIGNMENT;
    preamble->header_bytes =
        lesser(greater(preamble->header_bytes, SAPQ_FILE_ALIGNMENT), preamble->file_bytes);
    preamble->body_checksum =
        sapq_checksum(1, file + preamble->header_bytes, preamble->file_bytes - preamble->header_bytes, 8);
    preamble->header_checksum = sapq_header_checksum(preamble);
    load(file, preamble->file_bytes);
    return 0;
}
