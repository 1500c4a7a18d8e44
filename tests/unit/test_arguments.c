/* Specs, sizes and arguments: what is right is read exactly, and what is wrong gets a named error. */
#include "test.h"

static void assert_refused(const char *spec, sapq_status_t expected, const char *cause) {
    AUTO_DATA data = text_data("ACGTTGCA");
    sapq_structure_t *index = NULL;
    sapq_error_t error;
    assert_int_equal(sapq_build_text_index(spec, data.text, SAPQ_SET(SAPQ_SA), NULL, &index, &error),
                     expected);
    assert_int_equal(error.status, expected);
    assert_contains(error.message, cause);
    assert_null(index);
}

TEST(bad_specs_name_their_fault) {
    assert_refused("", SAPQ_ERR_SPEC, "column 1");
    assert_refused("sync(tau=3", SAPQ_ERR_SPEC, "column 11");
    assert_refused("sync(tau)", SAPQ_ERR_SPEC, "'='");
    assert_refused("sync(tau=3,)", SAPQ_ERR_SPEC, "a key");
    assert_refused("sync) ", SAPQ_ERR_SPEC, "the end");
    assert_refused("sync(tau=2,TAU=3)", SAPQ_ERR_SPEC, "twice");
    assert_refused("minimiser", SAPQ_ERR_SPEC, "nearest is 'minimizer'");
    assert_refused("sync(tua=2)", SAPQ_ERR_SPEC, "nearest is 'tau'");
    assert_refused("plain(tau=2)", SAPQ_ERR_SPEC, "unknown plain key");
    assert_refused("sync(prefix=lists(tau=2))", SAPQ_ERR_SPEC, "none is allowed");
    assert_refused("sync(ids=gredy)", SAPQ_ERR_SPEC, "nearest is 'greedy'");
    assert_refused("sync(ids=greedy,seed=2)", SAPQ_ERR_SPEC, "no seed");
    assert_refused("sync(tau=0)", SAPQ_ERR_SPEC, "at least 1");
    assert_refused("sync(tau=2(k=1))", SAPQ_ERR_SPEC, "must be a number");
    assert_refused("sync(prefix=plain)", SAPQ_ERR_SPEC, "must be a prefix structure");
    assert_refused("wavelet", SAPQ_ERR_SPEC, "not a text index");
    assert_refused("via-rank", SAPQ_ERR_UNSUPPORTED, "does not answer sa");
    assert_refused(NULL, SAPQ_ERR_ARGUMENT, "null");
}

TEST(limits_name_the_largest_value_that_works) {
    AUTO_DATA data = text_data("ACGTTGCA");
    assert_refused("sync(tau=12)", SAPQ_ERR_LIMIT, "largest that works is 11");
    assert_refused("minimizer(tau=31,k=3)", SAPQ_ERR_LIMIT, "largest that works is 30");
    assert_refused("minimizer(tau=2^64)", SAPQ_ERR_LIMIT, "largest that works is 32");
    assert_refused("minimizer(tau=15,prefix=via-text)", SAPQ_ERR_LIMIT, "longest that work have 13");
    assert_answer(&data, "sync(tau=11)", "sa 0", "7");
    assert_answer(&data, "minimizer(tau=30,k=3)", "sa 0", "7");
    AUTO_BYTES spec = {0};
    for (uint32_t depth = 0; depth < 2 * SAPQ_MAX_SPEC_DEPTH + 2; depth++)
        bytes_printf(&spec, depth <= SAPQ_MAX_SPEC_DEPTH ? "binary(inner=" : ")");
    assert_refused(spec.data, SAPQ_ERR_LIMIT, "8 levels");
    bytes_printf(&spec, "%1000s", "");
    assert_refused(spec.data, SAPQ_ERR_LIMIT, "1000 bytes");
    sapq_text_t *text = NULL;
    uint64_t *words = NULL;
    assert_int_equal(sapq_text_create(UINT64_C(1) << 63, 4, NULL, &text, &words, NULL), SAPQ_ERR_LIMIT);
    assert_int_equal(sapq_text_from_bytes((const uint8_t *)"", SAPQ_MAX_LENGTH + 1, &text, NULL),
                     SAPQ_ERR_LIMIT);
    assert_int_equal(sapq_text_create(1, SAPQ_MAX_SIGMA + 1, NULL, &text, &words, NULL), SAPQ_ERR_LIMIT);
}

