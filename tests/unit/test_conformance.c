/* Every registered structure against the definitions. The structures are found in the registry, so a new one
 * is tested without being named here. */
#include "conforming.h"

/* Takes one standard input in `stride`, a different choice for each spec. Returns the questions asked. */
static uint64_t check_standard_inputs(const char *spec, uint64_t stride) {
    check_t check = {.spec = spec};
    const sapq_kind_t kind = described(spec).kind;
    for (uint64_t number = hash_bytes(0, spec, strlen(spec)) % stride;; number += stride) {
        AUTO_INPUT input = {0};
        if (!standard_input(kind, number, &input)) return check.tally.questions;
        assert_conforms(&check, &input);
    }
}

TEST(each_structure_on_every_standard_input) {
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++)
        assert_true(check_standard_inputs(sapq_registry_at(NULL, at)->name, 1) > 20000);
}

TEST(each_structure_inside_each_reduction) {
    for (uint32_t outer = 0; sapq_registry_at(NULL, outer); outer++) {
        const sapq_class_t *reduction = sapq_registry_at(NULL, outer);
        for (uint32_t inner = 0; reduction->inner.key && sapq_registry_at(NULL, inner); inner++) {
            const char *name = sapq_registry_at(NULL, inner)->name;
            const bool has_tau = sapq_choose_word("tau", reduction->keys, "key", NULL, NULL) == SAPQ_OK;
            g_autofree char *spec = formatted("%s(%s%s=%s)", reduction->name, has_tau ? "tau=3," : "",
                                              reduction->inner.key, name);
            if (described(name).kind == reduction->inner.kind && described(spec).queries != 0)
                assert_true(check_standard_inputs(spec, 19) > 0);
        }
    }
}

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

static void check_each(const char *const *specs, size_t count, uint64_t stride) {
    for (size_t at = 0; at < count; at++)
        assert_true(check_standard_inputs(specs[at], stride) > 0);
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

TEST(round_trips) {
    const char *const specs[] = {"sync(tau=3,prefix=via-text(inner=plain))",
                                 "via-text(inner=binary(inner=sync))",
                                 "sync(tau=4,prefix=bitwise(inner=lists))",
                                 "minimizer(tau=4,k=3,prefix=via-text(inner=minimizer(tau=3,prefix=jump)))",
                                 "via-rank(inner=via-interval(inner=sync(tau=3)))"};
    check_each(specs, G_N_ELEMENTS(specs), 11);
}

TEST(integer_alphabets) {
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        check_t check = {.spec = sapq_registry_at(NULL, at)->name};
        const sapq_kind_t kind = described(check.spec).kind;
        for (uint64_t sigma = 3, random = 1; sigma < 2000; sigma *= 25) {
            AUTO_INPUT input = input_create(kind, 600, 1);
            for (uint64_t item = 0; item < input.count; item++)
                input.symbols[item] = item % 200 > 150
                                          ? input.symbols[item - 2]
                                          : (uint16_t)(65535 - 31 * random_below(&random, sigma));
            assert_conforms(&check, &input);
        }
        assert_true(check.tally.questions > 0);
    }
}

static bool add_hash(void *user, uint64_t item) {
    *(uint64_t *)user += mix(item + 1);
    return true;
}

TEST(trie_reports_dense_and_sparse_matches_of_a_whole_list) {
    AUTO_DATA data = generated("words(n=100k,length=14)", SAPQ_PREFIX_STRUCTURE);
    sapq_structure_t *both[] = {built(&data, "trie", SAPQ_SET(SAPQ_PREFIX_REPORT)),
                                built(&data, "scan", SAPQ_SET(SAPQ_PREFIX_REPORT))};
    for (uint32_t length = 0; length <= 14; length++) {
        const sapq_word_t prefix = {sapq_strings_at(&data.strings, length) >> (14 - length), length};
        uint64_t hashes[2] = {0};
        for (size_t at = 0; at < 2; at++) {
            sapq_prefix_prefetch(both[at], UINT64_C(1) << (4 * length));
            assert_ok(
                sapq_prefix_report(both[at], prefix, length, data.strings.count, add_hash, &hashes[at]));
        }
        assert_true(hashes[0] == hashes[1] && hashes[0] != 0);
    }
    sapq_structure_free(both[0]);
    sapq_structure_free(both[1]);
}

RUN_TESTS(CASE(each_structure_on_every_standard_input), CASE(each_structure_inside_each_reduction),
          CASE(each_numeric_key_over_its_range), CASE(the_greedy_synchronizing_set),
          CASE(the_orders_of_minimizers_and_the_blocks_of_trie), CASE(sorters_and_threads), CASE(round_trips),
          CASE(integer_alphabets), CASE(trie_reports_dense_and_sparse_matches_of_a_whole_list))
