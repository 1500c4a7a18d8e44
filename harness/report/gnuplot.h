/* Drawing a figure. */
#ifndef HARNESS_REPORT_GNUPLOT_H
#define HARNESS_REPORT_GNUPLOT_H

#include "report/figure.h"

/* Writes NAME.dat and NAME.gp into `folder`, and runs that script. It writes NAME.svg and NAME.png for a
 * screen, and NAME.pdf for one column of a paper, without the title. The figure must be tidy. */
sapq_status_t draw_figure(const figure_t *figure, const char *folder, const char *name, sapq_error_t *error);

#endif
