/* Seeded texts and word lists. The same spec gives the same data on every machine. */
#ifndef HARNESS_INPUT_GENERATORS_H
#define HARNESS_INPUT_GENERATORS_H

#include "input/data.h"

typedef struct canvas canvas_t;

typedef struct generator {
    const char *name, *summary;
    const char *keys[6]; /* NULL-terminated */
    uint32_t sigma;      /* the default */
    void (*draw)(canvas_t *canvas);
} generator_t;

/* Generator number `index`, or NULL past the last. */
const generator_t *generator_at(uint32_t index);

/* The generator that `spec` names, or NULL. */
const generator_t *generator_of(const char *spec);

/* Whether the generator that `spec` names has the key `key`. */
bool generator_has_key(const char *spec, const char *key);

/* Makes the first `wanted` symbols or strings of the spec `text`; with `data` NULL, only checks the request.
 * `keep` is NULL, or must name every symbol. */
sapq_status_t generate(const char *text, sapq_kind_t kind, const char *keep, uint64_t wanted, data_t *data,
                       sapq_error_t *error);

#endif
