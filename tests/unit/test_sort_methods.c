/* Each fast path of the sorter runs on a text that suits it, as its counts show, and the result is the same
 * without it. */
#include "sort/anchors/bin_sort.h"
#include "sorting.h"

typedef struct method {
    const char *text, *sorter;
    uint32_t before, shunned; /* the methods that would take its work, and itself */
    const char *phase, *counted;
    const char *instead; /* what is counted only without it */
} method_t;

static void assert_runs(method_t method) {
    AUTO_EXPECTED expected = expected_from(method.text);
    const sorted_by_t with = sorted_by(&expected, method.sorter, method.before, false),
                      without = sorted_by(&expected, method.sorter, method.before | method.shunned, true);
    assert_true(times_done(&with, method.phase, method.counted) > 0);
    assert_int_equal(times_done(&without, method.phase, method.counted), 0);
    assert_int_equal(times_done(&with, method.phase, method.instead), 0);
    assert_true(times_done(&without, method.phase, method.instead) > 0);
}

TEST(the_scan_goes_by_table_or_by_automaton_or_else_by_search) {
    assert_runs((method_t){"random(n=200k)", "minimizer(tau=4,k=2)", 0, SAPQ_BY_TABLE, "scan", "by table",
                           "by search"});
    assert_runs((method_t){"skewed(n=400k,sigma=60)", "minimizer(tau=5,least=512)", 0, SAPQ_BY_AUTOMATON,
                           "scan", "by automaton", "by search"});
}

TEST(short_repeats_are_read_on_in_their_bins) {
    AUTO_EXPECTED expected = expected_from("repetitive(n=200k,copies=20,distance=20)");
    const sorted_by_t with = sorted_by(&expected, "minimizer(tau=8)", 0, false),
                      without = sorted_by(&expected, "minimizer(tau=8)", SAPQ_BY_READING_ON, false);
    assert_true(times_done(&with, "sort anchors", "rereads") > 0);
    assert_int_equal(times_done(&without, "sort anchors", "rereads"), 0);
    assert_true(4 * times_done(&with, "break ties", "groups") < times_done(&without, "break ties", "groups"));
}

TEST(ties_go_along_diagonals_or_by_successors_or_else_by_the_cover) {
    assert_runs((method_t){"repetitive(n=200k,copies=20)", "minimizer(tau=12)", 0, SAPQ_BY_DIAGONALS,
                           "break ties", "by diagonals", "by successors"});
    assert_runs((method_t){"fibonacci(n=200k)", "minimizer(tau=20)", SAPQ_BY_DIAGONALS, SAPQ_BY_SUCCESSORS,
                           "break ties", "by successors", "by cover"});
}

TEST(where_every_position_is_an_anchor_the_ties_go_by_induction) {
    assert_runs((method_t){"repetitive(n=400k,sigma=256,copies=1500)", "sync(tau=1)",
                           SAPQ_BY_DIAGONALS | SAPQ_BY_SUCCESSORS, SAPQ_BY_INDUCTION, "break ties",
                           "by induction", "by cover"});
}

TEST(the_ties_of_sync_go_by_induction_and_need_no_doubling) {
    const char *const texts[] = {"fibonacci(n=200k)", "thue-morse(n=200k)", "run-rich(n=200k,sigma=2)"};
    for (size_t at = 0; at < G_N_ELEMENTS(texts); at++)
        assert_runs((method_t){texts[at], "sync(tau=9)", SAPQ_BY_DIAGONALS | SAPQ_BY_READING_ON,
                               SAPQ_BY_INDUCTION, "break ties", "by induction", "by successors"});
}

/* Every other symbol is a valley, so the names leave no slot vacant, and there are many different ones. */
TEST(induction_leaves_the_ties_to_the_cover_if_it_lacks_the_room) {
    enum { HALF = 200000 };
    uint8_t *bytes = allocate(2, HALF);
    for (uint64_t at = 0; at < HALF; at++)
        bytes[at] = bytes[HALF + at] = (uint8_t)(at % 2 * 128 + mix(at) % 128);
    AUTO_EXPECTED expected = expected_of(bytes, 2 * (uint64_t)HALF);
    const sorted_by_t sorted =
        sorted_by(&expected, "minimizer", SAPQ_BY_DIAGONALS | SAPQ_BY_SUCCESSORS, false);
    assert_int_equal(times_done(&sorted, "break ties", "members"), expected.length);
    assert_int_equal(times_done(&sorted, "break ties", "by cover"), 1);
}

TEST(doubling_takes_a_round_for_each_bit_of_the_longest_repeat_at_most) {
    AUTO_EXPECTED expected = expected_from("fibonacci(n=200k)");
    const sorted_by_t sorted = sorted_by(&expected, "minimizer(tau=20)", SAPQ_BY_DIAGONALS, false);
    assert_in_range(times_done(&sorted, "break ties", "by doubling"), 10, sapq_bit_width(expected.length));
}

TEST(the_diagonals_give_up_on_what_they_cannot_afford) {
    AUTO_EXPECTED expected = expected_from("fibonacci(n=800k)");
    const sorted_by_t sorted = sorted_by(&expected, "minimizer(tau=8)", 0, false);
    assert_true(times_done(&sorted, "break ties", "by diagonals") > 0);
    assert_true(times_done(&sorted, "break ties", "by successors") +
                    times_done(&sorted, "break ties", "by cover") >
                0);
    assert_true(times_done(&sorted, "break ties", "compared words") <
                200 * times_done(&sorted, "break ties", "anchors"));
}

