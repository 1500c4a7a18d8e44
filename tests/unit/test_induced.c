/* The sorter by induction, in every width, against libdivsufsort. Its work and its memory, on hard texts. */
#include <math.h>

#include "sort/induced/induced.h"
#include "sorting.h"

typedef struct induction {
    const expected_t *expected;
    uint32_t width; /* 0 for the packed text */
    bool wide, is_right;
    uint64_t peak;
    sorted_by_t work;
} induction_t;

/* Wider symbols are spread out, and keep their order. */
static void *widened(const expected_t *expected, uint32_t width, uint64_t *sigma) {
    const uint64_t factor = width == 1 ? 1 : width == 2 ? 257 : 300;
    uint8_t *symbols = allocate(expected->length + 1, width);
    for (uint64_t at = 0; at < expected->length; at++) {
        const uint64_t symbol = expected->bytes[at] * factor;
        if (width == 1) symbols[at] = (uint8_t)symbol;
        if (width == 2) ((uint16_t *)symbols)[at] = (uint16_t)symbol;
        if (width == 4) ((uint32_t *)symbols)[at] = (uint32_t)symbol;
    }
    *sigma = 255 * factor + 1;
    return checked(realloc(symbols, greater(expected->length * width, 1)));
}

static sapq_status_t induce(sapq_task_t *task, void *user) {
    induction_t *induction = user;
    const expected_t *expected = induction->expected;
    g_autofree void *array = allocate(greater(expected->length, 1), induction->wide ? 8 : 4);
    const sapq_slots_t slots = {array, induction->wide};
    sapq_task_phase(task, "sort");

    if (induction->width == 0) {
        sapq_text_t *text = NULL;
        assert_ok(sapq_text_from_bytes(expected->bytes, expected->length, &text, NULL));
        if (text->length > 0) assert_ok(sapq_induce_packed(task, task->scratch, text, slots));
        sapq_text_free(text);
    } else {
        uint64_t sigma = 0;
        g_autofree void *symbols = widened(expected, induction->width, &sigma);
        const sapq_unpacked_t string = {symbols, expected->length, induction->width, sigma, induction->wide};
        assert_ok(sapq_induce_array(task, task->scratch, string, slots));
    }
    induction->is_right = are_equal(slots, expected->array, expected->length);
    induction->peak = sapq_account_peak(task->scratch);
    return SAPQ_OK;
}

static induction_t induced(const expected_t *expected, uint32_t width, bool wide) {
    induction_t induction = {.expected = expected, .width = width, .wide = wide};
    const sapq_options_t options = {NULL, note_operations, &induction.work};
    assert_ok(sapq_task_alone("test", "induced", &options, induce, &induction, NULL));
    if (!induction.is_right)
        fail_msg("wrong on %" PRIu64 " symbols of width %" PRIu32, expected->length, width);
    return induction;
}

static void assert_bwt(const expected_t *expected) {
    g_autofree uint8_t *bwt = allocate(expected->length + 1, 1);
    uint64_t primary = 0;
    assert_ok(sapq_bwt(expected->bytes, expected->length, bwt, &primary, 1, NULL));
    require(primary == expected->primary && memcmp(bwt, expected->bwt, expected->length + 1) == 0);
}

TEST(every_short_text_over_three_symbols) {
    for (uint64_t number = 1; number < 10000; number++) {
        uint8_t *bytes = allocate(9, 1);
        uint64_t length = 0;
        for (uint64_t rest = number; rest > 0; rest = (rest - 1) / 3)
            bytes[length++] = (const uint8_t[]){0, 1, 255}[(rest - 1) % 3];
        AUTO_EXPECTED expected = expected_of(bytes, length);
        induced(&expected, 1 + (uint32_t)number % 2, number % 5 == 0);
        assert_bwt(&expected);
    }
}

