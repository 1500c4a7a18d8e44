/* Every registered structure against the definitions. The structures are found in the registry, so a new one
 * is tested without being named here. */
#include "conforming.h"

TEST(each_structure_on_every_standard_input) {
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++)
        assert_true(check_standard_inputs(sapq_registry_at(NULL, at)->name, 1) > 20000);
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

RUN_TESTS(CASE(each_structure_on_every_standard_input), CASE(integer_alphabets),
          CASE(trie_reports_dense_and_sparse_matches_of_a_whole_list))
