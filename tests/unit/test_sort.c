/* The calls on bytes and the streams, and seeded texts of every shape under every setting, all against
 * libdivsufsort. */
#include "bits/pack.h"
#include "sort/output/default_sorter.h"
#include "sorting.h"

/* SAPQ_SEEDS asks for more of them. */
TEST(any_text_under_any_setting) {
    const char *asked = getenv("SAPQ_SEEDS");
    for (uint64_t seed = 0; seed < (asked ? strtoull(asked, NULL, 10) : 250); seed++) {
        uint64_t random = mix(seed);
        AUTO_EXPECTED expected = seeded_text(random_below(&random, UINT64_C(1) << (7 + seed % 11)), &random);
        const uint64_t threads = 1 + random_below(&random, 4), tau = 1 + random_below(&random, 8),
                       kind = random_below(&random, 4);
        g_autofree char *sorter =
            kind == 0   ? formatted("minimizer(threads=%" PRIu64 ")", threads)
            : kind == 1 ? formatted("sync(threads=%" PRIu64 ",tau=%" PRIu64 ")", threads, 1 + tau % 3)
                        : formatted("minimizer(threads=%" PRIu64 ",tau=%" PRIu64 ",least=%d)", threads, tau,
                                    kind == 2 ? 1 : 16);
        sorted_by(&expected, sorter, seed % 2 == 0 ? 0 : (uint32_t)random_below(&random, SAPQ_BY_COVER),
                  seed % 3 == 0);
    }
}

static void assert_calls(const expected_t *expected, uint32_t threads) {
    const uint64_t length = expected->length;
    g_autofree uint64_t *array = allocate(length + 1, sizeof *array),
                        *lcp = allocate(length + 1, sizeof *lcp);
    g_autofree uint8_t *bwt = memcpy(allocate(length + 1, 1), expected->bytes, length);
    uint64_t primary = SAPQ_NONE;
    assert_ok(sapq_sort32(expected->bytes, length, (uint32_t *)array, (uint32_t *)lcp, threads, NULL));
    require(are_equal((sapq_slots_t){array, false}, expected->array, length) &&
            are_equal((sapq_slots_t){lcp, false}, expected->lcp, length));
    require(((uint32_t *)array)[length] == 0 && ((uint32_t *)lcp)[length] == 0);
    assert_ok(sapq_sort64(expected->bytes, length, array, threads > 1 ? lcp : NULL, threads, NULL));
    require(are_equal((sapq_slots_t){array, true}, expected->array, length) &&
            (threads == 1 || are_equal((sapq_slots_t){lcp, true}, expected->lcp, length)));
    assert_ok(sapq_bwt(bwt, length, bwt, &primary, threads, NULL));
    require(primary == expected->primary && memcmp(bwt, expected->bwt, length + 1) == 0);
}

TEST(one_call_on_short_texts) {
    for (uint64_t length = 0, random = 1; length < 5000; length += 1 + length / 4) {
        AUTO_EXPECTED expected = seeded_text(length, &random);
        assert_false(sapq_anchors_suit_bytes(expected.bytes, length, 2));
        assert_calls(&expected, 1 + length % 3);
    }
}

TEST(one_call_on_texts_that_are_sorted_by_anchors) {
    const char *const texts[] = {"genomes(n=1100k)", "skewed(n=2100k,sigma=6)"};
    for (uint32_t at = 0; at < G_N_ELEMENTS(texts); at++) {
        AUTO_EXPECTED expected = expected_from(texts[at]);
        const uint32_t threads = at == 0 ? 3 : 1;
        assert_true(sapq_anchors_suit_bytes(expected.bytes, expected.length, threads));
        assert_calls(&expected, threads);
    }
}

static sapq_status_t try_anchors(sapq_task_t *task, void *user) {
    sorted_by_t *sorted = user;
    sapq_row_source_t *source = NULL;
    g_autofree uint32_t *array = allocate(sorted->text->length, sizeof *array);
    SAPQ_TRY(sapq_try_anchors(task, sorted->text, &source));
    SAPQ_TRY(sapq_array_into_slots(source, (sapq_slots_t){array, false}));
    sorted->is_right = are_equal((sapq_slots_t){array, false}, sorted->expected->array, sorted->text->length);
    return SAPQ_OK;
}

