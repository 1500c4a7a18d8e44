/* Writes a structure's header, and then its arrays. */
#include <string.h>

#include "base/memory.h"
#include "saved/store.h"

/* Writes at *offset, with the padding, and moves that on. */
static sapq_status_t write_extent(const sapq_sink_t *sink, sapq_extent_t extent, uint64_t *offset,
                                  sapq_error_t *error) {
    static const char zeros[SAPQ_FILE_ALIGNMENT];
    const uint64_t start = *offset, padding = sapq_padded(extent.count, SAPQ_FILE_ALIGNMENT) - extent.count;
    *offset += extent.count + padding;
    if (extent.count > 0) SAPQ_TRY(sink->write(sink->user, start, extent.bytes, extent.count, error));
    return padding > 0 ? sink->write(sink->user, start + extent.count, zeros, padding, error) : SAPQ_OK;
}

static void store_zero(sapq_store_t *store) {
    sapq_store_number(store, &(uint64_t){0}, sizeof(uint64_t), 0);
}

static sapq_status_t write_file(sapq_store_t *store, sapq_structure_t *structure, sapq_records_t records,
                                const sapq_sink_t *sink) {
    for (uint64_t at = 0; at < sizeof(sapq_preamble_t) / 8; at++)
        store_zero(store);
    SAPQ_TRY(sapq_store_contents(store, &structure, &records));
    for (uint64_t left = -store->used % (SAPQ_FILE_ALIGNMENT / 8); left > 0; left--)
        store_zero(store);
    SAPQ_TRY(store->error.status);
    sapq_preamble_t *preamble = (sapq_preamble_t *)store->words;
    *preamble = (sapq_preamble_t){.version = SAPQ_FILE_VERSION,
                                  .header_bytes = 8 * store->used,
                                  .file_bytes = 8 * store->used + store->body_used,
                                  .body_checksum = 1};
    memcpy(preamble->magic, SAPQ_FILE_MAGIC, sizeof preamble->magic);
    for (uint64_t at = 0; at < store->array_count; at++)
        preamble->body_checksum = sapq_checksum(preamble->body_checksum, store->arrays[at].bytes,
                                                store->arrays[at].count, SAPQ_FILE_ALIGNMENT);
    preamble->header_checksum = sapq_header_checksum(preamble);
    uint64_t offset = 0;
    SAPQ_TRY(write_extent(sink, (sapq_extent_t){preamble, preamble->header_bytes}, &offset, &store->error));
    for (uint64_t at = 0; at < store->array_count; at++)
        SAPQ_TRY(write_extent(sink, store->arrays[at], &offset, &store->error));
    return SAPQ_OK;
}

sapq_status_t sapq_save(const sapq_structure_t *structure, const sapq_records_t *records,
                        const sapq_sink_t *sink, sapq_error_t *error) {
    if (!structure || !sink || !sink->write)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the structure or the sink is null");
    if (structure->is_loaded)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "a loaded structure is not saved again: copy its file");
    SAPQ_TRY(sapq_check_byte_order(error));
    sapq_store_t store = {.scratch = sapq_account_create(NULL, "header")};
    const sapq_status_t status =
        write_file(&store, (sapq_structure_t *)structure, records ? *records : (sapq_records_t){0}, sink);
    sapq_account_destroy(store.scratch);
    if (status == SAPQ_OK) return SAPQ_OK;
    return SAPQ_FAIL(error, status, "%s",
                     store.error.status == status ? store.error.message : sapq_status_name(status));
}

sapq_status_t sapq_check_savable(const sapq_registry_t *registry, const char *spec, sapq_error_t *error) {
    sapq_plan_t *plan = NULL;
    sapq_status_t status = sapq_plan_create(registry, spec, &plan, error);
    for (const sapq_plan_t *level = plan; status == SAPQ_OK && level; level = level->inner) {
        const sapq_class_t *type = level->description.outer;
        if (!type->store) status = sapq_cannot_store(type->name, error);
    }
    sapq_plan_free(plan);
    return status;
}
