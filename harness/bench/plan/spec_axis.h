/* Setting a key of a spec from an axis of a sweep. An axis is called `key`, or `owner.key` to reach only the
 * structure or generator of that name. */
#ifndef HARNESS_BENCH_PLAN_SPEC_AXIS_H
#define HARNESS_BENCH_PLAN_SPEC_AXIS_H

#include "base/lists.h"

/* `spec` with a new first argument. The rest stays as it was written. */
const char *with_argument(const char *spec, const char *key, const char *value);

/* Whether the outermost part of `spec` sets `key`. */
bool sets_key(const char *spec, const char *key);

/* Sets the key in each structure of the nest that has it and does not set it, default inner ones included.
 * Returns whether there was one. */
bool set_in_index(const char **spec, const char *axis, const char *value);

/* The same for a generator's spec. */
bool set_in_generator(const char **spec, const char *axis, const char *value);

/* Appends the names of the axes that would reach a structure in `spec`, or its generator. */
void list_index_axes(const char *spec, texts_t *axes);
void list_generator_axes(const char *spec, texts_t *axes);

#endif