/* A fifth of this text would need the difference cover. */
TEST(the_default_turns_to_induction_where_the_anchors_are_too_hard) {
    const uint64_t length = 1 << 22;
    AUTO_EXPECTED hard = expected_from("fibonacci(n=800k)");
    uint8_t *bytes = allocate(length, 1);
    for (uint64_t at = 0; at < length; at++)
        bytes[at] = at < hard.length ? hard.bytes[at] : (uint8_t)mix(at);
    AUTO_EXPECTED expected = expected_of(bytes, length);
    sapq_text_t *text = NULL;
    assert_ok(sapq_text_from_bytes(expected.bytes, expected.length, &text, NULL));

    sorted_by_t sorted = {.expected = &expected, .text = text};
    assert_ok(sapq_task_alone("test", "auto", &(sapq_options_t){NULL, note_operations, &sorted}, try_anchors,
                              &sorted, NULL));
    require(sorted.is_right);
    assert_true(times_done(&sorted, "break ties", "by diagonals") > 0);
    assert_true(times_done(&sorted, "sort suffixes", "valleys") > 0);
    assert_int_equal(times_done(&sorted, "break ties", "by cover") + times_done(&sorted, "rows", "anchors"),
                     0);
    sapq_text_free(text);
}

TEST(bytes_are_packed_as_symbols_are) {
    for (uint64_t sigma = 1, random = 1; sigma <= 256; sigma += 1 + sigma / 3) {
        const uint64_t length = 3000 + random_below(&random, 3000);
        g_autofree uint8_t *bytes = allocate(length, 1);
        g_autofree uint16_t *symbols = allocate(length, sizeof *symbols);
        /* The last symbol of the alphabet comes once, anywhere. */
        for (uint64_t at = 0, rare = random_below(&random, length); at < length; at++)
            symbols[at] = bytes[at] =
                (uint8_t)(sigma +
                          37 * (at == rare ? sigma - 1 : random_below(&random, greater(sigma - 1, 1))));
        sapq_text_t *packed = NULL, *plain = NULL;
        assert_ok(sapq_pack_bytes(bytes, length, 1 + (uint32_t)sigma % 4, &packed, NULL));
        assert_ok(sapq_text_from_symbols(symbols, length, &plain, NULL));
        assert_int_equal(packed->sigma, plain->sigma);
        assert_memory_equal(packed->symbols, plain->symbols, plain->sigma * sizeof *symbols);
        assert_memory_equal(packed->words, plain->words, SAPQ_WORDS(length * plain->bits) * sizeof(uint64_t));
        sapq_text_free(packed);
        sapq_text_free(plain);
    }
}

#define assert_refused(call, status, cause)    \
    do {                                       \
        assert_int_equal((call), (status));    \
        assert_contains(error.message, cause); \
    } while (0)

TEST(a_wrong_call_gets_a_named_error) {
    const uint8_t text[] = "banana";
    uint32_t narrow[6];
    uint64_t wide[6], primary = 0;
    uint8_t out[6];
    sapq_error_t error;
    assert_refused(sapq_sort32(NULL, 6, narrow, NULL, 1, &error), SAPQ_ERR_ARGUMENT, "the text is null");
    assert_refused(sapq_sort64(text, 6, NULL, wide, 1, &error), SAPQ_ERR_ARGUMENT, "result is null");
    assert_refused(sapq_bwt(text, 6, NULL, &primary, 1, &error), SAPQ_ERR_ARGUMENT, "result is null");
    assert_refused(sapq_bwt(text, 6, out, NULL, 1, &error), SAPQ_ERR_ARGUMENT, "primary index");
    assert_refused(sapq_sort32(text, 6, narrow, NULL, 0, &error), SAPQ_ERR_ARGUMENT, "from 1 to 256");
    assert_refused(sapq_sort32(text, 6, narrow, NULL, 257, &error), SAPQ_ERR_ARGUMENT, "257");
    assert_refused(sapq_sort32(text, (UINT64_C(1) << 32) + 1, narrow, NULL, 1, &error), SAPQ_ERR_LIMIT,
                   "use sapq_sort64");
    assert_refused(sapq_sort64(text, SAPQ_MAX_LENGTH + 1, wide, NULL, 1, &error), SAPQ_ERR_LIMIT,
                   "34359738368");
    assert_refused(sapq_bwt(text, UINT64_MAX, out, &primary, 1, &error), SAPQ_ERR_LIMIT, "too long");
    assert_ok(sapq_sort32(NULL, 0, NULL, NULL, 1, NULL));
}

