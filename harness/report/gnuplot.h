/* Drawing a figure. */
#ifndef HARNESS_REPORT_GNUPLOT_H
#define HARNESS_REPORT_GNUPLOT_H

#include "report/figure.h"

/* Writes NAME.dat and NAME.gp into `folder`. The figure must be from ready_figures. */
sapq_status_t write_figure(const figure_t *figure, const char *folder, const char *name, sapq_error_t *error);

/* Runs those scripts. Each writes NAME.svg and NAME.png for a screen, and NAME.pdf for one column of a paper,
 * without the title. With `svg_only` it writes the first alone. */
sapq_status_t run_figures(texts_t names, const char *folder, bool svg_only, sapq_error_t *error);

#endif