/* SAPQ_SEEDS asks for more of them. */
TEST(seeded_texts_in_every_width) {
    const char *asked = getenv("SAPQ_SEEDS");
    const char *const ways[] = {"by pieces", "by some names", "by all names"};
    uint64_t taken[G_N_ELEMENTS(ways)] = {0};
    for (uint64_t seed = 0; seed < (asked ? strtoull(asked, NULL, 10) : 200); seed++) {
        uint64_t random = mix(~seed);
        AUTO_EXPECTED expected = seeded_text(random_below(&random, UINT64_C(1) << (8 + seed % 11)), &random);
        const induction_t induction =
            induced(&expected, (const uint32_t[]){1, 2, 4, 0, 1}[seed % 5], seed % 3 == 0);
        if (seed % 5 == 0) assert_bwt(&expected);
        for (size_t way = 0; way < G_N_ELEMENTS(ways); way++)
            taken[way] += times_done(&induction.work, "sort", ways[way]);
    }
    for (size_t way = 0; way < G_N_ELEMENTS(ways); way++)
        assert_true(taken[way] > 10);
}

/* In the first copy every piece is new, as in a random text. */
TEST(many_copies_of_a_long_text_go_by_their_pieces) {
    AUTO_EXPECTED copies = expected_from("repetitive(n=400k,sigma=256,copies=10,distance=1e9)");
    AUTO_EXPECTED random = expected_from("random(n=400k,sigma=256)");
    const induction_t of_copies = induced(&copies, 1, false);
    const induction_t of_random = induced(&random, 1, false);
    assert_true(times_done(&of_copies.work, "sort", "by pieces") > 0);
    assert_int_equal(times_done(&of_random.work, "sort", "by pieces"), 0);
}

enum { HARD_KINDS = 7 };

/* What the generators do not make. */
static uint8_t hard_symbol(uint32_t kind, uint64_t at, uint64_t length) {
    const uint64_t root = (uint64_t)sqrt((double)(2 * at));
    const uint64_t block = at / 12;
    switch (kind) {
        case 0: /* two long runs */
            return at == length / 2 ? 'b' : 'a';
        case 1: /* runs that grow */
            return at == root * root / 2 ? 'b' : 'a';
        case 2: /* random blocks, padded with zeros */
            return at % 4096 > mix(at / 4096) % 4096 ? 0 : (uint8_t)mix(at);
        case 3: /* the bytes in a cycle, with a few changed */
            return (uint8_t)(mix(at) % 1000 == 0 ? mix(at) >> 32 : at);
        case 4: /* a sparse table */
            return at % 2 == 1 ? ',' : mix(at) % 25 == 0 ? (uint8_t)('1' + (mix(at) >> 32) % 9) : '0';
        case 5: /* as many valleys as can be, and short repeats that give them many names */
            return (uint8_t)(at % 2 * 128 +
                             mix((block % 2 ? block : mix(block) % (length / 12) | 1) * 12 + at % 12) % 128);
        default: /* long pieces that part late */
            return (uint8_t)(at % 200 == 199 ? 200 + mix(at) % 50 : at % 200);
    }
}

static const char *const hard_generators[] = {"fibonacci(",
                                              "thue-morse(",
                                              "all-equal(",
                                              "descending(",
                                              "pair-runs(run=24,",
                                              "run-rich(",
                                              "random(sigma=256,",
                                              "repetitive(sigma=256,copies=2,distance=1e9,",
                                              "repetitive(copies=2000,distance=100,"};

static expected_t hard_text(uint32_t kind, uint64_t length) {
    if (kind >= HARD_KINDS) {
        g_autofree char *spec = formatted("%sn=%" PRIu64 ")", hard_generators[kind - HARD_KINDS], length);
        return expected_from(spec);
    }
    uint8_t *bytes = allocate(length, 1);
    for (uint64_t at = 0; at < length; at++)
        bytes[at] = hard_symbol(kind, at, length);
    return expected_of(bytes, length);
}

