/* The real corpora that the manifest names. */
#ifndef HARNESS_INPUT_DATASETS_H
#define HARNESS_INPUT_DATASETS_H

#include "base/lists.h"
#include "input/sequence.h"

typedef struct dataset {
    const char *name, *summary, *credit, *format;
    const char *keep; /* NULL for all symbols */
    bool is_joined;
    texts_t files; /* each a package's name, a blank and a pattern */
} dataset_t;

typedef LIST(dataset_t) manifest_t;

sapq_status_t read_manifest(manifest_t *manifest, sapq_error_t *error);

/* Appends a dataset's text, fetching its packages into the cache if need be. Fails with SAPQ_ERR_UNSUPPORTED
 * if they cannot be had. With `sequence` NULL it only fetches them. `is_parted` overrides the manifest's
 * `joined`. */
sapq_status_t read_dataset(const char *name, bool is_parted, sequence_t *sequence, sapq_error_t *error);

#endif
