/* What a DATA argument names: a file, a dataset or a generator. */
#ifndef HARNESS_INPUT_ORIGIN_H
#define HARNESS_INPUT_ORIGIN_H

#include "base/support.h"

typedef enum origin { FROM_FILE, FROM_DATASET, FROM_GENERATOR } origin_t;

/* A file comes before the others. */
sapq_status_t data_origin(const char *name, origin_t *origin, sapq_error_t *error);

/* For a name that was taken as a file: warns, once, if it is a dataset's or a generator's too. */
void warn_if_shadowing(const char *name);

#endif
