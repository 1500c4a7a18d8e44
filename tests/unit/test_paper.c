/* The paper's example, and the inputs on which its statements go wrong when they are coded literally.
 * docs/departures.md explains each. Positions here count from 0. */
#include "input/word_list.h"
#include "test.h"

static void on_text(const char *spec, const char *text, const char *line, const char *expected) {
    AUTO_DATA data = text_data(text);
    assert_answer(&data, spec, line, expected);
}

static void on_list(const char *spec, const char *list, const char *line, const char *expected) {
    AUTO_SOURCE *source = source_from_memory("the list", list, strlen(list));
    AUTO_DATA data = {0};
    assert_ok(read_word_list(source, (word_list_request_t){.wanted = SAPQ_NONE, .limit = SAPQ_MAX_LENGTH},
                             &data, NULL));
    assert_answer(&data, spec, line, expected);
}

/* For both samplers, at the counterexample's tau. */
static void on_sampled(uint32_t tau, const char *text, const char *line, const char *expected) {
    g_autofree char *sync = formatted("sync(tau=%" PRIu32 ")", tau),
                    *minimizer = formatted("minimizer(tau=%" PRIu32 ",k=1)", tau);
    on_text(sync, text, line, expected);
    on_text(minimizer, text, line, expected);
}

TEST(the_example_text) {
    const char *text = "bbabaababababaababa";
    const char *const order[] = {"18", "13", "4", "16", "11", "2", "14", "9", "7", "5",
                                 "17", "12", "3", "15", "10", "1", "8",  "6", "0"};
    for (uint32_t tau = 1; tau <= 6; tau++) {
        for (size_t rank = 0; rank < G_N_ELEMENTS(order); rank++) {
            g_autofree char *sa = formatted("sa %zu", rank), *isa = formatted("isa %s", order[rank]),
                            *number = formatted("%zu", rank);
            on_sampled(tau, text, sa, order[rank]);
            on_sampled(tau, text, isa, number);
        }
        on_sampled(tau, text, "interval ababa", "6 10");
        on_sampled(tau, text, "report abaa abab", "2 11");
    }
}

TEST(the_end_sorts_first) {
    on_sampled(1, "00", "sa 0", "1");
    on_sampled(1, "00", "isa 0", "1");
    on_sampled(1, "0", "rank 00", "1");
    on_sampled(1, "0", "report 0 00", "0");
    on_sampled(1, "0", "empty 0 00", "false");
    on_sampled(1, "0", "min 0 00", "0");
}

TEST(an_interval_counts_suffixes_that_are_prefixes_of_the_pattern) {
    on_text("via-rank", "0", "interval 00", "1 1");
    on_text("via-rank", "010", "interval 00", "1 1");
    on_text("via-rank", "011", "interval 11", "2 3");
    on_text("via-rank", "01", "interval \"\"", "0 2");
}

TEST(a_minimum_is_the_suffix_and_not_its_anchor) {
    on_sampled(2, "11220", "min 11220 112202", "0");
}

TEST(range_reporting_finds_a_long_run_behind_a_short_one) {
    on_sampled(3, "b000000001000000000000002", "report 00000000001 0000000001", "14");
}

TEST(the_binary_encoding_of_an_empty_pattern) {
    on_text("binary", "0", "rank \"\"", "0");
    on_text("binary", "0", "report \"\" 0", "");
    on_text("binary", "0", "empty \"\" 0", "true");
    on_text("binary", "00", "min \"\" 00", "1");
}

TEST(ties_of_a_prefix_minimum_go_left) {
    on_list("via-text", "0 1\n0 1\n", "min \"\" 0 2", "0");
}

TEST(an_empty_pattern_reports_nothing_past_the_end) {
    on_sampled(2, "10", "report \"\" 2", "0 1");
}

TEST(prefix_strings_are_encoded_without_markers) {
    on_list("bitwise", "0\n", "select 0 0", "0");
    on_list("bitwise", "2\n0\n1\n0\n", "special-rank 3 1", "1");
}

TEST(rising_runs_have_falling_exponents) {
    on_sampled(3, "111111111112", "report \"\" 11111112", "0 1 2 3");
    on_sampled(3, "111111111112111111111113", "min 111111111113 111111113", "1");
}

TEST(the_range_table_counts_reversed_strings) {
    on_list("via-text", "00\n01\n", "select 0 0", "0");
    on_list("via-text", "00\n01\n", "select 0 1", "1");
    on_list("via-text", "00\n01\n", "rank 01 2", "1");
    on_list("via-text", "0\n", "select \"\" 0", "0");
}

/* W of the example in docs/reduction.md. In text order it would be bb ab ba ba ba ab ba ba. */
TEST(contexts_follow_the_order_of_the_suffixes) {
    const uint64_t ab = 1, ba = 2, bb = 3, contexts[] = {ba, ba, ba, bb, ab, ba, ba, ab};
    AUTO_DATA data = text_data("bbabaababababaababa");
    sapq_structure_t *index =
        built(&data, "minimizer(tau=3,k=2,triggers=1,order=ranked,prefix=wavelet)", SAPQ_SET(SAPQ_MIN));
    for (uint64_t at = 0, found = 0; at < G_N_ELEMENTS(contexts); at++) {
        assert_ok(
            sapq_prefix_min(sapq_structure_inner(index), (sapq_word_t){contexts[at], 2}, at, at + 1, &found));
        assert_int_equal(found, at);
    }
    sapq_structure_free(index);
}

TEST(an_uncut_end_is_that_of_the_key) {
    on_sampled(1, "002", "report 000 01", "0");
}

TEST(a_block_ends_past_all_its_extensions) {
    on_sampled(1, "10", "interval 10", "1 2");
}

RUN_TESTS(CASE(the_example_text), CASE(the_end_sorts_first),
          CASE(an_interval_counts_suffixes_that_are_prefixes_of_the_pattern),
          CASE(a_minimum_is_the_suffix_and_not_its_anchor),
          CASE(range_reporting_finds_a_long_run_behind_a_short_one),
          CASE(the_binary_encoding_of_an_empty_pattern), CASE(ties_of_a_prefix_minimum_go_left),
          CASE(an_empty_pattern_reports_nothing_past_the_end),
          CASE(prefix_strings_are_encoded_without_markers), CASE(rising_runs_have_falling_exponents),
          CASE(the_range_table_counts_reversed_strings), CASE(contexts_follow_the_order_of_the_suffixes),
          CASE(an_uncut_end_is_that_of_the_key), CASE(a_block_ends_past_all_its_extensions))
