/* The real corpora that the manifest names. */
#ifndef HARNESS_INPUT_DATASETS_H
#define HARNESS_INPUT_DATASETS_H

#include "base/json.h"
#include "input/sequence.h"

/* Sets *manifest to an object of each dataset's keys by its name. The caller owns it. */
sapq_status_t read_manifest(json_t **manifest, sapq_error_t *error);

/* Appends a dataset's text, fetching its packages into the cache if need be. Fails with SAPQ_ERR_UNSUPPORTED
 * if they cannot be had. */
sapq_status_t read_dataset(const char *name, sequence_t *sequence, sapq_error_t *error);

#endif
