/* A build gives the same index on any number of threads. This also runs under ThreadSanitizer. */
#include "sorting.h"

static void assert_same(const data_t *data, const sapq_structure_t *alone, const sapq_structure_t *shared) {
    assert_int_equal(space_bits(alone), space_bits(shared));
    for (uint64_t at = 0; at < data->text->length; at += 1 + at / 512) {
        uint64_t answers[2][4],
            words[SAPQ_WORDS(64)] = {sapq_bits_window(data->text->words, at * data->text->bits)};
        const sapq_pattern_t pattern = {{words, 64 / data->text->bits}, SAPQ_PATTERN_EXACT};
        for (size_t which = 0; which < 2; which++) {
            const sapq_structure_t *index = which == 0 ? alone : shared;
            assert_ok(sapq_sa(index, at, &answers[which][0]));
            assert_ok(sapq_isa(index, at, &answers[which][1]));
            assert_ok(sapq_interval(index, &pattern, &answers[which][2], &answers[which][3]));
        }
        require(memcmp(answers[0], answers[1], sizeof answers[0]) == 0);
    }
}

TEST(the_index_does_not_depend_on_the_threads) {
    const char *const texts[] = {"random(n=60k)",
                                 "repetitive(n=50k,copies=5)",
                                 "run-rich(n=50k,sigma=2)",
                                 "fibonacci(n=30k)",
                                 "skewed(n=40k,sigma=60)",
                                 "pair-runs(n=40k,sigma=4,run=40)",
                                 "random(n=100)"},
                      *const specs[] = {"minimizer(", "minimizer(favour=space,", "sync(tau=3,",
                                        "packed(sorter=minimizer("};
    const uint32_t queries =
        SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA) | SAPQ_SET(SAPQ_INTERVAL) | SAPQ_SET(SAPQ_REPORT);
    for (size_t text = 0; text < G_N_ELEMENTS(texts); text++) {
        AUTO_DATA data = generated(texts[text], SAPQ_TEXT_INDEX);
        for (size_t spec = 0; spec < G_N_ELEMENTS(specs); spec++) {
            sapq_structure_t *both[2];
            for (size_t at = 0; at < 2; at++) {
                g_autofree char *full = formatted("%sthreads=%d%s", specs[spec],
                                                  at == 0 ? 1 : (const int[]){2, 3, 7}[(text + spec) % 3],
                                                  strstr(specs[spec], "sorter") ? "))" : ")");
                both[at] = built(&data, full, queries);
            }
            assert_same(&data, both[0], both[1]);
            sapq_structure_free(both[0]);
            sapq_structure_free(both[1]);
        }
    }
}

/* Long enough for sliders, and for a trie whose levels are finished in shares. */
TEST(nor_does_that_of_a_long_text_over_many_symbols) {
    AUTO_DATA data = generated("skewed(n=400k,sigma=60)", SAPQ_TEXT_INDEX);
    const uint32_t queries = SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA) | SAPQ_SET(SAPQ_INTERVAL);
    sapq_structure_t *alone = built(&data, "minimizer(tau=5,least=512)", queries),
                     *shared = built(&data, "minimizer(tau=5,least=512,threads=3)", queries);
    assert_same(&data, alone, shared);
    sapq_structure_free(alone);
    sapq_structure_free(shared);
}

TEST(nor_do_the_arrays_of_one_call) {
    AUTO_EXPECTED expected = expected_from("genomes(n=2^20)");
    g_autofree uint32_t *array = allocate(2 * expected.length, sizeof *array);
    uint64_t primary = 0;
    assert_ok(sapq_sort32(expected.bytes, expected.length, array, array + expected.length, 3, NULL));
    require(are_equal((sapq_slots_t){array, false}, expected.array, expected.length));
    require(are_equal((sapq_slots_t){array + expected.length, false}, expected.lcp, expected.length));
    assert_ok(sapq_bwt(expected.bytes, expected.length, (uint8_t *)array, &primary, 4, NULL));
    require(primary == expected.primary && memcmp(array, expected.bwt, expected.length) == 0);
}

TEST(the_most_threads_work_and_one_more_is_refused) {
    AUTO_DATA data = generated("run-rich(n=20k)", SAPQ_TEXT_INDEX);
    sapq_structure_t *alone = built(&data, "minimizer", SAPQ_ALL_TEXT_QUERIES),
                     *shared = built(&data, "minimizer(threads=256)", SAPQ_ALL_TEXT_QUERIES);
    assert_same(&data, alone, shared);
    sapq_structure_free(alone);
    sapq_structure_free(shared);
    sapq_error_t error;
    assert_int_equal(data_build(&data, "sync(threads=257)", SAPQ_SET(SAPQ_SA), NULL, &shared, &error),
                     SAPQ_ERR_LIMIT);
    assert_contains(error.message, "256");
}

RUN_TESTS(CASE(the_index_does_not_depend_on_the_threads),
          CASE(nor_does_that_of_a_long_text_over_many_symbols), CASE(nor_do_the_arrays_of_one_call),
          CASE(the_most_threads_work_and_one_more_is_refused))
