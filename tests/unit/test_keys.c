/* The structures with their keys set, against the definitions. */
#include "bench/workload/reference.h"
#include "conforming.h"

TEST(each_numeric_key_over_its_range) {
    const uint32_t values[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 21, 33, 64};
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        const sapq_class_t *type = sapq_registry_at(NULL, at);
        for (const char *const *key = type->keys; key && *key; key++) {
            if (same_text(*key, type->inner.key) ||
                is_among(*key, (const char *const[]){"ids", "order", "favour", "block", "sorter", "threads",
                                                     "stride", "scan-block", "mu", "pad", NULL}))
                continue;
            uint64_t questions = 0;
            for (size_t value = 0; value < G_N_ELEMENTS(values); value++) {
                g_autofree char *spec = formatted("%s(%s=%" PRIu32 ")", type->name, *key, values[value]);
                questions += check_standard_inputs(spec, strcmp(*key, "tau") == 0 ? 7 : 23);
            }
            assert_true(questions > 0);
        }
    }
}

TEST(the_greedy_synchronizing_set) {
    for (uint32_t tau = 1; tau <= 21; tau += 1 + tau / 3) {
        g_autofree char *spec = formatted("sync(tau=%" PRIu32 ",ids=greedy)", tau);
        assert_true(check_standard_inputs(spec, 11) > 0);
    }
}

TEST(mu_ties_tau_to_the_logarithm_of_n) {
    const char *const cases[][3] = {{"random(n=2^16,sigma=2)", "sync(mu=0.25)", "sync(mu=0.25,tau=4,"},
                                    {"random(n=65535,sigma=2)", "sync(mu=0.25)", "sync(mu=0.25,tau=3,"},
                                    {"random(n=59049,sigma=3)", "sync(mu=0.3)", "sync(mu=0.3,tau=3,"},
                                    {"random(n=59048,sigma=3)", "sync(mu=0.3)", "sync(mu=0.3,tau=2,"},
                                    {"random(n=9,sigma=256)", "sync(mu=0.25)", "sync(mu=0.25,tau=1,"},
                                    {"random(n=2^16,sigma=2)", "sync(mu=0.25,tau=6)", "sync(mu=0.25,tau=6,"}};
    for (size_t at = 0; at < G_N_ELEMENTS(cases); at++) {
        AUTO_DATA data = generated(cases[at][0], SAPQ_TEXT_INDEX);
        sapq_structure_t *index = built(&data, cases[at][1], SAPQ_SET(SAPQ_SA));
        assert_contains(sapq_structure_spec(index), cases[at][2]);
        sapq_structure_free(index);
    }

    AUTO_DATA data = generated("random(n=2^22,sigma=2)", SAPQ_TEXT_INDEX);
    sapq_structure_t *index = NULL;
    sapq_error_t error;
    assert_int_equal(data_build(&data, "sync(mu=1)", SAPQ_SET(SAPQ_SA), NULL, &index, &error),
                     SAPQ_ERR_LIMIT);
    assert_contains(error.message, "tau = 22");
    assert_int_equal(data_build(&data, "sync(mu=2)", SAPQ_SET(SAPQ_SA), NULL, &index, &error), SAPQ_ERR_SPEC);
}

TEST(pad_gives_the_strings_the_length_of_the_theorems) {
    const char *const specs[] = {"sync(mu=0.4,pad=yes)", "sync(tau=3,pad=yes,prefix=jump)",
                                 "sync(tau=4,pad=yes,prefix=trie)", "sync(tau=1,pad=yes)"};
    check_each(specs, G_N_ELEMENTS(specs), 11);

    AUTO_DATA data = generated("random(n=2^16,sigma=2)", SAPQ_TEXT_INDEX);
    for (uint32_t pads = 0; pads < 2; pads++) {
        sapq_structure_t *index =
            built(&data, pads ? "sync(tau=4,pad=yes)" : "sync(tau=4,pad=no)", SAPQ_SET(SAPQ_SA));
        const sapq_strings_t strings = sapq_structure_strings(sapq_structure_inner(index));
        assert_int_equal(strings.length, pads ? sapq_bit_width(strings.count) : 3);
        sapq_structure_free(index);
    }
}

