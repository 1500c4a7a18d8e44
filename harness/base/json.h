/* Forgiving access to jansson values. A missing number reads as NaN, and NaN is never stored. */
#ifndef HARNESS_BASE_JSON_H
#define HARNESS_BASE_JSON_H

#include <jansson.h>
#include <math.h>

#include "base/support.h"

/* Returns "" if `key` holds no string. */
const char *text_of(const json_t *object, const char *key);
bool text_is(const json_t *object, const char *key, const char *text);
double number_of(const json_t *object, const char *key);

/* A new string, in which bytes that are not UTF-8 are spelled \xHH. */
json_t *json_text(const char *text);

void set_text(json_t *object, const char *key, const char *text);
void set_count(json_t *object, const char *key, uint64_t count);
void set_number(json_t *object, const char *key, double number);

/* The object or array under `key`, made if it is missing; borrowed. */
json_t *object_at(json_t *object, const char *key);
json_t *array_at(json_t *object, const char *key);

/* Sorts an array stably. */
void sort_array(json_t *array, int (*compare)(const json_t *left, const json_t *right));

// NOLINTBEGIN(bugprone-macro-parentheses)

/* Declares `item` and runs the statement that follows for each element. In both loops `break` acts as
 * `continue`. */
#define FOR_EACH(item, array)                                                   \
    for (size_t item##_at = 0; item##_at < json_array_size(array); item##_at++) \
        for (json_t *item = json_array_get(array, item##_at); item; item = NULL)

/* Declares `key` and `item` and runs the statement that follows for each member, in order of insertion. */
#define FOR_EACH_MEMBER(key, item, object)                                                        \
    for (const char *key = json_object_iter_key(json_object_iter(object)); key;                   \
         key = json_object_iter_key(json_object_iter_next(object, json_object_key_to_iter(key)))) \
        for (json_t *item = json_object_iter_value(json_object_key_to_iter(key)); item; item = NULL)

// NOLINTEND(bugprone-macro-parentheses)

#endif
