/* A structure's file, in memory. */
#ifndef HARNESS_VERIFY_RELOAD_H
#define HARNESS_VERIFY_RELOAD_H

#include "base/support.h"

/* Sets *file to a copy of the file, aligned as sapq_load_bytes wants it. The caller frees it. */
sapq_status_t save_to_memory(const sapq_structure_t *structure, const sapq_records_t *records, char **file,
                             uint64_t *length, sapq_error_t *error);

/* A copy of exactly `length` bytes, aligned likewise. The caller frees it. */
char *aligned_copy(const void *bytes, uint64_t length);

/* Replaces *structure with what its file loads as, or with NULL. The caller frees *file after the structure.
 */
sapq_status_t reload(sapq_structure_t **structure, char **file, sapq_error_t *error);

#endif
