/* Writes a file so that, after any failure or a kill, it is either whole or as it was. A link or a device
 * stays, and is written through. */
#ifndef HARNESS_BASE_OUTPUT_H
#define HARNESS_BASE_OUTPUT_H

#include "base/janitor.h"

typedef struct output {
    const char *name;  /* for messages */
    char *path;        /* the file to replace; NULL for a stream or a device, which is written as it is */
    janitor_t partial; /* of the name that it has meanwhile, where the file system needs one */
    int file;
    bool is_standard; /* whether it is standard output */
} output_t;

#define AUTO_OUTPUT __attribute__((cleanup(output_close))) output_t
void output_close(output_t *output);

/* `path` is "-" for standard output. Close the output also after a failure. */
sapq_status_t output_open(output_t *output, const char *path, sapq_error_t *error);

/* Takes the room for a large output before the work that makes it. */
sapq_status_t output_reserve(const output_t *output, uint64_t length, sapq_error_t *error);

/* A new file takes its pieces in any order, and anything else only in turn. The sink borrows `output`. */
sapq_sink_t output_sink(output_t *output);

/* Once all is written, gives the file its name. */
sapq_status_t output_finish(output_t *output, sapq_error_t *error);

/* All of that at once. */
sapq_status_t write_file(const char *path, const void *data, uint64_t length, sapq_error_t *error);

#endif
