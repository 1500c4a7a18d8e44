/* The rule of the verdicts, on curves whose growth is known. */
#include <math.h>

#include "report/analysis/growth.h"
#include "test.h"

typedef struct range {
    size_t count;
    double sizes[8];
} range_t;

/* Those of both sweeps. A list of m strings has m (1 + log m) bits. */
static const range_t inputs[] = {
    {4, {0x1p11, 0x1p13, 0x1p15, 0x1p17}},
    {4, {0x1p8, 0x1p10, 0x1p12, 0x1p14}},
    {4, {6 << 5, 8 << 7, 10 << 9, 12 << 11}},
    {5, {7 << 6, 9 << 8, 11 << 10, 13 << 12, 15 << 14}},
    {5, {0x1p12, 0x1p14, 0x1p16, 0x1p18, 0x1p20}},
    {8, {0x1p12, 0x1p14, 0x1p16, 0x1p18, 0x1p20, 0x1p22, 0x1p24, 0x1p26}},
};
static const range_t outputs[] = {
    {4, {10, 100, 1000, 1e4}}, {5, {10, 100, 1000, 1e4, 1e5}}, {4, {64, 256, 1024, 8192}}};

/* Ascending. */
enum {
    FADING,
    ONE,
    LOG_LOG,
    LOG,
    LOG_SQUARED,
    ROOT,
    OVER_LOG_SQUARED,
    OVER_LOG,
    LINEAR,
    TIMES_LOG_LOG,
    TIMES_LOG,
    TIMES_LOG_SQUARED,
    TIMES_ROOT,
    TERMS
};
static const sapq_term_t terms[TERMS] = {{-0.5, 0, 0}, {0, 0, 0},  {0, 0, 1},  {0, 1, 0}, {0, 2, 0},
                                         {0.5, 0, 0},  {1, -2, 0}, {1, -1, 0}, {1, 0, 0}, {1, 0, 1},
                                         {1, 1, 0},    {1, 2, 0},  {1.5, 0, 0}};

typedef struct bound {
    const char *name;
    int term;
    bool is_by_the_word;
    const range_t *ranges;
    size_t range_count;
} bound_t;

static const bound_t build = {"P_t", OVER_LOG, true, inputs, G_N_ELEMENTS(inputs)},
                     space = {"S", LINEAR, true, inputs, G_N_ELEMENTS(inputs)},
                     constant = {"a constant Q", ONE, false, inputs, G_N_ELEMENTS(inputs)},
                     search = {"Q in log log N", LOG_LOG, false, inputs, G_N_ELEMENTS(inputs)},
                     output = {"Q in the items", LINEAR, false, outputs, G_N_ELEMENTS(outputs)};

static double value_of(int term, double x) {
    return pow(x, terms[term].power) * pow(log2(x), terms[term].logs) *
           pow(log2(log2(x)), terms[term].log_logs);
}

/* At the first size the lower term is `weight` times the leading one. Each cost is off by up to `scatter`. */
typedef struct curve {
    int leading, lower;
    double weight, scatter;
} curve_t;

/* No scale may change it. */
static outcome_t outcome_of(const bound_t *bound, const range_t *range, curve_t curve, uint64_t seed) {
    const double scales[] = {1e-3, 0.1, 1, 1.4, 2, 64, 2000, 1e6};
    outcome_t outcome = UNCLEAR;
    for (size_t scale = 0; scale < G_N_ELEMENTS(scales); scale++) {
        double costs[G_N_ELEMENTS(range->sizes)];
        uint64_t random = seed;
        for (size_t at = 0; at < range->count; at++)
            costs[at] =
                scales[scale] * (1 + curve.scatter * ((double)random_below(&random, 2001) / 1000 - 1)) *
                (value_of(curve.leading, range->sizes[at]) / value_of(curve.leading, range->sizes[0]) +
                 curve.weight * value_of(curve.lower, range->sizes[at]) /
                     value_of(curve.lower, range->sizes[0]));
        const outcome_t found = judge_growth(&(growth_t){range->sizes, costs, range->count,
                                                         terms[bound->term], bound->is_by_the_word})
                                    .outcome;
        if (scale > 0 && found != outcome)
            fail_msg("%s: the scale changes term %d with %g of %d", bound->name, curve.leading, curve.weight,
                     curve.lower);
        outcome = found;
    }
    return outcome;
}

