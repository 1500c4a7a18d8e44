#include "bench/record/json.h"

#include "bench/record/fields.h"
#include "bench/record/warnings.h"

void set_text(json_t *object, const char *key, const char *text) {
    if (text) json_object_set_new(object, key, json_string(as_utf8(text)));
}

void set_real(json_t *object, const char *key, double number) {
    if (isfinite(number)) json_object_set_new(object, key, json_real(number));
}

void set_count(json_t *object, const char *key, double count) {
    if (count == floor(count) && fabs(count) < 0x1p63) {
        json_object_set_new(object, key, json_integer((json_int_t)count));
    } else {
        set_real(object, key, count);
    }
}

const char *text_of(const json_t *value) {
    return as_utf8(json_string_value(value));
}

double number_of(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static json_t *write_struct(const schema_t *schema, const void *base);

static json_t *write_container(const field_t *field, const void *base) {
    if (field->type == FIELD_OBJECT) return write_struct(field->schema, &MEMBER(char, base, field));
    json_t *container = field->type == FIELD_NAMED || field->type == FIELD_MAP ? json_object() : json_array();
    if (field->type == FIELD_TEXTS) {
        EACH_OF(text, MEMBER(texts_t, base, field))
            json_array_append_new(container, json_string(text));
    } else if (field->type == FIELD_NAMED) {
        EACH(named, MEMBER(named_list_t, base, field)) {
            set_text(container, named->name, named->text);
            set_count(container, named->name, named->number);
        }
    } else {
        const any_list_t list = list_in(base, field);
        for (size_t at = 0; at < list.count; at++) {
            const void *item = list.items + at * field->schema->size;
            if (field->type == FIELD_ARRAY)
                json_array_append_new(container, write_struct(field->schema, item));
            if (field->type == FIELD_MAP)
                json_object_set_new(container, *(const char *const *)item, write_struct(field->schema, item));
        }
    }
    return container;
}

static void write_field(json_t *object, const field_t *field, const void *base) {
    switch (field->type) {
        case FIELD_TEXT:
        case FIELD_STATUS:
            set_text(object, field->name, field_text(base, field));
            break;
        case FIELD_REAL:
            set_real(object, field->name, MEMBER(double, base, field));
            break;
        case FIELD_COUNT:
            set_count(object, field->name, MEMBER(double, base, field));
            break;
        case FIELD_WHOLE:
            if (MEMBER(uint64_t, base, field) != SAPQ_NONE)
                json_object_set_new(object, field->name,
                                    json_integer((json_int_t)MEMBER(uint64_t, base, field)));
            break;
        case FIELD_FLAG:
            if (MEMBER(bool, base, field)) json_object_set_new(object, field->name, json_true());
            break;
        default: {
            json_auto_t *container = write_container(field, base);
            if (json_object_size(container) + json_array_size(container) > 0)
                json_object_set(object, field->name, container);
        }
    }
}

static json_t *write_struct(const schema_t *schema, const void *base) {
    json_t *object = checked(json_object());
    EACH(field, *schema) {
        if (!(field->use & FROM_CONTEXT)) write_field(object, field, base);
    }
    return object;
}

static void read_struct(const schema_t *schema, const json_t *object, void *base);

static void read_container(const field_t *field, json_t *container, void *base) {
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(container, key, member) {
        if (field->type == FIELD_NAMED)
            APPEND(MEMBER(named_list_t, base, field),
                   (named_t){as_utf8(key), text_of(member), number_of(member)});
        if (field->type != FIELD_MAP) continue;
        void *item = append_blank(base, field);
        *(const char **)item = as_utf8(key);
        read_struct(field->schema, member, item);
    }
    for (size_t at = 0; at < json_array_size(container); at++) {
        member = json_array_get(container, at);
        if (field->type == FIELD_TEXTS) APPEND(MEMBER(texts_t, base, field), or_empty(text_of(member)));
        if (field->type == FIELD_ARRAY) read_struct(field->schema, member, append_blank(base, field));
    }
}

static void read_field(const field_t *field, json_t *value, void *base) {
    switch (field->type) {
        case FIELD_TEXT:
            MEMBER(const char *, base, field) = text_of(value);
            break;
        case FIELD_REAL:
        case FIELD_COUNT:
            MEMBER(double, base, field) = number_of(value);
            break;
        case FIELD_WHOLE:
            if (json_is_integer(value)) MEMBER(uint64_t, base, field) = (uint64_t)json_integer_value(value);
            break;
        case FIELD_FLAG:
            MEMBER(bool, base, field) = json_is_true(value);
            break;
        case FIELD_STATUS:
            for (status_t status = STATUS_OK; status < STATUSES; status++) {
                if (same_text(json_string_value(value), status_name(status)))
                    MEMBER(status_t, base, field) = status;
            }
            break;
        case FIELD_OBJECT:
            read_struct(field->schema, value, &MEMBER(char, base, field));
            break;
        default:
            read_container(field, value, base);
    }
}

static void read_struct(const schema_t *schema, const json_t *object, void *base) {
    EACH(field, *schema)
        read_field(field, json_object_get(object, field->name), base);
}

json_t *record_to_json(const record_t *record) {
    return write_struct(&record_schema, record);
}

record_t *record_from_json(const json_t *object) {
    record_t *record = new_record();
    read_struct(&record_schema, object, record);
    set_warnings(record, record->warnings);
    remark_on_tau(record); /* which the first release did not store */
    return record;
}

json_t *records_to_json(records_t records) {
    json_t *array = checked(json_array());
    EACH_OF(record, records)
        json_array_append_new(array, record_to_json(record));
    return array;
}

records_t records_from_json(const json_t *array) {
    records_t records = {0};
    for (size_t at = 0; at < json_array_size(array); at++)
        APPEND(records, record_from_json(json_array_get(array, at)));
    return records;
}