/* The work is the same for each symbol at every length, and needs no slower way. */
TEST(an_exact_repeat_is_read_a_few_times_however_long) {
    const char *const kinds[] = {
        "repetitive(copies=600,distance=1e18,", "repetitive(sigma=256,copies=2,distance=1e18,",
        "repetitive(copies=5,distance=1e18,", "periodic(root=ZYXWVUTSRQPONMLKJIHGFEDCBA,", "descending("};
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        for (uint32_t length = 100000; length <= 400000; length *= 4) {
            g_autofree char *name = formatted("%sn=%" PRIu32 ")", kinds[kind], length);
            AUTO_EXPECTED expected = expected_from(name);
            const sorted_by_t sorted = sorted_by(&expected, "minimizer", 0, false);
            const uint64_t words = times_done(&sorted, "break ties", "compared words"),
                           comparisons = times_done(&sorted, "break ties", "comparisons");
            if (times_done(&sorted, "break ties", "by successors") +
                        times_done(&sorted, "break ties", "by cover") >
                    0 ||
                words > length || comparisons > length / 4)
                fail_msg("%s took %" PRIu64 " comparisons of %" PRIu64 " words", name, comparisons, words);
        }
    }
}

TEST(related_genomes_inherit_their_order) {
    AUTO_EXPECTED expected = expected_from("genomes(n=300k)");
    const sorted_by_t sorted = sorted_by(&expected, "minimizer", 0, false);
    assert_true(4 * times_done(&sorted, "break ties", "inherited anchors") >
                3 * times_done(&sorted, "break ties", "anchors"));
}

TEST(bins_and_rows_each_have_a_way_for_few_symbols_and_one_for_many) {
    AUTO_EXPECTED bases = expected_from("random(n=400k)"),
                  letters = expected_from("skewed(n=200k,sigma=250)"),
                  same = expected_from("descending(n=200k,sigma=20)");
    const sorted_by_t few = sorted_by(&bases, "minimizer", 0, false),
                      many = sorted_by(&letters, "minimizer(tau=3)", 0, false),
                      large = sorted_by(&same, "minimizer", 0, false);
    assert_int_equal(times_done(&few, "bucket anchors", "by table"), 1);
    assert_int_equal(times_done(&large, "bucket anchors", "by search"), 1);
    assert_true(times_done(&large, "sort anchors", "unbuffered anchors") > 0);
    assert_true(times_done(&few, "rows", "filtered items") > 0);
    assert_true(times_done(&many, "rows", "counted items") > 0);
}

/* Only a sample that misleads leaves such a bin, so this makes one of all positions. */
TEST(a_mixed_bin_without_a_buffer_is_sorted_by_its_first_words) {
    enum { LENGTH = 3000 };
    AUTO_DATA data = generated("repetitive(n=3000,copies=5,distance=100)", SAPQ_TEXT_INDEX);
    uint32_t positions[LENGTH];
    uint64_t tied[LENGTH / 64 + 2] = {0}, ties = 0;
    for (uint32_t at = 0; at < LENGTH; at++)
        positions[at] = at;
    const sapq_anchor_order_t order = {{positions, false}, LENGTH, {.words = tied, .length = LENGTH}};
    sapq_sort_bin(&(sapq_bin_sorter_t){&(sapq_scan_t){.text = data.text}, &order, .share = {0, 1}},
                  (sapq_stretch_t){0, LENGTH}, 0);
    for (uint64_t rank = 1; rank < LENGTH; rank++) {
        const uint64_t before = sapq_bits_window(data.text->words, 2 * (uint64_t)positions[rank - 1]),
                       word = sapq_bits_window(data.text->words, 2 * (uint64_t)positions[rank]);
        require(before < word || (before == word && positions[rank - 1] < positions[rank]));
        require(sapq_bit(&order.tied, rank) == (before == word));
        ties += before == word;
    }
    assert_in_range(ties, LENGTH / 4, LENGTH - 100);
}

TEST(the_lcp_array_takes_linear_work) {
    const char *const texts[] = {"all-equal(n=300k)", "gap(n=300k,run=200k)", "fibonacci(n=300k)",
                                 "run-rich(n=300k,run=20k)",
                                 "repetitive(n=300k,sigma=200,copies=3,distance=30k)"};
    for (size_t at = 0; at < G_N_ELEMENTS(texts); at++) {
        AUTO_EXPECTED expected = expected_from(texts[at]);
        const sorted_by_t sorted = sorted_by(&expected, "minimizer", 0, false);
        assert_true(times_done(&sorted, "lcp", "long rows") > expected.length / 2);
        assert_true(times_done(&sorted, "lcp", "compared words") <= 9 * expected.length);
    }
}

RUN_TESTS(CASE(the_scan_goes_by_table_or_by_automaton_or_else_by_search),
          CASE(short_repeats_are_read_on_in_their_bins),
          CASE(ties_go_along_diagonals_or_by_successors_or_else_by_the_cover),
          CASE(the_ties_of_sync_go_by_induction_and_need_no_doubling),
          CASE(where_every_position_is_an_anchor_the_ties_go_by_induction),
          CASE(induction_leaves_the_ties_to_the_cover_if_it_lacks_the_room),
          CASE(doubling_takes_a_round_for_each_bit_of_the_longest_repeat_at_most),
          CASE(the_diagonals_give_up_on_what_they_cannot_afford),
          CASE(an_exact_repeat_is_read_a_few_times_however_long), CASE(related_genomes_inherit_their_order),
          CASE(bins_and_rows_each_have_a_way_for_few_symbols_and_one_for_many),
          CASE(a_mixed_bin_without_a_buffer_is_sorted_by_its_first_words),
          CASE(the_lcp_array_takes_linear_work))
