/* The structures with their keys set, against the definitions. */
#include "conforming.h"

TEST(each_numeric_key_over_its_range) {
    const uint32_t values[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 21, 33, 64};
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        const sapq_class_t *type = sapq_registry_at(NULL, at);
        for (const char *const *key = type->keys; key && *key; key++) {
            if (same_text(*key, type->inner.key) ||
                is_among(*key, (const char *const[]){"ids", "order", "favour", "block", "sorter", "threads",
                                                     "stride", "scan-block", NULL}))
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

TEST(sorters_and_threads) {
    const char *const specs[] = {"plain(sorter=minimizer)", "packed(sorter=sync(tau=3))",
                                 "fm(sample=6,sorter=minimizer(tau=5,least=1))",
                                 "minimizer(tau=4,threads=2)"};
    check_each(specs, G_N_ELEMENTS(specs), 5);
}

RUN_TESTS(CASE(each_numeric_key_over_its_range), CASE(the_greedy_synchronizing_set),
          CASE(the_orders_of_minimizers_and_the_blocks_of_trie), CASE(sorters_and_threads))
