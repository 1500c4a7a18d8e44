/* A reduction reaches its inner structure through the matching query alone, and not often. */
#include "base/slots.h"
#include "test.h"
#include "verify/questions.h"

typedef struct counter {
    const data_t *data;
    const sapq_structure_t *outer;
    uint64_t calls[SAPQ_QUERY_COUNT];
    uint64_t this_query, most;
} counter_t;

static void count_call(void *user, const sapq_call_t *call) {
    counter_t *counter = user;
    counter->calls[call->query]++;
    counter->this_query++;
}

/* A report may make one more call for each item. */
static bool ask_counted(void *user, const query_line_t *question) {
    counter_t *counter = user;
    AUTO_BYTES reply = {0};
    counter->this_query = 0;
    assert_ok(reply_to(counter->outer, counter->data, question, &reply, NULL));
    const uint64_t items = question->query == SAPQ_REPORT || question->query == SAPQ_LOCATE
                               ? reply.length / sizeof(uint64_t)
                               : 0;
    counter->most = greater(counter->most, counter->this_query - lesser(items, counter->this_query));
    return true;
}

/* Built alone, the inner structure has that query only. Built with all others, it still gets no other. */
static void check_reaches(const char *spec, sapq_query_t query, sapq_query_t inner_query,
                          uint64_t most_calls) {
    const bool is_text = SAPQ_SET(query) & SAPQ_ALL_TEXT_QUERIES;
    AUTO_INPUT input = input_create(is_text ? SAPQ_TEXT_INDEX : SAPQ_PREFIX_STRUCTURE, 2000, is_text ? 1 : 4);
    for (uint64_t at = 0; at < input.count * input.length; at++)
        input.symbols[at] = at % 100 < 30 ? 'a' : (uint16_t)('a' + mix(at) % 3);
    AUTO_DATA data = {0};
    sapq_description_t description;
    assert_ok(input_pack(&input, &data, NULL));
    assert_ok(sapq_registry_describe(NULL, spec, &description, NULL));
    sapq_structure_t *alone = built(&data, spec, SAPQ_SET(query)),
                     *whole = built(&data, spec, description.queries);
    assert_int_equal(sapq_structure_queries(sapq_structure_inner(alone)), SAPQ_SET(inner_query));
    counter_t counter = {.data = &data, .outer = whole};
    sapq_structure_tap(sapq_structure_inner(whole), count_call, &counter);
    visit_questions(&input, query, ask_counted, &counter);
    for (sapq_query_t reached = 0; reached < SAPQ_QUERY_COUNT; reached++)
        assert_int_equal(counter.calls[reached] > 0, reached == inner_query);
    assert_in_range(counter.most, 0, most_calls);
    sapq_structure_free(alone);
    sapq_structure_free(whole);
}

static const sapq_query_t equivalent[][2] = {
    {SAPQ_SA, SAPQ_PREFIX_SELECT},     {SAPQ_ISA, SAPQ_PREFIX_SPECIAL_RANK}, {SAPQ_RANK, SAPQ_PREFIX_RANK},
    {SAPQ_REPORT, SAPQ_PREFIX_REPORT}, {SAPQ_EMPTY, SAPQ_PREFIX_EMPTY},      {SAPQ_MIN, SAPQ_PREFIX_MIN}};

TEST(text_queries_reach_only_their_prefix_query) {
    for (const char *const *spec = (const char *const[]){"sync(tau=3)", "minimizer(tau=4,k=2)", NULL}; *spec;
         spec++) {
        for (size_t at = 0; at < G_N_ELEMENTS(equivalent); at++)
            check_reaches(*spec, equivalent[at][0], equivalent[at][1], at < 3 ? 1 : 2);
        check_reaches(*spec, SAPQ_INTERVAL, SAPQ_PREFIX_RANK, 2);
        check_reaches(*spec, SAPQ_LOCATE, SAPQ_PREFIX_REPORT, 2);
    }
}

TEST(the_other_reductions_make_one_call) {
    for (size_t at = 0; at < G_N_ELEMENTS(equivalent); at++) {
        check_reaches("via-text", equivalent[at][1], equivalent[at][0], 1);
        check_reaches("binary", equivalent[at][0], equivalent[at][0], 1);
        check_reaches("bitwise", equivalent[at][1], equivalent[at][1], 1);
    }
    check_reaches("via-interval", SAPQ_RANK, SAPQ_INTERVAL, 1);
    check_reaches("via-rank", SAPQ_INTERVAL, SAPQ_RANK, 2);
}

static double peak_a_symbol(const data_t *data, const char *spec) {
    sapq_structure_t *index = built(data, spec, SAPQ_SET(SAPQ_SA));
    const double peak = (double)sapq_structure_peak_bits(index) / (double)data->text->length;
    sapq_structure_free(index);
    return peak;
}

/* A whole suffix array is sorted in slots of 32 bits, or of 64 where those are forced. At tau = 1 the
 * reduction sorts just that, which shows that the limit tells the two apart. */