TEST(no_curve_of_the_grid_gets_a_wrong_verdict) {
    const bound_t *const bounds[] = {&build, &space, &constant, &search, &output};
    const double weights[] = {-0.3, 0, 0.1, 0.3, 1, 3, 10, 100};
    uint64_t wrong = 0, seen[3] = {0};
    for (size_t at = 0; at < G_N_ELEMENTS(bounds) * G_N_ELEMENTS(weights); at++) {
        const bound_t *bound = bounds[at / G_N_ELEMENTS(weights)];
        for (const range_t *range = bound->ranges; range < bound->ranges + bound->range_count; range++) {
            for (curve_t curve = {ONE, FADING, weights[at % G_N_ELEMENTS(weights)], 0}; curve.leading < TERMS;
                 curve.leading++) {
                for (curve.lower = FADING; curve.lower < curve.leading; curve.lower++) {
                    const outcome_t outcome = outcome_of(bound, range, curve, 0);
                    seen[outcome]++;
                    if (outcome != (curve.leading > bound->term ? WITHIN : OUTSIDE)) continue;
                    print_error("%s from %g to %g: term %d with %g of %d\n", bound->name, range->sizes[0],
                                range->sizes[range->count - 1], curve.leading, curve.weight, curve.lower);
                    wrong++;
                }
            }
        }
    }
    print_message("%" PRIu64 " within, %" PRIu64 " unclear, %" PRIu64 " outside\n", seen[WITHIN],
                  seen[UNCLEAR], seen[OUTSIDE]);
    assert_int_equal(wrong, 0);
}

static void expect(const bound_t *bound, int leading, int lower, outcome_t expected) {
    for (const range_t *range = bound->ranges; range < bound->ranges + bound->range_count; range++) {
        assert_int_equal(outcome_of(bound, range, (curve_t){leading, lower, 0, 0}, 0), expected);
        assert_int_equal(outcome_of(bound, range, (curve_t){leading, lower, 0.3, 0}, 0), expected);
    }
}

TEST(the_plain_cases_are_decided) {
    expect(&build, TIMES_LOG, LINEAR, OUTSIDE);
    expect(&build, TIMES_LOG, ONE, OUTSIDE);
    expect(&build, ONE, ONE, WITHIN);
    /* A word of log N bits for each symbol. */
    expect(&space, TIMES_LOG, LINEAR, OUTSIDE);
    expect(&space, ONE, ONE, WITHIN);
    expect(&constant, LOG, ONE, OUTSIDE);
    expect(&constant, ONE, ONE, WITHIN);
    expect(&search, LOG, ONE, OUTSIDE);
    expect(&search, ONE, ONE, WITHIN);
    expect(&output, LINEAR, ONE, WITHIN);
    expect(&output, TIMES_LOG, LINEAR, OUTSIDE);
}

TEST(along_n_a_pass_over_words_is_not_told_from_one_over_bits) {
    expect(&build, LINEAR, ONE, UNCLEAR);
    expect(&build, OVER_LOG, ONE, UNCLEAR);
    expect(&space, LINEAR, ONE, UNCLEAR);
}

TEST(scatter_turns_no_plain_case_into_its_opposite) {
    for (uint64_t seed = 0; seed < 600; seed++) {
        const range_t *range = &inputs[seed % G_N_ELEMENTS(inputs)];
        assert_int_not_equal(outcome_of(&search, range, (curve_t){ONE, ONE, 0, 0.03}, seed), OUTSIDE);
        assert_int_not_equal(outcome_of(&search, range, (curve_t){LOG, ONE, 0.3, 0.03}, seed), WITHIN);
        assert_int_equal(outcome_of(&build, range, (curve_t){LINEAR, ONE, 1, 0.02}, seed), UNCLEAR);
    }
}

/* Copying a pattern costs next to nothing until it passes a few words. */
TEST(a_linear_cost_that_sets_in_late_is_not_outside) {
    const double lengths[] = {64, 256, 1024, 8192}, costs[] = {283.9, 285.2, 318.5, 959.3};
    assert_int_equal(
        judge_growth(&(growth_t){lengths, costs, G_N_ELEMENTS(costs), terms[LINEAR], true}).outcome, UNCLEAR);
}

RUN_TESTS(CASE(a_linear_cost_that_sets_in_late_is_not_outside),
          CASE(no_curve_of_the_grid_gets_a_wrong_verdict), CASE(the_plain_cases_are_decided),
          CASE(along_n_a_pass_over_words_is_not_told_from_one_over_bits),
          CASE(scatter_turns_no_plain_case_into_its_opposite))
