/* The suffix array and the BWT from the anchors, byte for byte against libdivsufsort. */
#include <divsufsort.h>

#include "base/slots.h"
#include "bench/workload/reference.h"
#include "sort/output/default_sorter.h"
#include "test.h"
#include "verify/inversion.h"

static const char *const sorters[] = {
    "divsufsort",  "minimizer", "minimizer(tau=4,least=1)", "minimizer(tau=3,threads=3)", "sync",
    "sync(tau=1)", "induced"};

static uint64_t number_at(const uint8_t *bytes, uint32_t width, uint64_t index) {
    uint64_t number = 0;
    for (uint32_t byte = width; byte-- > 0;)
        number = number << 8 | bytes[index * width + byte];
    return number;
}

static void assert_bwt(const sapq_text_t *text, const char *sorter) {
    uint8_t letters[256];
    g_autofree uint8_t *expected = allocate(text->length + 1, 1), *bwt = allocate(text->length + 1, 1);
    uint64_t primary = SAPQ_NONE;
    assert_ok(sapq_text_letters(text, letters, NULL));
    sapq_text_unpack(text, letters, expected);
    assert_ok(sapq_write_bwt(text, sorter, NULL, 1, bwt, &primary, NULL));
    assert_int_equal(primary, divbwt(expected, expected, NULL, (saidx_t)text->length));
    assert_memory_equal(bwt, expected, text->length + 1);
    assert_true(inverts_to(bwt, primary, text));
}

/* The harness's reference is libdivsufsort's array, for wide symbols too. */
static void assert_sorts(const char *name, const char *sorter, uint32_t width) {
    AUTO_DATA data = generated(name, SAPQ_TEXT_INDEX);
    const sapq_text_t *text = data.text;
    reference_t reference = {.text = text};
    g_autofree uint8_t *array = allocate(text->length * width + 1, 1),
                       *bwt = allocate(text->length * width + 1, 1);
    uint64_t primary = 0;
    sapq_error_t error;
    assert_ok(reference_build(&reference, NULL));
    if (sapq_write_suffix_array(text, sorter, NULL, width, array, &error) != SAPQ_OK)
        fail_msg("%s on %s: %s", sorter, name, error.message);
    assert_ok(sapq_write_bwt(text, sorter, NULL, width, bwt, &primary, NULL));
    for (uint64_t rank = 0; rank < text->length; rank++) {
        const uint64_t position = (uint64_t)reference.suffixes[rank];
        if (number_at(array, width, rank) != position)
            fail_msg("%s on %s: rank %" PRIu64, sorter, name, rank);
        require((position == 0) == (rank + 1 == primary));
        require(number_at(bwt, width, position == 0 ? 0 : rank + (rank < primary)) ==
                sapq_text_symbol(text, sapq_text_at(text, (position + text->length - 1) % text->length)));
    }
    require(array[text->length * width] == 0 && bwt[text->length * width] == 0);
    reference_free(&reference);
    if (text->sigma <= 256) assert_bwt(text, sorter);
}

TEST(every_short_length) {
    const char *const kinds[] = {"random(sigma=2,", "all-equal(", "periodic(root=aab,", "fibonacci(",
                                 "run-rich(sigma=3,run=30,"};
    for (uint32_t length = 0; length < 90; length++) {
        for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
            g_autofree char *name = formatted("%sn=%" PRIu32 ")", kinds[kind], length);
            assert_sorts(name, sorters[(length + kind) % G_N_ELEMENTS(sorters)], 1 + length % 8);
            assert_sorts(name, length % 2 == 0 ? "sync(tau=7)" : "minimizer(tau=12,k=2,least=1)", 4);
        }
    }
}

TEST(runs_repeats_and_every_alphabet) {
    const char *const texts[] = {"random(n=70k)",
                                 "run-rich(n=50k)",
                                 "repetitive(n=40k,sigma=20)",
                                 "gap(n=40k,run=5k)",
                                 "fibonacci(n=30k)",
                                 "all-equal(n=30k)",
                                 "pair-runs(n=30k,run=40)",
                                 "descending(n=20k)",
                                 "skewed(n=30k,sigma=300)",
                                 "random(n=20k,sigma=65536)"};
    for (size_t text = 0; text < G_N_ELEMENTS(texts); text++) {
        for (size_t sorter = 0; sorter < G_N_ELEMENTS(sorters); sorter++)
            assert_sorts(texts[text], sorters[sorter], (const uint32_t[]){4, 8, 5, 3}[(text + sorter) % 4]);
    }
}

/* So few anchors tie, or end a run, that most ranks are not searched for them. */
TEST(a_long_text_with_a_few_runs) {
    assert_sorts("gap(n=300k,run=600)", "minimizer(least=1,tau=5)", 4);
    assert_sorts("random(n=300k,sigma=2)", "sync(tau=6,threads=2)", 4);
}

