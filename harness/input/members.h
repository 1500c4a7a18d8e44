/* The files inside a zip or tar archive. */
#ifndef HARNESS_INPUT_MEMBERS_H
#define HARNESS_INPUT_MEMBERS_H

#include "input/source.h"

typedef struct member_reader {
    /* Gets each file, unpacked, and the name whose ending tells its format. Returns SAPQ_STOPPED once it has
     * enough. */
    sapq_status_t (*read)(void *user, source_t *source, const char *name, sapq_error_t *error);
    void *user;
    bool wants_records; /* FASTA and FASTQ members come before all else */
} member_reader_t;

/* Reads `path`, compressed or not. Of a zip or tar it reads the FASTA and FASTQ members in order if the
 * reader wants those and there are any, or else the only file, or else the archive's own bytes, and says
 * which. */
sapq_status_t read_members(const char *path, const member_reader_t *reader, sapq_error_t *error);

#endif
