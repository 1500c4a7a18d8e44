#include "base/json.h"

const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool text_is(const json_t *object, const char *key, const char *text) {
    return strcmp(text_of(object, key), text) == 0;
}

double number_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    if (string) return string;
    AUTO_BYTES spelled = {0};
    for (; *text; text++)
        bytes_printf(&spelled, (unsigned char)*text < 0x80 ? "%c" : "\\x%02x", (unsigned char)*text);
    return checked(json_string(spelled.data));
}

void set_text(json_t *object, const char *key, const char *text) {
    json_object_set_new(object, key, json_text(text));
}

void set_count(json_t *object, const char *key, uint64_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

void set_number(json_t *object, const char *key, double number) {
    if (isfinite(number)) json_object_set_new(object, key, json_real(number));
}

json_t *object_at(json_t *object, const char *key) {
    if (!json_object_get(object, key)) json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

json_t *array_at(json_t *object, const char *key) {
    if (!json_object_get(object, key)) json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

typedef struct entry {
    json_t *value;
    size_t place;
    int (*compare)(const json_t *left, const json_t *right);
} entry_t;

static int compare_entries(const void *left, const void *right) {
    const entry_t *first = left, *second = right;
    const int order = first->compare(first->value, second->value);
    return order != 0 ? order : (first->place > second->place) - (first->place < second->place);
}

void sort_array(json_t *array, int (*compare)(const json_t *left, const json_t *right)) {
    const size_t count = json_array_size(array);
    AUTO_FREE entry_t *entries = allocate(count, sizeof *entries);
    for (size_t at = 0; at < count; at++)
        entries[at] = (entry_t){json_incref(json_array_get(array, at)), at, compare};
    qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t at = 0; at < count; at++)
        json_array_set_new(array, at, entries[at].value);
}