TEST(no_suffix_array_fits_under_the_peak) {
    const double slot_bits = SAPQ_NARROW_LIMIT < UINT32_MAX ? 64 : 32;
    const char *const texts[] = {"random(n=2^20,sigma=2)",        "fibonacci(n=2^20)",
                                 "run-rich(n=2^20,sigma=2)",      "repetitive(n=2^20,sigma=2)",
                                 "periodic(n=2^20,root=aababbb)", "all-equal(n=2^20)"},
                      *const specs[] = {"minimizer", "minimizer(tau=8)", "minimizer(tau=11)", "sync",
                                        "sync(ids=greedy)"};
    for (size_t text = 0; text < G_N_ELEMENTS(texts); text++) {
        AUTO_DATA data = generated(texts[text], SAPQ_TEXT_INDEX);
        for (size_t spec = 0; spec < G_N_ELEMENTS(specs); spec++) {
            const double peak = peak_a_symbol(&data, specs[spec]);
            if (peak >= slot_bits) fail_msg("%s on %s peaks at %.1f bits", specs[spec], texts[text], peak);
        }
        if (text == 0) assert_true(peak_a_symbol(&data, "sync(tau=1)") > slot_bits);
    }
}

TEST(a_text_of_one_run_takes_a_few_bits_a_symbol) {
    for (uint32_t at = 0; at < 4; at++) {
        AUTO_DATA data = generated(at < 2 ? "all-equal(n=2^20)" : "periodic(n=2^20)", SAPQ_TEXT_INDEX);
        sapq_structure_t *index = built(&data, at % 2 == 0 ? "minimizer" : "sync", SAPQ_SET(SAPQ_SA));
        assert_true(space_bits(index) < 4 * data.text->length);
        sapq_structure_free(index);
    }
}

TEST(an_index_for_sa_and_isa_holds_the_permutation_once) {
    AUTO_DATA data = generated("random(n=2^20)", SAPQ_TEXT_INDEX);
    sapq_structure_t *both = built(&data, "minimizer", SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA));
    uint64_t anchors = 0, inverse = 0;
    for (const sapq_account_t *part = sapq_account_size(sapq_structure_account(both)).children; part;
         part = sapq_account_size(part).next) {
        if (strcmp(sapq_account_size(part).name, "anchors") == 0) anchors = sapq_account_size(part).bits;
        if (strcmp(sapq_account_size(part).name, "inverse") == 0) inverse = sapq_account_size(part).bits;
    }
    assert_in_range(inverse, 1, anchors / 2);
    sapq_structure_free(both);
}

TEST(the_cost_of_via_text_follows_the_list) {
    for (uint64_t count = 2; count < 5000; count *= 40) {
        g_autofree char *spec = formatted("words(n=%" PRIu64 ",length=26)", count);
        AUTO_DATA data = generated(spec, SAPQ_PREFIX_STRUCTURE);
        sapq_structure_t *structure = built(&data, "via-text", SAPQ_PREFIX_QUERIES);
        assert_true(sapq_structure_peak_bits(structure) / 8 < (1 << 20) + 128 * count * 26);
        sapq_structure_free(structure);
    }
}

TEST(jump_grows_with_its_levels_from_wavelet_to_lists) {
    AUTO_DATA data = generated("words(n=2^14)", SAPQ_PREFIX_STRUCTURE);
    const char *const specs[] = {"scan",           "jump(levels=1)", "jump(levels=2)",
                                 "jump(levels=3)", "jump(levels=4)", "jump(levels=5)"};
    uint64_t last = 0;
    for (size_t at = 0; at < G_N_ELEMENTS(specs); at++) {
        sapq_structure_t *structure = built(&data, specs[at], SAPQ_SET(SAPQ_PREFIX_SELECT));
        assert_true(space_bits(structure) > last);
        last = space_bits(structure);
        sapq_structure_free(structure);
    }
    const char *const ends[][2] = {{"jump(levels=1)", "wavelet"}, {"jump(levels=64)", "lists"}};
    for (size_t at = 0; at < G_N_ELEMENTS(ends); at++) {
        sapq_structure_t *jump = built(&data, ends[at][0], SAPQ_SET(SAPQ_PREFIX_SELECT)),
                         *end = built(&data, ends[at][1], SAPQ_SET(SAPQ_PREFIX_SELECT));
        assert_int_equal(space_bits(jump), space_bits(end));
        sapq_structure_free(jump);
        sapq_structure_free(end);
    }
}

RUN_TESTS(CASE(text_queries_reach_only_their_prefix_query), CASE(the_other_reductions_make_one_call),
          CASE(no_suffix_array_fits_under_the_peak), CASE(a_text_of_one_run_takes_a_few_bits_a_symbol),
          CASE(an_index_for_sa_and_isa_holds_the_permutation_once),
          CASE(the_cost_of_via_text_follows_the_list), CASE(jump_grows_with_its_levels_from_wavelet_to_lists))
