/* Tables of text, and their one writer for each of a terminal, CSV, HTML and LaTeX. */
#ifndef HARNESS_BASE_TABLE_H
#define HARNESS_BASE_TABLE_H

#include "base/lists.h"

/* Its rows, the heading first. */
typedef LIST(texts_t *) table_t;

/* Appends a row of the NULL-terminated `texts`, which may be NULL for none. */
texts_t *add_row(table_t *table, const char *const *texts);
#define ADD_ROW(table, ...) add_row(table, (const char *const[]){__VA_ARGS__, NULL})

/* To three digits or the whole part; "-" for NaN. */
const char *figure_text(double figure);

/* Appends that, with `suffix` after it unless it is NaN. */
void add_figure(texts_t *row, double figure, const char *suffix);

/* In columns, for a terminal. */
void print_table(table_t table);

void append_csv_table(bytes_t *out, table_t table);

void append_html_table(bytes_t *out, table_t table);

/* A tabular that needs the package booktabs. */
void append_latex_table(bytes_t *out, table_t table);

#endif