TEST(a_built_spec_has_its_defaults_filled_in) {
    AUTO_DATA data = text_data("ACGTTGCA");
    sapq_structure_t *index =
        built(&data, " Minimizer ( K = 2 , Tau = 2^2 , order = Ranked, triggers = 1, prefix = JUMP() ) ",
              SAPQ_SET(SAPQ_SA));
    assert_string_equal(sapq_structure_spec(index),
                        "minimizer(tau=4,k=2,triggers=1,order=ranked,least=1,prefix=jump(levels=2))");
    sapq_structure_free(index);
}

TEST(sizes_are_exact_or_refused) {
    const struct {
        const char *text;
        uint64_t value;
    } good[] = {{"1000000", 1000000},
                {"1e6", 1000000},
                {"1E+6", 1000000},
                {"1M", 1000000},
                {"1m", 1000000},
                {"2^20", 1048576},
                {"1Mi", 1048576},
                {"1.5ki", 1536},
                {"2.5e3", 2500},
                {"0", 0},
                {"2^31", 2147483648},
                {"4Gi", 4294967296},
                {"2^63", UINT64_C(1) << 63},
                {"18446744073709551615", UINT64_MAX},
                {"1^999", 1}};
    uint64_t value = 0;
    for (size_t at = 0; at < G_N_ELEMENTS(good); at++) {
        assert_ok(sapq_size_parse(good[at].text, "n", 0, UINT64_MAX, &value, NULL));
        assert_int_equal(value, good[at].value);
    }
    for (const char *const *text = (const char *const[]){"", "-1", "1.5", "1.000", "1,000", "1e", "1e-3",
                                                         "2^", "0x10", "1MB", "1.0005k", "1 ", "M", NULL};
         *text; text++) {
        assert_int_equal(sapq_size_parse(*text, "n", 0, UINT64_MAX, &value, NULL), SAPQ_ERR_SPEC);
    }
    for (const char *const *text =
             (const char *const[]){"18446744073709551616", "2^64", "2^128", "1e400", "17000000Ti",
                                   "340282366920938463463374607431768211457", NULL};
         *text; text++) {
        assert_int_equal(sapq_size_parse(*text, "n", 0, UINT64_MAX, &value, NULL), SAPQ_ERR_LIMIT);
    }
}

TEST(text_queries_check_their_arguments) {
    AUTO_DATA data = text_data("banana");
    sapq_structure_t *index = built(&data, "sync", SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_RANK));
    uint64_t answer = 77, answers[2] = {77, 77};
    assert_int_equal(sapq_sa(index, 6, &answer), SAPQ_ERR_RANGE);
    assert_int_equal(sapq_sa(index, 0, NULL), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_sa(NULL, 0, &answer), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_isa(index, 0, &answer), SAPQ_ERR_UNSUPPORTED);
    assert_int_equal(sapq_rank(index, NULL, &answer), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_prefix_select(index, (sapq_word_t){0, 0}, 0, &answer), SAPQ_ERR_UNSUPPORTED);
    assert_int_equal(sapq_sa_batch(index, (const uint64_t[]){0, 6}, 2, answers), SAPQ_ERR_RANGE);
    assert_int_equal(answer + answers[0] + answers[1], 3 * 77);
    sapq_structure_free(index);
    assert_int_equal(sapq_build_text_index("plain", NULL, SAPQ_SET(SAPQ_SA), NULL, &index, NULL),
                     SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_build_text_index("plain", data.text, 0, NULL, &index, NULL), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_build_text_index("plain", data.text, SAPQ_SET(SAPQ_PREFIX_MIN), NULL, &index, NULL),
                     SAPQ_ERR_ARGUMENT);
}