TEST(repeats_with_any_number_of_copies) {
    for (uint32_t copies = 2; copies < 200; copies = copies * 4 / 3 + 1) {
        g_autofree char *name =
            formatted("repetitive(n=40k,sigma=%d,copies=%" PRIu32 ")", copies % 2 == 0 ? 4 : 30, copies);
        assert_sorts(name, copies % 3 == 0 ? "minimizer(threads=3)" : "minimizer", 4);
        char root[400] = {0};
        for (uint64_t at = 0, random = copies; at + 1 < sizeof root; at++)
            root[at] = (char)('a' + random_below(&random, 4));
        g_autofree char *periodic = formatted("periodic(n=%" PRIu32 ",root=%s)", 400 * copies, root);
        assert_sorts(periodic, copies % 2 == 0 ? "sync" : "minimizer(threads=2)", 4);
    }
}

/* Its buckets are too deep for a table, and few enough for a slider. */
TEST(a_long_text_over_many_symbols) {
    assert_sorts("skewed(n=400k,sigma=60)", "minimizer(tau=5,least=512)", 4);
}

TEST(the_default_follows_the_text) {
    const struct {
        const char *text, *alone;
        bool suits_threads;
    } cases[] = {{"random(n=2^21)", "minimizer", true},
                 {"gap(n=2^21,run=700k)", "minimizer", true},
                 {"repetitive(n=2^21,copies=100,distance=1e9)", "minimizer", true},
                 {"random(n=2^20)", "induced", true},
                 {"random(n=2^22,sigma=256)", "induced", true},
                 {"random(n=1000)", "induced", false},
                 {"random(n=2^21,sigma=256)", "induced", false},
                 {"gap(n=2^21,run=1900k)", "induced", false},
                 {"repetitive(n=2^21,copies=12000,distance=75)", "induced", false},
                 {"skewed(n=2^21,sigma=14)", "induced", false},
                 {"all-equal(n=2^21)", "induced", false},
                 {"fibonacci(n=2^21)", "induced", false},
                 {"pair-runs(n=2^22,run=200)", "induced", false},
                 {"repetitive(n=2^22,sigma=64,copies=400,distance=1e9)", "induced", false}};
    for (size_t at = 0; at < G_N_ELEMENTS(cases); at++) {
        AUTO_DATA data = generated(cases[at].text, SAPQ_TEXT_INDEX);
        assert_string_equal(sapq_default_sorter(data.text), cases[at].alone);
        if (sapq_anchors_suit_text(data.text, 2) != cases[at].suits_threads) fail_msg("%s", cases[at].text);
    }
    assert_sorts("random(n=2^20)", "auto(threads=2)", 4);
}

TEST(a_wrong_call_names_its_cause) {
    AUTO_DATA data = generated("random(n=300)", SAPQ_TEXT_INDEX);
    const struct {
        const char *sorter;
        uint32_t width;
        sapq_status_t status;
        const char *cause;
    } cases[] = {{"sync", 1, SAPQ_ERR_ARGUMENT, "up to 299 need 2"},
                 {"sync", 9, SAPQ_ERR_ARGUMENT, "9 bytes"},
                 {"minimiser", 4, SAPQ_ERR_SPEC, "'minimizer'"},
                 {"sync(prefix=trie)", 4, SAPQ_ERR_SPEC, "prefix"},
                 {"divsufsort(threads=2)", 4, SAPQ_ERR_SPEC, "threads"},
                 {"sync(tau=12)", 4, SAPQ_ERR_LIMIT, "11"}};
    uint32_t out[300];
    sapq_error_t error;
    for (size_t at = 0; at < G_N_ELEMENTS(cases); at++) {
        assert_int_equal(
            sapq_write_suffix_array(data.text, cases[at].sorter, NULL, cases[at].width, out, &error),
            cases[at].status);
        assert_contains(error.message, cases[at].cause);
    }
    assert_int_equal(sapq_write_suffix_array(data.text, NULL, NULL, 4, NULL, NULL), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_write_bwt(data.text, NULL, NULL, 1, out, NULL, NULL), SAPQ_ERR_ARGUMENT);
}

TEST(a_spoiled_bwt_does_not_invert) {
    AUTO_DATA data = generated("random(n=20k)", SAPQ_TEXT_INDEX),
              other = generated("random(n=20k,seed=2)", SAPQ_TEXT_INDEX);
    uint8_t bwt[20000];
    uint64_t primary = 0, at = 7000;
    assert_ok(sapq_write_bwt(data.text, "minimizer", NULL, 1, bwt, &primary, NULL));
    assert_false(inverts_to(bwt, primary, other.text));
    assert_false(inverts_to(bwt, primary + 1, data.text));
    while (bwt[at] == bwt[at + 1])
        at++;
    const uint8_t first = bwt[at];
    bwt[at] = bwt[at + 1];
    bwt[at + 1] = first;
    assert_false(inverts_to(bwt, primary, data.text));
    bwt[at] = 'N';
    assert_false(inverts_to(bwt, primary, data.text));
}

