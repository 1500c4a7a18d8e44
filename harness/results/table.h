/* Tables of text. A table is an array of rows, the heading first, and a row is an array of strings. */
#ifndef HARNESS_RESULTS_TABLE_H
#define HARNESS_RESULTS_TABLE_H

#include "base/json.h"

/* Appends a row of the NULL-terminated `texts`, which may be NULL for none. Returns it, borrowed. */
json_t *add_row(json_t *table, const char *const *texts);

void add_field(json_t *row, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* To three digits or the whole part, with `suffix` after it; "-" for NaN. */
void add_figure(json_t *row, double figure, const char *suffix);

/* In columns, for a terminal. */
void print_table(const json_t *table);

void append_html_table(bytes_t *out, const json_t *table);

/* The figures that `sapq bench` prints and the report lists, for an array of outcomes. */
json_t *outcome_table(const json_t *outcomes);

/* A header and a row for each outcome. */
void append_outcome_csv(bytes_t *out, const json_t *outcomes);

/* The paths that an outcome's patterns took, such as "anchored 98% periodic 2%". The caller frees it. */
char *paths_text(const json_t *outcome);

#endif
