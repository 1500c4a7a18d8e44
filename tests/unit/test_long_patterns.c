/* Patterns long enough to be searched in clusters, on texts that have them, against the plain array. */
#include "api/structure.h"
#include "reductions/text_to_prefix/index.h"
#include "test.h"

/* A substring, with one symbol changed in two of three. */
static void check_pattern(const sapq_text_t *text, const sapq_structure_t *index,
                          const sapq_structure_t *plain, uint64_t *random) {
    const uint64_t start = random_below(random, text->length),
                   length = 1 + random_below(random, UINT64_C(1) << (8 + random_below(random, 6))),
                   changed = random_below(random, length + length / 2);
    g_autofree uint64_t *words = allocate(SAPQ_WORDS(length * text->bits), sizeof *words);
    for (uint64_t at = 0; at < length; at++)
        sapq_bits_put(words, at * text->bits, text->bits,
                      at == changed ? random_below(random, text->sigma)
                                    : sapq_text_at(text, (start + at) % text->length));
    const sapq_pattern_t pattern = {{words, length}, SAPQ_PATTERN_EXACT};
    uint64_t got[2], expected[2];
    assert_ok(sapq_interval(index, &pattern, &got[0], &got[1]));
    assert_ok(sapq_interval(plain, &pattern, &expected[0], &expected[1]));
    require(got[0] == expected[0] && got[1] == expected[1]);
}

static void check_text(const data_t *data, const char *spec, bool among_runs) {
    sapq_structure_t *index = built(data, spec, SAPQ_SET(SAPQ_INTERVAL)),
                     *plain = built(data, "plain", SAPQ_SET(SAPQ_INTERVAL));
    const sapq_sampled_t *sampled = index->self;
    assert_true((among_runs ? sampled->runs.clusters : sampled->tree.clusters).count > 0);
    for (uint64_t random = 1, asked = 0; asked < 1500; asked++)
        check_pattern(data->text, index, plain, &random);
    sapq_structure_free(index);
    sapq_structure_free(plain);
}

TEST(among_the_anchors) {
    const char *const texts[] = {"fibonacci(n=40000)", "repetitive(n=60000,copies=100)",
                                 "periodic(n=20000,root=GATTACACATTAG)"};
    for (size_t at = 0; at < 2 * G_N_ELEMENTS(texts); at++) {
        AUTO_DATA data = generated(texts[at / 2], SAPQ_TEXT_INDEX);
        check_text(&data, at % 2 == 0 ? "minimizer(tau=5,k=3)" : "sync(tau=3)", false);
    }
}

/* The runs of b fall to a or rise to c, as the Fibonacci word has it. */
TEST(among_the_runs_in_both_directions) {
    AUTO_DATA word = generated("fibonacci(n=3000)", SAPQ_TEXT_INDEX);
    AUTO_BYTES text = {0};
    for (uint64_t at = 0; at < word.text->length; at++)
        bytes_printf(&text, "bbbbbbbbbbbb%c", sapq_text_at(word.text, at) == 0 ? 'a' : 'c');
    require(text.data);
    AUTO_DATA data = text_data(text.data);
    check_text(&data, "sync(tau=3)", true);
    check_text(&data, "minimizer(tau=5,k=3,triggers=0,least=1)", true);
}

RUN_TESTS(CASE(among_the_anchors), CASE(among_the_runs_in_both_directions))
