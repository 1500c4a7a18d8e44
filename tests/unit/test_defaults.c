/* The cost of the reductions on texts made to defeat them. Each index for sa also has its answers checked. */
#include "base/slots.h"
#include "sort/choose/sample.h"
#include "test.h"

enum { LOG_N = 20, N = 1 << LOG_N };

typedef struct cost {
    double space, peak;
} cost_t;

/* The bounds on the peak are doubled where positions of 64 bits are forced, and on a sanitizer's heap, where
 * a block that shrinks is held twice. */
#ifdef SAPQ_HEAP_ONLY
#define PEAK_FACTOR 2.0
#else
#define PEAK_FACTOR (SAPQ_NARROW_LIMIT == UINT32_MAX ? 1.0 : 2.0)
#endif

/* In bits a symbol. */
static cost_t cost_of(const data_t *data, const char *spec, sapq_query_t query) {
    sapq_structure_t *index = built(data, spec, SAPQ_SET(query));
    const double length = (double)data->text->length;
    const cost_t cost = {(double)space_bits(index) / length,
                         (double)sapq_structure_peak_bits(index) / length};
    if (query == SAPQ_SA) {
        sapq_structure_t *plain = built(data, "plain", SAPQ_SET(SAPQ_SA));
        for (uint64_t rank = 0, got = 0, expected = 0; rank < data->text->length; rank += 11) {
            assert_ok(sapq_sa(index, rank, &got));
            assert_ok(sapq_sa(plain, rank, &expected));
            require(got == expected);
        }
        sapq_structure_free(plain);
    }
    sapq_structure_free(index);
    return cost;
}

static void assert_default_holds(const data_t *data, const char *name, const char *spec) {
    const cost_t cost = cost_of(data, spec, SAPQ_SA);
    if (cost.space > LOG_N + 3 || cost.peak > PEAK_FACTOR * 48)
        fail_msg("%s on %s holds %.1f bits and peaks at %.1f", spec, name, cost.space, cost.peak);
}

TEST(no_generated_text_defeats_a_default) {
    const char *const texts[] = {"periodic(n=2^20,root=ZYXWVUTSRQPONMLKJIHGFEDCBA)",
                                 "descending(n=2^20)",
                                 "pair-runs(n=2^20,run=80)",
                                 "pair-runs(n=2^20,run=5)",
                                 "repetitive(n=2^20,copies=2,sigma=256)",
                                 "repetitive(n=2^20,copies=2)",
                                 "periodic(n=2^20,root=TGCA)",
                                 "pair-runs(n=2^20,sigma=4,run=9)"};
    for (size_t at = 0; at < G_N_ELEMENTS(texts); at++) {
        AUTO_DATA data = generated(texts[at], SAPQ_TEXT_INDEX);
        assert_default_holds(&data, texts[at], "minimizer");
        assert_default_holds(&data, texts[at], "sync");
    }
}

/* Random DNA, with `length` A at each place that the first sample of `stride` takes. */
static data_t decoy(uint64_t stride, uint64_t length) {
    g_autofree char *bases = allocate(N + length + 1, 1);
    for (uint64_t at = 0; at < N; at++)
        bases[at] = "ACGT"[mix(at) % 4];
    for (uint64_t number = 0; number < N / stride; number++)
        memset(bases + sapq_sampled_position(number, stride, 0), 'A', length);
    bases[N] = '\0';
    return text_data(bases);
}

TEST(a_sample_that_misleads_is_taken_again) {
    AUTO_DATA honest = generated("random(n=2^20)", SAPQ_TEXT_INDEX), for_minimizer = decoy(64, 8),
              for_sync = decoy(256, 32);
    assert_default_holds(&for_minimizer, "its decoy", "minimizer");
    assert_default_holds(&for_sync, "its decoy", "sync");
    assert_true(cost_of(&for_minimizer, "minimizer", SAPQ_SA).space <
                1.2 * cost_of(&honest, "minimizer", SAPQ_SA).space);
    assert_true(cost_of(&for_sync, "sync", SAPQ_SA).space < 1.2 * cost_of(&honest, "sync", SAPQ_SA).space);
}

