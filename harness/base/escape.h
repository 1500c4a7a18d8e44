/* Keeps a name as text in each language that sapq writes. */
#ifndef HARNESS_BASE_ESCAPE_H
#define HARNESS_BASE_ESCAPE_H

#include "base/support.h"

/* Element content, or an attribute's value between double quotes. */
void append_html(bytes_t *out, const char *text);

/* One field. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
void append_csv(bytes_t *out, const char *text);

/* A gnuplot string with its quotes, for a terminal set `noenhanced`. */
void append_gnuplot(bytes_t *out, const char *text);

/* Text for LaTeX, in any font encoding. */
void append_latex(bytes_t *out, const char *text);

/* One word of a POSIX shell. */
void append_shell(bytes_t *out, const char *text);

#endif