typedef struct collector {
    uint8_t *bytes;
    uint64_t size, written, pieces, failing;
    bool was_in_order;
} collector_t;

static sapq_status_t collect(void *user, uint64_t offset, const void *bytes, uint64_t count,
                             sapq_error_t *error) {
    collector_t *collector = user;
    if (++collector->pieces == collector->failing || offset + count > collector->size)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "the disk is full");
    collector->was_in_order &= offset == collector->written;
    collector->written += count;
    memcpy(collector->bytes + offset, bytes, count);
    return SAPQ_OK;
}

static void assert_streams(const expected_t *expected, const sapq_text_t *text, sapq_array_kind_t kind,
                           const char *sorter, uint32_t width, bool is_in_order) {
    g_autofree uint8_t *bytes = allocate(text->length * width + 1, 1);
    collector_t collector = {bytes, text->length * width, .was_in_order = true};
    const sapq_sink_t sink = {collect, &collector, is_in_order};
    uint64_t primary = SAPQ_NONE;
    assert_ok(sapq_stream_array(text, kind, sorter, 2, NULL, width, &sink, &primary, NULL));
    require(collector.written == collector.size && (collector.was_in_order || !is_in_order));
    assert_int_equal(primary, kind == SAPQ_BWT ? expected->primary : SAPQ_NONE);
    const int32_t *numbers = kind == SAPQ_LCP_ARRAY       ? expected->lcp
                             : kind == SAPQ_INVERSE_ARRAY ? expected->ranks
                                                          : expected->array;
    for (uint64_t at = 0; at < collector.size; at++) {
        const uint64_t number = kind == SAPQ_BWT ? expected->bwt[at / width] : (uint64_t)numbers[at / width];
        require(bytes[at] == (uint8_t)(number >> 8 * (at % width)));
    }
    if (collector.pieces == 0) return;
    sapq_error_t error;
    collector = (collector_t){bytes, collector.size, .failing = (collector.pieces + 1) / 2};
    assert_refused(sapq_stream_array(text, kind, sorter, 2, NULL, width, &sink, NULL, &error),
                   SAPQ_ERR_SYSTEM, "the disk is full");
    assert_int_equal(collector.pieces, collector.failing);
}

TEST(every_array_streams_to_a_file_and_to_a_pipe) {
    const char *const sorters[] = {"divsufsort", "minimizer", "minimizer(tau=4,least=1,threads=3)",
                                   "sync(tau=2)", "induced"};
    for (uint64_t seed = 0; seed < 80; seed++) {
        uint64_t random = mix(seed);
        AUTO_EXPECTED expected = seeded_text(seed < 4 ? 0 : random_below(&random, 60000), &random);
        sapq_text_t *text = NULL;
        assert_ok(sapq_text_from_bytes(expected.bytes, expected.length, &text, NULL));
        const uint32_t least = seed % 4 == SAPQ_BWT ? 1 : 2;
        assert_streams(&expected, text, (sapq_array_kind_t)(seed % 4), sorters[seed / 4 % 5],
                       seed < 40 ? least * least : least + (uint32_t)random_below(&random, 7), seed / 20 % 2);
        sapq_text_free(text);
    }
}

/* The text has thousands of lanes, which get 90 rows each on average. */
TEST(a_file_is_not_written_in_crumbs) {
    AUTO_DATA data = generated("skewed(n=2^19,sigma=60)", SAPQ_TEXT_INDEX);
    g_autofree uint8_t *bytes = allocate(data.text->length, 4);
    collector_t collector = {.bytes = bytes, .size = 4 * data.text->length};
    assert_ok(sapq_stream_array(data.text, SAPQ_SUFFIX_ARRAY, "minimizer(tau=3,least=16)", 1, NULL, 4,
                                &(sapq_sink_t){collect, &collector, false}, NULL, NULL));
    assert_true(collector.size / collector.pieces > 200);
}

RUN_TESTS(CASE(a_file_is_not_written_in_crumbs), CASE(any_text_under_any_setting),
          CASE(one_call_on_short_texts), CASE(one_call_on_texts_that_are_sorted_by_anchors),
          CASE(the_default_turns_to_induction_where_the_anchors_are_too_hard),
          CASE(bytes_are_packed_as_symbols_are), CASE(a_wrong_call_gets_a_named_error),
          CASE(every_array_streams_to_a_file_and_to_a_pipe))
