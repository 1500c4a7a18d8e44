/* Packs a text of bytes, in vectors where there are any. */
#ifndef SAPQ_BITS_PACK_H
#define SAPQ_BITS_PACK_H

#include <sapq/text.h>

/* As sapq_text_from_bytes, on 1 to SAPQ_MAX_THREADS threads. It does not check `bytes` or `length`. */
sapq_status_t sapq_pack_bytes(const uint8_t *bytes, uint64_t length, uint32_t threads, sapq_text_t **out,
                              sapq_error_t *error);

/* Fails with SAPQ_ERR_LIMIT past SAPQ_MAX_LENGTH. */
sapq_status_t sapq_check_length(uint64_t length, sapq_error_t *error);

#endif
