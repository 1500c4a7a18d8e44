/* anchored against a suffix array, on texts that are larger and more repetitive than the standard ones. */
#include "bits/stream.h"
#include "test.h"

enum { PATTERNS = 400, LONGEST = 1300, VERY_LONG = 20000 };

typedef struct trial {
    bytes_t paths;
    uint64_t most_comparisons; /* of one count */
    uint64_t space;            /* in bits */
} trial_t;

static bool add_position(void *sum, uint64_t position) {
    *(uint64_t *)sum += mix(position + 1);
    return true;
}

static bool stop_at_once(void *visits, uint64_t position) {
    (void)position;
    return ++*(uint64_t *)visits == 0;
}

/* Some are at an end of the text, and some have a symbol changed. */
static sapq_pattern_t draw_pattern(const sapq_text_t *text, uint64_t length, uint64_t *random,
                                   uint64_t *words) {
    const uint64_t kind = random_below(random, 16), last = text->length - length;
    memset(words, 0, SAPQ_WORDS(length * text->bits) * sizeof *words);
    sapq_text_read(text, kind == 0 ? 0 : kind == 1 ? last : random_below(random, last + 1), length, words);
    const uint64_t place = random_below(random, length), bit = (place + 1) * text->bits - 1;
    if (kind >= 12 && (sapq_bits_read(words, place * text->bits, text->bits) ^ 1) < text->sigma)
        words[bit / 64] ^= UINT64_C(1) << (63 - bit % 64);
    return (sapq_pattern_t){{words, length}, SAPQ_PATTERN_EXACT};
}

static void compare_with_array(const char *text, uint64_t window, uint64_t longest, trial_t *trial) {
    AUTO_DATA data = generated(text, SAPQ_TEXT_INDEX);
    g_autofree char *spec = formatted("anchored(length=%" PRIu64 ")", window);
    const uint32_t queries = SAPQ_SET(SAPQ_COUNT) | SAPQ_SET(SAPQ_LOCATE);
    sapq_structure_t *index = built(&data, spec, queries), *array = built(&data, "plain", queries);
    sapq_operations_t steps;
    uint64_t words[SAPQ_WORDS(16 * VERY_LONG)], random = window;
    for (uint64_t at = 0; at < PATTERNS; at++) {
        const uint64_t length = window + (at % 2 == 0 ? 0 : random_below(&random, longest - window + 1));
        const sapq_pattern_t pattern = draw_pattern(data.text, length, &random, words);
        uint64_t counts[2] = {0, 0}, sums[2] = {0, 0}, visits = 0;
        sapq_structure_count_steps(index, &steps);
        assert_ok(sapq_count(index, &pattern, &counts[0]));
        trial->most_comparisons = greater(trial->most_comparisons, steps.kind[0].count);
        assert_ok(sapq_count(array, &pattern, &counts[1]));
        if (at % 8 < 2 || counts[1] < 100) {
            assert_ok(sapq_locate(index, &pattern, add_position, &sums[0]));
            assert_ok(sapq_locate(array, &pattern, add_position, &sums[1]));
        }
        if (counts[0] != counts[1] || sums[0] != sums[1])
            fail_msg("%s on %s, pattern %" PRIu64 ": %" PRIu64 " occurrences, not %" PRIu64, spec, text, at,
                     counts[0], counts[1]);
        assert_int_equal(sapq_locate(index, &pattern, stop_at_once, &visits),
                         counts[1] > 0 ? SAPQ_STOPPED : SAPQ_OK);
        assert_int_equal(visits, counts[1] > 0);
        bytes_printf(&trial->paths, "<%s>", sapq_pattern_path(index, &pattern));
    }
    trial->space = space_bits(index);
    sapq_structure_free(index);
    sapq_structure_free(array);
}

static const char *const hard_texts[] = {"run-rich(n=60k,run=150)",
                                         "run-rich(n=60k,run=900,sigma=2)",
                                         "gap(n=60k,run=20k)",
                                         "pair-runs(n=60k,run=170,sigma=5)",
                                         "repetitive(n=60k,copies=2000,distance=300)",
                                         "repetitive(n=60k,copies=600,distance=900,sigma=20)",
                                         "repetitive(n=60k,copies=350,distance=2000,sigma=3000)",
                                         "fibonacci(n=60k)",
                                         "all-equal(n=60k)",
                                         "periodic(n=60k,root=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab)",
                                         "descending(n=60k)"};