TEST(the_orders_of_minimizers_and_the_blocks_of_trie) {
    const char *const specs[] = {"minimizer(favour=space)",
                                 "minimizer(tau=5,k=2,triggers=1,order=hashed)",
                                 "minimizer(tau=6,k=2,triggers=0,order=ranked,least=3)",
                                 "minimizer(tau=9,k=1,triggers=1,least=2)",
                                 "minimizer(tau=7,least=2,prefix=wavelet)",
                                 "trie(block=256)",
                                 "trie(block=4096)"};
    check_each(specs, G_N_ELEMENTS(specs), 5);
}

/* One level keeps a suffix in 16, and four keep one in two each. */
TEST(more_levels_of_grossi_vitter_take_more_space_and_fewer_steps) {
    AUTO_DATA data = generated("random(n=2^16,sigma=2)", SAPQ_TEXT_INDEX);
    const uint64_t most_steps[] = {[1] = 15, [2] = 3 + 3, [4] = 4};
    uint64_t last_space = 0;
    for (uint32_t levels = 1; levels <= 4; levels *= 2) {
        g_autofree char *spec = formatted("grossi-vitter(levels=%" PRIu32 ")", levels);
        sapq_structure_t *index = built(&data, spec, SAPQ_SET(SAPQ_SA));
        uint64_t most = 0;
        for (uint64_t rank = 0, position = 0; rank < data.text->length; rank += 7) {
            sapq_operations_t steps;
            sapq_structure_count_steps(index, &steps);
            assert_ok(sapq_sa(index, rank, &position));
            most = greater(most, steps.kind[0].count);
        }
        assert_int_equal(most, most_steps[levels]);
        assert_in_range(space_bits(index), last_space + 1, (4 + 3 * levels) * data.text->length);
        last_space = space_bits(index);
        sapq_structure_free(index);
    }
}

/* The texts span several sections of lines, and one digit alone brings a section's counts to their most. */
TEST(fm_takes_one_bit_a_digit_on_a_binary_text) {
    const char *const texts[] = {"random(n=300k,sigma=2)", "all-equal(n=300k)"};
    const char *const specs[] = {"fm(sample=64)", "fm(sample=64,sorter=minimizer)"};
    for (size_t at = 0; at < 8; at++) {
        const bool is_marked = at / 4;
        AUTO_DATA data = generated(texts[at % 2], SAPQ_TEXT_INDEX);
        reference_t reference = {.text = data.text};
        assert_ok(reference_build(&reference, NULL));
        sapq_structure_t *index = built(&data, specs[at / 2 % 2], SAPQ_SET(is_marked ? SAPQ_SA : SAPQ_ISA));
        for (uint64_t rank = 0, answer = 0; rank < data.text->length; rank += 11) {
            const uint64_t position = (uint64_t)reference.suffixes[rank];
            assert_ok(is_marked ? sapq_sa(index, rank, &answer) : sapq_isa(index, position, &answer));
            assert_int_equal(answer, is_marked ? position : rank);
        }

        const uint64_t planes = 1 + (uint64_t)is_marked;
        assert_in_range(space_bits(index), planes * data.text->length,
                        (2 * planes + 1) * data.text->length / 2);
        sapq_structure_free(index);
        reference_free(&reference);
    }
}

TEST(sorters_and_threads) {
    const char *const specs[] = {"plain(sorter=minimizer)", "packed(sorter=sync(tau=3))",
                                 "fm(sample=6,sorter=minimizer(tau=5,least=1))",
                                 "minimizer(tau=4,threads=2)"};
    check_each(specs, G_N_ELEMENTS(specs), 5);
}

RUN_TESTS(CASE(each_numeric_key_over_its_range), CASE(the_greedy_synchronizing_set),
          CASE(mu_ties_tau_to_the_logarithm_of_n), CASE(pad_gives_the_strings_the_length_of_the_theorems),
          CASE(the_orders_of_minimizers_and_the_blocks_of_trie),
          CASE(more_levels_of_grossi_vitter_take_more_space_and_fewer_steps),
          CASE(fm_takes_one_bit_a_digit_on_a_binary_text), CASE(sorters_and_threads))
