/* The one way into a user's file: it unpacks it, opens it if it is an archive, and tells what it holds. */
#ifndef HARNESS_INPUT_READER_H
#define HARNESS_INPUT_READER_H

#include "input/format.h"

typedef enum unpacking { UNPACK_ALL, UNPACK_STREAMS, UNPACK_NOTHING } unpacking_t;

typedef struct file_reader {
    /* Gets the file, or each member of it that is to be read. Returns SAPQ_STOPPED once it has enough. */
    sapq_status_t (*read)(void *user, source_t *source, format_t format, sapq_error_t *error);
    void *user;
    format_t format; /* that the user named, or FORMAT_UNKNOWN. FORMAT_RAW takes all but a saved index. */
    unpacking_t unpacking;
    const char *override; /* a clause on how to have a foreign format read all the same, or NULL */
} file_reader_t;

/* Reads `path`, which may be "-". Of a zip or tar it reads the FASTA and FASTQ members in order, or else the
 * only file, and says which. */
sapq_status_t read_input(const char *path, const file_reader_t *reader, sapq_error_t *error);

#endif
