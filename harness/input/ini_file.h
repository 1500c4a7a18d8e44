/* INI files, in any encoding and with lines of any length. */
#ifndef HARNESS_INPUT_INI_FILE_H
#define HARNESS_INPUT_INI_FILE_H

#include "base/lists.h"

typedef struct entry {
    const char *section, *value;
    const char *key; /* in lower case, with - for _ */
    uint64_t line;
    bool continues; /* it is an indented line without a key, which repeats the last */
} entry_t;

typedef LIST(entry_t) entries_t;

/* Appends the file's entries, in order. */
sapq_status_t read_ini(const char *path, entries_t *entries, sapq_error_t *error);

/* A key in lower case, with - for _. */
const char *folded_key(const char *key);

/* `value` without any double quotes around it. */
const char *unquoted(const char *value);

/* Appends the items of a list to `items`. Commas part them, except inside parentheses or double quotes. */
sapq_status_t split_list(const char *list, texts_t *items, sapq_error_t *error);

/* Whether that would give more than one. */
bool is_list(const char *text);

/* Reads yes or no. */
sapq_status_t parse_answer(const char *text, bool *answer, sapq_error_t *error);

#endif