TEST(every_path_answers_as_a_suffix_array_does) {
    trial_t trial = {0};
    for (size_t at = 0; at < G_N_ELEMENTS(hard_texts); at++) {
        for (const uint64_t *window = (const uint64_t[]){5, 18, 47, 100, 300, 0}; *window; window++)
            compare_with_array(hard_texts[at], *window, *window < 100 ? 400 : LONGEST, &trial);
    }
    for (const char *const *path =
             (const char *const[]){"<line>", "<bucket>", "<sorted bucket>", "<periodic>", NULL};
         *path; path++)
        assert_non_null(strstr(trial.paths.data, *path));
    bytes_free(&trial.paths);
}

/* Four bisections of 60,000 anchors would take 64. */
TEST(a_count_compares_little_of_the_text_however_often_its_pattern_occurs) {
    for (size_t at = 0; at < G_N_ELEMENTS(hard_texts); at++) {
        trial_t trial = {0};
        compare_with_array(hard_texts[at], 100, 400, &trial);
        assert_in_range(trial.most_comparisons, 1, 64);
        bytes_free(&trial.paths);
    }
}

TEST(runs_take_no_anchor_in_each_period) {
    for (const char *const *text =
             (const char *const[]){"run-rich(n=60k,run=150)", "periodic(n=60k,root=abcd)",
                                   "pair-runs(n=60k,run=95,sigma=4)", NULL};
         *text; text++) {
        trial_t trial = {0};
        compare_with_array(*text, 100, 100, &trial);
        assert_in_range(trial.space, 2 * 60000, 5 * 60000);
        bytes_free(&trial.paths);
    }
}

TEST(a_short_pattern_is_refused_unless_another_index_takes_it) {
    AUTO_DATA data = text_data("mississippi");
    for (uint64_t shortest = 0; shortest <= 3; shortest++) {
        const char *spec =
            (const char *[]){"anchored(length=3,short=fm)", "anchored(length=1)",
                             "anchored(length=3,short=anchored(length=2))", "anchored(length=3)"}[shortest];
        sapq_structure_t *index = built(&data, spec, SAPQ_SET(SAPQ_COUNT) | SAPQ_SET(SAPQ_LOCATE));
        assert_int_equal(sapq_shortest_pattern(index), shortest);
        for (uint64_t length = 0; length <= 3; length++) {
            const sapq_status_t expected = length < shortest ? SAPQ_ERR_UNSUPPORTED : SAPQ_OK;
            uint64_t words[SAPQ_PATTERN_WORDS(3)], count = 0, sum = 0;
            sapq_pattern_t pattern;
            assert_ok(sapq_pattern_from_bytes(index, (const uint8_t *)"ssi", length, words, &pattern));
            assert_int_equal(sapq_locate(index, &pattern, add_position, &sum), expected);
            assert_int_equal(sapq_count_batch(index, &pattern, 1, &count), expected);
            assert_int_equal(sapq_count(index, &pattern, &count), expected);
            if (expected == SAPQ_OK) assert_int_equal(count, ((const uint64_t[]){11, 4, 2, 2})[length]);
        }
        sapq_structure_free(index);
    }
}

/* Each of the 600 copies counts once, or twice for a pattern of 4096 bits that is compared with each. The
 * longest patterns would count ten times. */
TEST(a_long_pattern_in_a_tandem_array_reads_the_text_once) {
    trial_t trial = {0};
    compare_with_array("repetitive(n=100k,copies=600,distance=1e9)", 100, VERY_LONG, &trial);
    compare_with_array("repetitive(n=100k,copies=600,distance=30000)", 100, VERY_LONG, &trial);
    assert_in_range(trial.most_comparisons, 500, 1300);

    compare_with_array("fibonacci(n=50k)", 100, VERY_LONG, &trial);
    compare_with_array("thue-morse(n=50k)", 100, VERY_LONG, &trial);
    bytes_free(&trial.paths);
}

RUN_TESTS(CASE(a_long_pattern_in_a_tandem_array_reads_the_text_once),
          CASE(every_path_answers_as_a_suffix_array_does),
          CASE(a_count_compares_little_of_the_text_however_often_its_pattern_occurs),
          CASE(runs_take_no_anchor_in_each_period),
          CASE(a_short_pattern_is_refused_unless_another_index_takes_it))
