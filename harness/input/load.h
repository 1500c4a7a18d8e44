/* Loads whatever a DATA argument names. */
#ifndef HARNESS_INPUT_LOAD_H
#define HARNESS_INPUT_LOAD_H

#include "input/data.h"
#include "input/layout.h"
#include "input/origin.h"

typedef struct data_request {
    const char *name; /* a path, "-", a dataset or a generator */
    sapq_kind_t kind;
    const char *format;    /* NULL to go by the file's contents */
    const char *keep;      /* NULL for all symbols */
    uint64_t length;       /* of the prefix to take, in symbols or strings; SAPQ_NONE for all */
    const char *separator; /* to put between records, as it was written; NULL for the default */
    bool is_joined;        /* with nothing between them */
} data_request_t;

/* Finds what the request names, and checks all that can be checked without reading or making it. */
sapq_status_t data_check(const data_request_t *request, origin_t *origin, sapq_error_t *error);

/* Fails with SAPQ_ERR_UNSUPPORTED for a dataset that cannot be had. Free `data` also after a failure. */
sapq_status_t data_load(const data_request_t *request, data_t *data, sapq_error_t *error);

/* The same for a text that reads are located in, with its records. Raw bytes, tokens and a generator make
 * one, named after DATA. */
sapq_status_t data_load_with_layout(const data_request_t *request, data_t *data, layout_t *layout,
                                    sapq_error_t *error);

#endif
