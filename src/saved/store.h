/* The two directions of a store, and the layout of its file, which docs/formats.md describes. */
#ifndef SAPQ_SAVED_STORE_H
#define SAPQ_SAVED_STORE_H

#include "api/structure.h"

#define SAPQ_FILE_MAGIC "\x89SAPQ\r\n\x1a"

/* Every file, of any version, begins with the magic and the version. */
typedef struct sapq_preamble {
    char magic[8];
    uint64_t version;
    uint64_t header_bytes, file_bytes; /* the first includes the preamble */
    uint64_t body_checksum;
    uint64_t header_checksum; /* of all the header but itself */
} sapq_preamble_t;

/* The header and each array are padded with zeros to a multiple of this. */
enum { SAPQ_FILE_ALIGNMENT = 64 };

static inline uint64_t sapq_padded(uint64_t bytes, uint64_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

typedef struct sapq_extent {
    const void *bytes;
    uint64_t count;
} sapq_extent_t;

struct sapq_store {
    bool is_loading;
    sapq_error_t error;          /* the first failure */
    sapq_structure_t *structure; /* in hand */
    uint64_t *words;             /* the header, which loading only reads */
    uint64_t used;               /* words */
    uint64_t body_used;          /* bytes */
    /* Saving. */
    sapq_account_t *scratch;
    sapq_extent_t *arrays;
    uint64_t array_count;
    /* Loading. */
    const sapq_registry_t *registry;
    uint64_t word_count, body_bytes;
    const char *body;
};

/* Continues a checksum over `count` bytes, and the zeros that pad them to a multiple of `unit`, itself one
 * of 8. */
uint64_t sapq_checksum(uint64_t sum, const void *bytes, uint64_t count, uint64_t unit);

uint64_t sapq_header_checksum(const sapq_preamble_t *preamble);

/* Stores all of the header past its preamble. Loading sets *structure, which the caller frees also after a
 * failure. */
sapq_status_t sapq_store_contents(sapq_store_t *store, sapq_structure_t **structure, sapq_records_t *records);

/* Keeps the failure of a header that contradicts itself, unless `holds`. Returns whether there is no failure
 * yet. */
bool sapq_store_expect(sapq_store_t *store, bool holds, const char *what);

/* As sapq_store_array, but within the header, where the checksum always covers it. The bytes are aligned
 * to 8. */
void sapq_store_inline(sapq_store_t *store, void *pointer, uint64_t *count);

/* The failure for a class that has no `store`. */
sapq_status_t sapq_cannot_store(const char *name, sapq_error_t *error);

/* Arrays are stored as they lie in memory. */
static inline sapq_status_t sapq_check_byte_order(sapq_error_t *error) {
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "saved indexes are little-endian, and this machine is not");
}

#endif
