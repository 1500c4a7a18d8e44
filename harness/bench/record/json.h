/* Records as JSON, for files and for the pipe from a child. */
#ifndef HARNESS_BENCH_RECORD_JSON_H
#define HARNESS_BENCH_RECORD_JSON_H

#include <jansson.h>

#include "bench/record/record.h"

/* The caller owns it. */
json_t *record_to_json(const record_t *record);

/* A member that is missing, or of another type, does not apply. */
record_t *record_from_json(const json_t *object);

/* The same for an array. */
json_t *records_to_json(records_t records);
records_t records_from_json(const json_t *array);

/* Each sets a member, unless its value does not apply. */
void set_text(json_t *object, const char *key, const char *text);
void set_count(json_t *object, const char *key, double count);
void set_real(json_t *object, const char *key, double number);

/* NULL or NaN if the member is missing. The text lasts. */
const char *text_of(const json_t *value);
double number_of(const json_t *value);

#endif