static double work_a_symbol(const induction_t *induction) {
    const sorted_by_t *work = &induction->work;
    const uint64_t steps = times_done(work, "sort", "positions") + times_done(work, "sort", "read words") +
                           times_done(work, "sort", "collisions");
    return (double)steps / (double)induction->expected->length;
}

/* In bytes a symbol. Wide slots take twice as much. */
#define MOST_MEMORY (SAPQ_NARROW_LIMIT == UINT32_MAX ? 2.0 : 4.0)

TEST(hard_texts_take_linear_work_and_little_memory) {
    for (uint32_t kind = 0; kind < HARD_KINDS + G_N_ELEMENTS(hard_generators); kind++) {
        for (uint64_t length = 1 << 16; length <= 1 << 20; length *= 16) {
            AUTO_EXPECTED expected = hard_text(kind, length);
            const induction_t induction = induced(&expected, 1, SAPQ_NARROW_LIMIT < UINT32_MAX);
            const double memory = (double)induction.peak / (double)length;
            if (work_a_symbol(&induction) > 8 || (length == 1 << 20 && memory > MOST_MEMORY))
                fail_msg("text %" PRIu32 " of %" PRIu64 " symbols took %.1f steps and %.2f bytes for each",
                         kind, length, work_a_symbol(&induction), memory);
        }
    }
}

/* The same text, with its symbols dense, sparse, or up to the largest of all. */
TEST(integers_sort_as_their_ranks_do) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        uint64_t random = mix(seed);
        AUTO_EXPECTED expected = seeded_text(random_below(&random, 4 << seed % 14), &random);
        const uint64_t length = expected.length;
        const uint32_t factor = (const uint32_t[]){1, 2053, UINT32_MAX / 255}[seed % 3];
        g_autofree uint32_t *text = allocate(3 * length + 1, sizeof *text);
        uint32_t *array = text + length;
        uint32_t *lcp = array + length;
        for (uint64_t at = 0; at < length; at++)
            text[at] = expected.bytes[at] * factor;

        assert_ok(sapq_sort_integers(text, length, array, lcp, 1 + seed % 2, NULL));
        require(are_equal((sapq_slots_t){array, false}, expected.array, length));
        require(are_equal((sapq_slots_t){lcp, false}, expected.lcp, length));
        for (uint64_t at = 0; at < length; at++)
            require(text[at] == expected.bytes[at] * factor);
    }
}

TEST(integers_that_all_differ_sort_by_their_values) {
    enum { LENGTH = 100000 };
    g_autofree uint32_t *text = allocate(LENGTH, sizeof *text);
    g_autofree uint32_t *array = allocate(LENGTH, sizeof *array);
    for (uint32_t at = 0; at < LENGTH; at++)
        text[at] = at * UINT32_C(2654435761);
    assert_ok(sapq_sort_integers(text, LENGTH, array, NULL, 1, NULL));
    for (uint32_t rank = 1; rank < LENGTH; rank++)
        require(text[array[rank - 1]] < text[array[rank]]);

    sapq_error_t error;
    assert_int_equal(sapq_sort_integers(text, UINT64_C(1) << 31, array, NULL, 1, &error), SAPQ_ERR_LIMIT);
    assert_contains(error.message, "2^31 - 1");
    assert_int_equal(sapq_sort_integers(NULL, 1, array, NULL, 1, NULL), SAPQ_ERR_ARGUMENT);
    assert_int_equal(sapq_sort_integers(text, 1, array, NULL, 0, NULL), SAPQ_ERR_ARGUMENT);
}

RUN_TESTS(CASE(every_short_text_over_three_symbols), CASE(seeded_texts_in_every_width),
          CASE(many_copies_of_a_long_text_go_by_their_pieces),
          CASE(hard_texts_take_linear_work_and_little_memory), CASE(integers_sort_as_their_ranks_do),
          CASE(integers_that_all_differ_sort_by_their_values))
