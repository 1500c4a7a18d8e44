/* Drawing a figure. */
#ifndef HARNESS_REPORT_DRAW_GNUPLOT_H
#define HARNESS_REPORT_DRAW_GNUPLOT_H

#include "report/draw/figure.h"

/* Writes each figure, which must be from ready_figures, into `folder` under its name. It gets NAME.dat and
 * the script NAME.gp. That draws NAME.svg and NAME.png for a screen, and NAME.pdf for one column of a paper,
 * without the title. With `svg_only` it draws the first alone. Each file is whole or as it was. */
sapq_status_t write_figures(figures_t figures, texts_t names, const char *folder, bool svg_only,
                            sapq_error_t *error);

#endif
