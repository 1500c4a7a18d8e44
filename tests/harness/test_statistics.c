#include "base/statistics.h"

#include <math.h>

#include "test.h"

#define assert_near(value, expected) require(fabs((value) - (expected)) < 1e-6)

TEST(medians_and_deviations) {
    assert_near(median((double[]){9, 1, 4}, 3), 4);
    assert_near(median((double[]){9, 1, 4, 2}, 4), 3);
    assert_near(standard_deviation((double[]){1, 2, 6}, 3), sqrt(7));
    assert_true(isnan(median(NULL, 0)) && isnan(standard_deviation((double[]){1}, 1)));
}

TEST(a_fitted_line_follows_its_weights) {
    const double x[] = {0, 1, 2, 3}, y[] = {5, 7, 9, 100};
    const line_fit_t fit = fit_line(x, y, (double[]){1, 1, 1, 0}, 4);
    assert_near(fit.intercept, 5);
    assert_near(fit.slope, 2);
    assert_true(isnan(fit_line((double[]){2, 2}, y, NULL, 2).slope));
}

/* The exact values count the arrangements that are as extreme, out of C(8, 4) = 70 or C(6, 3) = 20. */
TEST(mann_whitney_p_values) {
    assert_near(mann_whitney((double[]){1, 2, 3, 4}, 4, (double[]){5, 6, 7, 8}, 4), 2.0 / 70);
    assert_near(mann_whitney((double[]){1, 2, 3, 5}, 4, (double[]){4, 6, 7, 8}, 4), 4.0 / 70);
    assert_near(mann_whitney((double[]){1, 1, 2}, 3, (double[]){2, 3, 3}, 3), 4.0 / 20);
    assert_near(mann_whitney((double[]){3, 3, 3}, 3, (double[]){3, 3}, 2), 1);
    double left[40], right[40];
    for (int at = 0; at < 40; at++) {
        left[at] = at;
        right[at] = at + 5.5;
    }
    /* U = 595, against a mean of 800 and a variance of 10800. */
    assert_near(mann_whitney(left, 40, right, 40), erfc(204.5 / sqrt(2 * 10800.0)));
}

/* Equal spreads of three values a side give 4 degrees of freedom, whose 97.5% point is 2.7764. */
TEST(welch_p_values) {
    const double gap = 2.7764 * sqrt(2.0 / 3);
    const double left[] = {exp(-1), 1, exp(1)}, right[] = {exp(gap - 1), exp(gap), exp(gap + 1)};
    require(fabs(welch_on_logarithms(left, 3, right, 3) - 0.05) < 1e-4);
    assert_near(welch_on_logarithms(left, 3, left, 3), 1);
    assert_true(isnan(welch_on_logarithms(left, 3, right, 1)));
}

/* Student's 97.5% points are 12.7062, 4.3027, 2.7764 and 2.2622 for 1, 2, 4 and 9 degrees of freedom. */
TEST(paired_ratios_and_their_intervals) {
    const double points[] = {0, 0, 12.7062, 4.3027, 0, 2.7764, 0, 0, 0, 0, 2.2622};
    for (size_t count = 2; count < G_N_ELEMENTS(points); count++) {
        double left[G_N_ELEMENTS(points)], right[G_N_ELEMENTS(points)], logarithms[G_N_ELEMENTS(points)];
        for (size_t at = 0; at < count; at++) {
            logarithms[at] = 0.1 * (double)at;
            right[at] = exp((double)(at % 3)); /* a drift, which falls on both */
            left[at] = right[at] * exp(logarithms[at]);
        }
        const ratio_t ratio = paired_ratio(left, right, count);
        assert_near(log(ratio.value), 0.05 * (double)(count - 1));
        assert_near(ratio.low * ratio.high, ratio.value * ratio.value);
        const double point =
            log(ratio.high / ratio.value) * sqrt((double)count) / standard_deviation(logarithms, count);
        require(points[count] == 0 || fabs(point - points[count]) < 1e-4);
    }
    assert_true(isnan(paired_ratio((double[]){2}, (double[]){1}, 1).low) &&
                isnan(paired_ratio(NULL, NULL, 0).value));
}

/* The fit is 0.1 + 0.6 x, whose residuals are -0.1, 0.3, -0.3 and 0.1. */
TEST(the_error_of_a_slope) {
    const double x[] = {0, 1, 2, 3}, y[] = {0, 1, 1, 2};
    assert_true(fabs(slope_error(x, y, 4, fit_line(x, y, NULL, 4)) - sqrt(0.2 / 2 / 5)) < 1e-9);
    assert_true(isnan(slope_error(x, y, 2, fit_line(x, y, NULL, 2))));
}

TEST(the_uncertainty_of_a_median_falls_with_the_count_and_ignores_an_outlier) {
    double even[100];
    for (size_t at = 0; at < G_N_ELEMENTS(even); at++)
        even[at] = 50.5 + (double)at;
    assert_float_equal(median_uncertainty(even, 100), 0.05, 1e-9);
    assert_float_equal(median_uncertainty((double[]){130, 70, 110, 90}, 4), 0.2, 1e-9);
    assert_float_equal(median_uncertainty((double[]){100, 100, 9000, 100, 100, 100, 100}, 7), 0, 1e-9);
    assert_true(isnan(median_uncertainty(even, 1)));
}

RUN_TESTS(CASE(the_uncertainty_of_a_median_falls_with_the_count_and_ignores_an_outlier),
          CASE(the_error_of_a_slope), CASE(paired_ratios_and_their_intervals), CASE(medians_and_deviations),
          CASE(a_fitted_line_follows_its_weights), CASE(mann_whitney_p_values), CASE(welch_p_values))