TEST(prefix_queries_check_their_arguments) {
    const uint64_t words[2] = {0};
    sapq_structure_t *structure = NULL;
    uint64_t answer = 0;
    assert_int_equal(sapq_build_prefix_structure("scan", &(sapq_strings_t){words, 1, 33, 2, NULL},
                                                 SAPQ_SET(SAPQ_PREFIX_RANK), NULL, &structure, NULL),
                     SAPQ_ERR_LIMIT);
    assert_int_equal(
        sapq_build_prefix_structure("scan", &(sapq_strings_t){words, UINT64_C(1) << 32, 1, 1, NULL},
                                    SAPQ_SET(SAPQ_PREFIX_RANK), NULL, &structure, NULL),
        SAPQ_ERR_LIMIT);
    assert_int_equal(sapq_build_prefix_structure("scan", &(sapq_strings_t){words, 3, 2, 2, NULL},
                                                 SAPQ_SET(SAPQ_PREFIX_MIN), NULL, &structure, NULL),
                     SAPQ_ERR_ARGUMENT);
    assert_ok(sapq_build_prefix_structure("wavelet", &(sapq_strings_t){words, 3, 2, 2, NULL},
                                          SAPQ_SET(SAPQ_PREFIX_RANK) | SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK),
                                          NULL, &structure, NULL));
    assert_int_equal(sapq_prefix_rank(structure, (sapq_word_t){4, 1}, 1, &answer), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_prefix_rank(structure, (sapq_word_t){0, 1}, 4, &answer), SAPQ_ERR_RANGE);
    assert_int_equal(sapq_prefix_special_rank(structure, 3, 1, &answer), SAPQ_ERR_RANGE);
    assert_int_equal(sapq_prefix_special_rank(structure, 2, 3, &answer), SAPQ_ERR_RANGE);
    sapq_structure_free(structure);
}

TEST(a_malformed_plug_in_adds_nothing) {
    const sapq_text_ops_t *ops = sapq_registry_at(NULL, 0)->text;
    const sapq_class_t good = {.name = "good", .text = ops};
    const sapq_class_t bad[] = {
        {.name = "PLAIN", .text = ops},
        {.name = "a b", .text = ops},
        {.text = ops},
        {.name = "neither"},
        {.name = "unbuildable", .text = &(const sapq_text_ops_t){0}},
        {.name = "keyless", .text = ops, .inner = {.key = "inner", .default_spec = "plain"}}};
    sapq_registry_t *registry = sapq_registry_create();
    const sapq_class_t *found = NULL;
    for (size_t at = 0; at < G_N_ELEMENTS(bad); at++) {
        assert_int_equal(
            sapq_registry_add(
                registry,
                &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&good, &bad[at], NULL}},
                NULL),
            SAPQ_ERR_PLUGIN);
        assert_int_equal(sapq_registry_find(registry, "good", &found, NULL), SAPQ_ERR_SPEC);
    }
    const sapq_class_t endless = {.name = "endless",
                                  .keys = (const char *const[]){"inner", NULL},
                                  .text = ops,
                                  .inner = {.key = "inner", .default_spec = "endless"}};
    assert_ok(sapq_registry_add(
        registry, &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&endless, NULL}},
        NULL));
    assert_int_equal(sapq_registry_describe(registry, "endless", &(sapq_description_t){0}, NULL),
                     SAPQ_ERR_LIMIT);
    sapq_registry_free(registry);
}

RUN_TESTS(CASE(bad_specs_name_their_fault), CASE(limits_name_the_largest_value_that_works),
          CASE(a_built_spec_has_its_defaults_filled_in), CASE(sizes_are_exact_or_refused),
          CASE(text_queries_check_their_arguments), CASE(prefix_queries_check_their_arguments),
          CASE(a_malformed_plug_in_adds_nothing))
