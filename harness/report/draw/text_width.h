/* How much room a text takes, in the pixels of a figure. gnuplot cannot be asked, so it is an estimate, on
 * the wide side. */
#ifndef HARNESS_REPORT_DRAW_TEXT_WIDTH_H
#define HARNESS_REPORT_DRAW_TEXT_WIDTH_H

#include "base/lists.h"

/* The sizes in plots/style.gp. */
enum { TITLE_FONT = 15, TEXT_FONT = 13, NOTE_FONT = 11 };

double text_width(const char *text, double font);

/* `text` cut into lines no wider than `width`, at blanks where it can be. */
texts_t wrapped(const char *text, double font, double width);

#endif
