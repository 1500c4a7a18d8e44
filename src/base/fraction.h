/* Decimal fractions such as 0.25 and 1e-3, in any locale. */
#ifndef SAPQ_BASE_FRACTION_H
#define SAPQ_BASE_FRACTION_H

#include <stdbool.h>

enum { SAPQ_FRACTION_BYTES = 40 };

bool sapq_fraction_parse(const char *text, double *value);
void sapq_fraction_text(double value, char text[SAPQ_FRACTION_BYTES]);

#endif