TEST(no_tau_and_no_query_peaks_far_above_its_space) {
    const char *const texts[] = {"random(n=2^18)", "repetitive(n=2^18,copies=2)",
                                 "periodic(n=2^18,root=TGCA)", "fibonacci(n=2^18)",
                                 "run-rich(n=2^18,run=20)"},
                      *const specs[] = {"sync(tau=1)",       "sync(tau=3)",  "sync(tau=4)",
                                        "sync(tau=5)",       "sync(tau=11)", "minimizer(tau=2)",
                                        "minimizer(tau=24)", "minimizer"};
    for (size_t text = 0; text < G_N_ELEMENTS(texts); text++) {
        AUTO_DATA data = generated(texts[text], SAPQ_TEXT_INDEX);
        for (size_t spec = 0; spec < G_N_ELEMENTS(specs); spec++) {
            const sapq_query_t query =
                (const sapq_query_t[]){SAPQ_SA,  SAPQ_MIN,      SAPQ_ISA,   SAPQ_SA,
                                       SAPQ_MIN, SAPQ_INTERVAL, SAPQ_REPORT}[(text + spec) % 7];
            const cost_t cost = cost_of(&data, specs[spec], query);
            if (cost.peak > PEAK_FACTOR * (4 * cost.space + 16))
                fail_msg("%s on %s for %s holds %.1f bits and peaks at %.1f", specs[spec], texts[text],
                         sapq_query_name(query), cost.space, cost.peak);
        }
    }
}

TEST(the_largest_tau_keeps_to_that_bound_with_nearly_a_bucket_a_position) {
    AUTO_DATA data = generated("random(n=2^18,sigma=2)", SAPQ_TEXT_INDEX);
    for (size_t at = 0; at < 2; at++) {
        const cost_t cost = cost_of(&data, at == 0 ? "sync(tau=18)" : "sync(tau=21)", SAPQ_SA);
        assert_true(cost.space > 40 && cost.peak <= PEAK_FACTOR * (4 * cost.space + 16));
    }
}

TEST(a_few_n_do_not_cost_a_bit_a_symbol) {
    AUTO_DATA without = generated("random(n=2^22)", SAPQ_TEXT_INDEX),
              with = generated("gap(n=2^22,run=100)", SAPQ_TEXT_INDEX);
    assert_true(cost_of(&with, "minimizer", SAPQ_SA).space <
                1.1 * cost_of(&without, "minimizer", SAPQ_SA).space);
}

TEST(favouring_space_gives_less_and_the_full_spec_gives_the_same) {
    AUTO_DATA data = generated("skewed(n=2^19,sigma=60)", SAPQ_TEXT_INDEX);
    uint64_t space[2];
    for (size_t at = 0; at < 2; at++) {
        sapq_structure_t *index = built(&data, at == 0 ? "minimizer" : "minimizer(favour=space)",
                                        SAPQ_SET(SAPQ_SA)),
                         *again = built(&data, sapq_structure_spec(index), SAPQ_SET(SAPQ_SA));
        assert_int_equal(space[at] = space_bits(index), space_bits(again));
        sapq_structure_free(index);
        sapq_structure_free(again);
    }
    assert_true((double)space[1] < 0.95 * (double)space[0]);
}

RUN_TESTS(CASE(no_generated_text_defeats_a_default), CASE(a_sample_that_misleads_is_taken_again),
          CASE(no_tau_and_no_query_peaks_far_above_its_space),
          CASE(the_largest_tau_keeps_to_that_bound_with_nearly_a_bucket_a_position),
          CASE(a_few_n_do_not_cost_a_bit_a_symbol),
          CASE(favouring_space_gives_less_and_the_full_spec_gives_the_same))
