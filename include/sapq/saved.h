/* Saving a structure, and loading it again. docs/formats.md describes the file. */
#ifndef SAPQ_SAVED_H
#define SAPQ_SAVED_H

#include <sapq/suffix_array.h>

/* Rises whenever the file of any built-in structure changes. Files of every earlier version load. */
#define SAPQ_FILE_VERSION 1

/* A stretch of the text that stands unbroken in one of the records that the text was made of. */
typedef struct sapq_segment {
    uint64_t start, length; /* in the text */
    uint64_t offset;        /* of its first symbol in the record */
    uint64_t name;          /* where the record's name begins in `names` */
} sapq_segment_t;

/* How the text was read, and so how a pattern is to be. */
enum { SAPQ_READ_IN_UPPER_CASE = 1, SAPQ_READ_AS_TOKENS = 2, SAPQ_READ_U_AS_T = 4 };

/* Where a text came from. All zero says nothing. */
typedef struct sapq_records {
    const sapq_segment_t *segments; /* ascending, within the text, and without overlap */
    uint64_t segment_count;
    const char *names; /* end to end, each followed by a zero */
    uint64_t name_bytes;
    uint32_t flags;
} sapq_records_t;

/* Returns the segment that holds all of [position, position + length), borrowed, or NULL if none does. */
SAPQ_API const sapq_segment_t *sapq_segment_holding(const sapq_records_t *records, uint64_t position,
                                                    uint64_t length);

/* Gives `sink` the file of a structure that was built, from its first byte to its last. `records` may be
 * NULL. Queries may run meanwhile. Fails with SAPQ_ERR_UNSUPPORTED if a class in it has no `store` function
 * or if it was loaded, with SAPQ_ERR_ARGUMENT on malformed records, with SAPQ_ERR_MEMORY, or as the sink
 * does. */
SAPQ_API sapq_status_t sapq_save(const sapq_structure_t *structure, const sapq_records_t *records,
                                 const sapq_sink_t *sink, sapq_error_t *error);

/* Fails as sapq_save would for a class in `spec` that has no `store` function, without a build. */
SAPQ_API sapq_status_t sapq_check_savable(const sapq_registry_t *registry, const char *spec,
                                          sapq_error_t *error);

/* Returns whether bytes[0, length) begin as a saved structure does, or nearly so. It reads at most 8. */
SAPQ_API bool sapq_looks_saved(const void *bytes, uint64_t length);

enum {
    /* With SAPQ_MAP_FILE: reads the whole file once, and holds it against its checksum. */
    SAPQ_CHECK_EVERY_BYTE = 1,
    /* Maps the file and does not copy it, so processes share its memory, and it may be larger than memory. It
     * must not be written to while it is in use, but may be removed, or replaced by a rename. Only its header
     * and its sizes are checked, so damage past them can make a query answer wrongly, crash or hang. */
    SAPQ_MAP_FILE = 2
};

/* Reads the regular file `path` into memory, checks every byte, and sets *out to its structure. That answers
 * the queries that it was built for. `registry` must have the plug-ins that it was built with. The caller
 * frees *out with sapq_structure_free. A checksum is no defence against a file that was forged.
 *
 * Fails with SAPQ_ERR_ARGUMENT on a file that is missing, foreign, cut or damaged, SAPQ_ERR_UNSUPPORTED on a
 * newer one, SAPQ_ERR_PLUGIN if a plug-in is lacking, SAPQ_ERR_SYSTEM or SAPQ_ERR_MEMORY. *out is then NULL.
 */
SAPQ_API sapq_status_t sapq_load(const char *path, const sapq_registry_t *registry, uint32_t flags,
                                 sapq_structure_t **out, sapq_error_t *error);

/* The same for a file in memory, which is borrowed until *out is freed. It must be aligned to 64 bytes. With
 * SAPQ_MAP_FILE it is checked as a mapped file is. */
SAPQ_API sapq_status_t sapq_load_bytes(const void *bytes, uint64_t length, const sapq_registry_t *registry,
                                       uint32_t flags, sapq_structure_t **out, sapq_error_t *error);

/* Returns the records of a structure that was loaded, borrowed from it; all zero for one that was built. */
SAPQ_API sapq_records_t sapq_structure_records(const sapq_structure_t *structure);

#endif
