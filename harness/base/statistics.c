#include "base/statistics.h"

#include <math.h>

#include "base/support.h"

enum { EXACT_UP_TO = 60 };

static int compare_doubles(const void *left, const void *right) {
    const double first = *(const double *)left, second = *(const double *)right;
    return (first > second) - (first < second);
}

double median(double *values, size_t count) {
    if (count == 0) return NAN;
    qsort(values, count, sizeof *values, compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* Between two ranks it interpolates. */
static double at_rank(const double *sorted, size_t count, double rank) {
    rank = fmin(fmax(rank, 0), (double)(count - 1));
    const size_t below = (size_t)rank;
    return sorted[below] + (rank - (double)below) * (sorted[lesser(below + 1, count - 1)] - sorted[below]);
}

double median_uncertainty(double *values, size_t count) {
    const double centre = median(values, count), middle = ((double)count - 1) / 2,
                 reach = sqrt((double)count) / 2;
    return count < 2 ? NAN
                     : (at_rank(values, count, middle + reach) - at_rank(values, count, middle - reach)) / 2 /
                           centre;
}

double mean(const double *values, size_t count) {
    double sum = 0;
    for (size_t at = 0; at < count; at++)
        sum += values[at];
    return count > 0 ? sum / (double)count : NAN;
}

double standard_deviation(const double *values, size_t count) {
    const double centre = mean(values, count);
    double squares = 0;
    for (size_t at = 0; at < count; at++)
        squares += (values[at] - centre) * (values[at] - centre);
    return count > 1 ? sqrt(squares / (double)(count - 1)) : NAN;
}

/* The share of Student's distribution within `t` of 0, by its finite series for whole degrees of freedom. */
static double central_share(double t, size_t freedom) {
    const double angle = atan(t / sqrt((double)freedom));
    double sum = 0, term = freedom % 2 == 0 ? 1 : cos(angle);
    for (size_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cos(angle) * cos(angle) * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 == 0 ? sin(angle) * sum : (angle + sin(angle) * sum) / M_PI_2;
}

static double student_95(size_t freedom) {
    double t = 0;
    for (int32_t power = 3; power > -30; power--)
        t += central_share(t + ldexp(1, power), freedom) < 0.95 ? ldexp(1, power) : 0;
    return t;
}

ratio_t paired_ratio(const double *left, const double *right, size_t count) {
    g_autofree double *logarithms = allocate(count, sizeof *logarithms);
    for (size_t at = 0; at < count; at++)
        logarithms[at] = log(left[at] / right[at]);
    const double centre = mean(logarithms, count),
                 reach = count < 2 ? NAN
                                   : student_95(count - 1) * standard_deviation(logarithms, count) /
                                         sqrt((double)count);
    return (ratio_t){exp(centre), exp(centre - reach), exp(centre + reach)};
}

typedef struct estimate {
    double mean, variance; /* of the logarithms; the variance is that of their mean */
} estimate_t;

static estimate_t estimate_logarithm(const double *values, size_t count) {
    g_autofree double *logarithms = allocate(count, sizeof *logarithms);
    for (size_t at = 0; at < count; at++)
        logarithms[at] = log(values[at]);
    return (estimate_t){mean(logarithms, count),
                        pow(standard_deviation(logarithms, count), 2) / (double)count};
}

double welch_on_logarithms(const double *left, size_t left_count, const double *right, size_t right_count) {
    if (left_count < 2 || right_count < 2) return NAN;
    const estimate_t first = estimate_logarithm(left, left_count);
    const estimate_t second = estimate_logarithm(right, right_count);
    const double variance = first.variance + second.variance;
    if (!(variance > 0)) return first.mean == second.mean ? 1 : 0;

    const double freedom = pow(variance, 2) / (pow(first.variance, 2) / (double)(left_count - 1) +
                                               pow(second.variance, 2) / (double)(right_count - 1));
    const double t = fabs(first.mean - second.mean) / sqrt(variance);
    return 1 - central_share(t, (size_t)lround(freedom));
}

line_fit_t fit_line(const double *x, const double *y, const double *weights, size_t count) {
    double total = 0, sum_x = 0, sum_y = 0, spread = 0, joint = 0;
    bool varies = false;
    for (size_t at = 0; at < count; at++) {
        const double weight = weights ? weights[at] : 1;
        total += weight;
        sum_x += weight * x[at];
        sum_y += weight * y[at];
        varies = varies || x[at] != x[0];
    }
    if (!varies) return (line_fit_t){NAN, NAN};
    for (size_t at = 0; at < count; at++) {
        const double weight = weights ? weights[at] : 1, off = x[at] - sum_x / total;
        spread += weight * off * off;
        joint += weight * off * (y[at] - sum_y / total);
    }
    return (line_fit_t){(sum_y - joint / spread * sum_x) / total, joint / spread};
}

double slope_error(const double *x, const double *y, size_t count, line_fit_t fit) {
    double squares = 0;
    for (size_t at = 0; at < count; at++)
        squares += pow(y[at] - fit.intercept - fit.slope * x[at], 2);
    return count < 3 ? NAN
                     : sqrt(squares / (double)((count - 2) * (count - 1))) / standard_deviation(x, count);
}

/* The share of the ways to choose `chosen` of the ranks whose sum is at least `distance` from `expected`. */
static double exact_tail(const size_t *ranks, size_t count, size_t chosen, double expected, double distance) {
    const size_t sums = count * (count + 1) + 1;
    g_autofree double *ways = allocate((chosen + 1) * sums, sizeof *ways);
    ways[0] = 1;
    for (size_t at = 0; at < count; at++) {
        for (size_t size = chosen; size > 0; size--) {
            for (size_t sum = ranks[at]; sum < sums; sum++)
                ways[size * sums + sum] += ways[(size - 1) * sums + sum - ranks[at]];
        }
    }
    double all = 0, extreme = 0;
    for (size_t sum = 0; sum < sums; sum++) {
        all += ways[chosen * sums + sum];
        if (fabs((double)sum - expected) >= distance) extreme += ways[chosen * sums + sum];
    }
    return extreme / all;
}

double mann_whitney(const double *left, size_t left_count, const double *right, size_t right_count) {
    if (left_count == 0 || right_count == 0) return NAN;
    const size_t count = left_count + right_count;
    g_autofree double *values = allocate(count, sizeof *values);
    g_autofree size_t *ranks = allocate(count, sizeof *ranks); /* doubled, so that tied ones stay whole */
    memcpy(values, left, left_count * sizeof *values);
    memcpy(values + left_count, right, right_count * sizeof *values);
    double sum = 0, squares = 0;
    for (size_t at = 0; at < count; at++) {
        ranks[at] = 1;
        for (size_t other = 0; other < count; other++)
            ranks[at] += (size_t)(values[other] < values[at]) + (size_t)(values[other] <= values[at]);
        sum += at < left_count ? (double)ranks[at] : 0;
        squares += pow((double)ranks[at] - (double)(count + 1), 2);
    }
    const double expected = (double)(left_count * (count + 1)), distance = fabs(sum - expected);
    if (count <= EXACT_UP_TO) return exact_tail(ranks, count, left_count, expected, distance);
    const double variance = squares * (double)(left_count * right_count) / (double)(count * (count - 1));
    return distance <= 1 ? 1 : erfc((distance - 1) / sqrt(2 * variance));
}

/* Solves the normal equations for the columns in the set `used`. Returns the sum of the squared residuals, or
 * infinity if a weight is not positive or a column depends on the others. */
static double solve_for(double products[MOST_TERMS][MOST_TERMS + 1], size_t rows, uint32_t used,
                        double *weights) {
    double system[MOST_TERMS][MOST_TERMS + 1], squares = (double)rows;
    memcpy(system, products, sizeof system);
    for (uint32_t pivot = 0; pivot < MOST_TERMS; pivot++) {
        if (!(used >> pivot & 1)) continue;
        if (!(system[pivot][pivot] > 1e-10 * products[pivot][pivot])) return INFINITY;
        for (uint32_t row = 0; row < MOST_TERMS; row++) {
            const double factor = row == pivot ? 0 : system[row][pivot] / system[pivot][pivot];
            for (uint32_t column = 0; column <= MOST_TERMS; column++)
                system[row][column] -= factor * system[pivot][column];
        }
    }
    for (uint32_t at = 0; at < MOST_TERMS; at++) {
        weights[at] = used >> at & 1 ? system[at][MOST_TERMS] / system[at][at] : 0;
        if (used >> at & 1 && !(weights[at] > 0)) return INFINITY;
        squares -= weights[at] * products[at][MOST_TERMS];
    }
    return squares;
}

/* The columns are few, so every set of them is tried. Its score is an information criterion: a column must
 * earn COLUMN_PRICE, about a t of 2, and errors under LEAST_ERROR earn nothing. */
void fit_to_ones(const double *const *columns, size_t column_count, size_t free_columns, size_t rows,
                 double *weights) {
    static const double COLUMN_PRICE = 4, LEAST_ERROR = 0.003;
    double products[MOST_TERMS][MOST_TERMS + 1] = {{0}}, least = INFINITY;
    for (size_t left = 0; left < column_count; left++) {
        for (size_t row = 0; row < rows; row++) {
            products[left][MOST_TERMS] += columns[left][row];
            for (size_t right = 0; right < column_count; right++)
                products[left][right] += columns[left][row] * columns[right][row];
        }
    }
    for (uint32_t used = 0; used >> column_count == 0; used++) {
        double tried[MOST_TERMS];
        if ((size_t)__builtin_popcount(used) + 2 > rows) continue;
        const double mean_square = solve_for(products, rows, used, tried) / (double)rows,
                     score = (double)rows * log(mean_square + LEAST_ERROR * LEAST_ERROR) +
                             COLUMN_PRICE * __builtin_popcount(used >> free_columns);
        if (!(score < least - 1e-6)) continue;
        least = score;
        memcpy(weights, tried, column_count * sizeof *weights);
    }
}
