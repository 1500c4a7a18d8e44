/* The tables that tie a record's members to their names in results. Reading, writing, merging and the columns
 * all follow them, so a new member needs one line there. */
#ifndef HARNESS_BENCH_RECORD_FIELDS_H
#define HARNESS_BENCH_RECORD_FIELDS_H

#include "bench/record/record.h"

typedef enum field_type {
    FIELD_TEXT,   /* const char * */
    FIELD_REAL,   /* double */
    FIELD_COUNT,  /* double, written as a whole number */
    FIELD_WHOLE,  /* uint64_t; SAPQ_NONE if it does not apply */
    FIELD_FLAG,   /* bool */
    FIELD_STATUS, /* status_t */
    FIELD_TEXTS,  /* texts_t */
    FIELD_NAMED,  /* named_list_t, written as an object */
    FIELD_OBJECT, /* a struct of `schema` */
    FIELD_ARRAY,  /* a list of those */
    FIELD_MAP     /* the same, written as an object by the text that each begins with */
} field_type_t;

enum {
    COLUMN = 1,       /* of the CSV, in the table's order */
    LABELS = 2,       /* tells cells of one index, query and data apart */
    NEEDED = 4,       /* by every stored cell */
    NEEDED_IF_OK = 8, /* and not negative */
    FROM_CONTEXT = 16 /* stored once for the file, and not in the cell */
};

typedef struct schema schema_t;

typedef struct field {
    const char *name;
    size_t offset;
    field_type_t type;
    uint32_t use;
    const schema_t *schema;
    const char *(*spell)(const record_t *record); /* the column of a member that is no number or text */
} field_t;

struct schema {
    const field_t *items;
    size_t count;
    size_t size; /* of the struct */
};

extern const schema_t record_schema;

/* The member `field` of the struct at `base`, as a `type`. */
#define MEMBER(type, base, field) (*(type *)((char *)(base) + (field)->offset))

/* Any list, seen without its type. */
typedef LIST(char) any_list_t;

any_list_t list_in(const void *base, const field_t *field);

/* Appends a blank struct to the list, and returns it. */
void *append_blank(void *base, const field_t *field);

/* Makes nothing apply in a zeroed struct. */
void make_blank(const schema_t *schema, void *base);

/* A number or text as the CSV has it, before quoting; NULL if it does not apply. */
const char *field_text(const record_t *record, const field_t *field);

/* To six digits, or the whole part. NULL for NaN. */
const char *real_text(double number);

/* The paths that the patterns took, such as "anchored 98% periodic 2%". */
const char *paths_text(const record_t *record);

/* Operations or steps over `per`, such as "anchors 0.4; bins 0.001". The uses of a method are not divided. */
const char *counts_text(named_list_t counts, double per);

/* The names of the timings, as in "query". */
const char *timed_name(timed_t timed);

#endif
