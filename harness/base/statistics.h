/* The statistics behind the reported figures. */
#ifndef HARNESS_BASE_STATISTICS_H
#define HARNESS_BASE_STATISTICS_H

#include <stddef.h>

/* Each is NaN for too few values. `median` sorts them. */
double median(double *values, size_t count);

/* The standard error of the median, over the median, whatever the distribution: half the distance between the
 * values that are the root of `count`, halved, from the middle. It sorts them. */
double median_uncertainty(double *values, size_t count);

double mean(const double *values, size_t count);
double standard_deviation(const double *values, size_t count);

typedef struct ratio {
    double value, low, high; /* all NaN without a pair; the last two with only one */
} ratio_t;

/* The geometric mean of left[i] / right[i], and its 95% confidence interval by Student's t on the logarithms.
 */
ratio_t paired_ratio(const double *left, const double *right, size_t count);

typedef struct line_fit {
    double intercept, slope; /* NaN without two different x */
} line_fit_t;

/* Weighted least squares. `weights` may be NULL. */
line_fit_t fit_line(const double *x, const double *y, const double *weights, size_t count);

/* The standard error of the slope of an unweighted fit. NaN for fewer than three points. */
double slope_error(const double *x, const double *y, size_t count, line_fit_t fit);

enum { MOST_TERMS = 12 };

/* Sets `weights`, none negative, so that the weighted sum of the columns is near 1 in every row, by least
 * squares. Each of the at most MOST_TERMS columns has `rows` numbers. Past the first `free_columns`, one is
 * used only if it clearly improves the fit. Two rows more than columns are kept, or the fit could not fail.
 */
void fit_to_ones(const double *const *columns, size_t column_count, size_t free_columns, size_t rows,
                 double *weights);

/* The two-sided p-value of the Mann-Whitney U test: exact, ties included, for up to 60 values in all, and by
 * the normal approximation past that. NaN if a sample is empty. */
double mann_whitney(const double *left, size_t left_count, const double *right, size_t right_count);

/* The two-sided p-value of Welch's t-test on the logarithms. Unlike ranks, it can tell as few as two values a
 * side apart, if they lie far from one another. NaN for fewer. */
double welch_on_logarithms(const double *left, size_t left_count, const double *right, size_t right_count);

#endif