static void note_peak(void *user, const sapq_phase_t *phase) {
    *(uint64_t *)user = greater(*(uint64_t *)user, phase->peak_bytes);
}

TEST(the_bwt_and_fm_never_hold_a_suffix_array) {
    AUTO_DATA data = generated("random(n=2^20)", SAPQ_TEXT_INDEX);
    const uint64_t length = data.text->length, slot_bits = SAPQ_NARROW_LIMIT < UINT32_MAX ? 64 : 32;
    g_autofree uint8_t *bwt = allocate(length, 1);
    for (size_t at = 0; at < 2; at++) {
        uint64_t peak = 0;
        assert_ok(sapq_write_bwt(data.text, sorters[at], &(sapq_options_t){NULL, note_peak, &peak}, 1, bwt,
                                 &(uint64_t){0}, NULL));
        g_autofree char *spec = formatted("fm(sample=4,sorter=%s)", sorters[at]);
        sapq_structure_t *index = built(&data, spec, SAPQ_SET(SAPQ_SA));
        assert_int_equal(8 * peak < slot_bits * length, at == 1);
        assert_int_equal(sapq_structure_peak_bits(index) < slot_bits * length, at == 1);
        sapq_structure_free(index);
    }
}

/* Its samples go straight to their places, which needs each lane's rows in order: those of long runs too. */
TEST(fm_from_rows_has_every_sample) {
    const char *const texts[] = {"run-rich(n=20k,sigma=2)", "gap(n=9000,run=3000)",
                                 "skewed(n=9000,sigma=40)"};
    for (size_t text = 0; text < G_N_ELEMENTS(texts); text++) {
        AUTO_DATA data = generated(texts[text], SAPQ_TEXT_INDEX);
        reference_t reference = {.text = data.text};
        assert_ok(reference_build(&reference, NULL));
        sapq_structure_t *index = built(&data, "fm(sample=3,sorter=minimizer(tau=5,least=1))",
                                        SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA));
        for (uint64_t rank = 0, position = 0, back = 0; rank < data.text->length; rank++) {
            assert_ok(sapq_sa(index, rank, &position));
            assert_ok(sapq_isa(index, position, &back));
            require(position == (uint64_t)reference.suffixes[rank] && back == rank);
        }
        sapq_structure_free(index);
        reference_free(&reference);
    }
}

TEST(a_sorter_changes_no_size_and_is_recorded_in_full) {
    AUTO_DATA data = generated("gap(n=5000,run=300)", SAPQ_TEXT_INDEX);
    for (const char *const *name = (const char *const[]){"plain", "packed", "fm", NULL}; *name; name++) {
        g_autofree char *spec = formatted("%s(sorter=sync(tau=3))", *name);
        sapq_structure_t *usual = built(&data, *name, SAPQ_ALL_TEXT_QUERIES),
                         *sorted = built(&data, spec, SAPQ_ALL_TEXT_QUERIES);
        assert_null(strstr(sapq_structure_spec(usual), "sorter"));
        assert_contains(sapq_structure_spec(sorted), "sorter=sync(tau=3,seed=1))");
        assert_int_equal(space_bits(usual), space_bits(sorted));
        sapq_structure_free(usual);
        sapq_structure_free(sorted);
    }
}

TEST(auto_keeps_what_it_chose_out_of_the_spec) {
    AUTO_DATA data = generated("random(n=2^21)", SAPQ_TEXT_INDEX);
    sapq_structure_t *index = built(&data, "plain(sorter=auto(threads=2))", SAPQ_SET(SAPQ_SA));
    assert_string_equal(sapq_structure_spec(index), "plain(sorter=auto(threads=2))");
    sapq_structure_free(index);
}

RUN_TESTS(CASE(auto_keeps_what_it_chose_out_of_the_spec), CASE(every_short_length),
          CASE(runs_repeats_and_every_alphabet), CASE(a_long_text_with_a_few_runs),
          CASE(repeats_with_any_number_of_copies), CASE(a_long_text_over_many_symbols),
          CASE(the_default_follows_the_text), CASE(fm_from_rows_has_every_sample),
          CASE(a_wrong_call_names_its_cause), CASE(a_spoiled_bwt_does_not_invert),
          CASE(the_bwt_and_fm_never_hold_a_suffix_array),
          CASE(a_sorter_changes_no_size_and_is_recorded_in_full))
