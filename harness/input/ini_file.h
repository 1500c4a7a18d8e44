/* INI files, through inih, in any encoding and with lines of any length. */
#ifndef HARNESS_INPUT_INI_FILE_H
#define HARNESS_INPUT_INI_FILE_H

#include "base/json.h"

/* Sets *entries to an array of {"section", "key", "value", "line"}, in the file's order, which the caller
 * owns also after a failure. Keys are in lower case. An indented line without a key repeats the last key. */
sapq_status_t read_ini(const char *path, json_t **entries, sapq_error_t *error);

/* A new string of `value`, without any double quotes around it. */
json_t *unquoted(const char *value);

/* Appends the items of a list to `items`. Commas part them, except inside parentheses or double quotes. */
sapq_status_t split_list(const char *list, json_t *items, sapq_error_t *error);

#endif
