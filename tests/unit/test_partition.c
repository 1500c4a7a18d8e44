/* The ways to find a word's part: bisection, layers, and the slider. */
#include "bits/radix_sort.h"
#include "reductions/text_to_prefix/stages/weights.h"
#include "succinct/slider.h"
#include "test.h"

TEST(a_partition_finds_the_last_part_at_or_below_a_word) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    for (uint64_t count = 1, random = 1; count < 3000; count = count * 3 / 2 + 1) {
        g_autofree uint64_t *lows = allocate(2 * count, sizeof *lows);
        for (uint64_t at = 0; at < count; at++)
            lows[at] =
                random_next(&random) >> (count % 2 * at % 40) & ~sapq_low_mask(count % 3 == 0 ? 58 : 0);
        sapq_sort_words(lows, lows + count, count, 0);
        sapq_partition_t partition = {.lows = lows, .count = count};
        assert_ok(sapq_partition_index(&partition, account, count % 11));
        uint64_t words[SAPQ_WORDS_AT_ONCE];
        uint32_t parts[SAPQ_WORDS_AT_ONCE];
        for (uint64_t at = 0; at < SAPQ_WORDS_AT_ONCE; at++)
            words[at] = lows[random_below(&random, count)] + at % 3 - 1;
        sapq_parts_of(&partition, words, SAPQ_WORDS_AT_ONCE, parts);
        for (uint64_t at = 0, expected = 0; at < SAPQ_WORDS_AT_ONCE; at++, expected = 0) {
            while (expected + 1 < count && lows[expected + 1] <= words[at])
                expected++;
            require(parts[at] == expected && sapq_part_of(&partition, words[at]) == expected);
        }
    }
    sapq_account_destroy(account);
}

static uint64_t mostly_zeros(uint64_t *random) {
    uint64_t word = UINT64_MAX;
    for (int round = 0; round < 3; round++)
        word &= random_next(random);
    return word;
}

/* Cuts of up to `length` symbols, most of them small, so that they crowd into a few entries of the table. */
static sapq_partition_t crowded(sapq_account_t *account, uint64_t count, uint32_t length, uint32_t bits,
                                uint64_t *random) {
    sapq_partition_t partition = {.lows = sapq_alloc(account, count, sizeof(uint64_t)), .count = count};
    g_autofree uint64_t *spare = allocate(count, sizeof *spare);
    for (uint64_t at = 1; at < count; at++)
        partition.lows[at] =
            mostly_zeros(random) & ~sapq_low_mask(64 - bits * (uint32_t)(1 + random_below(random, length)));
    if (count % 2 == 0) partition.lows[1] = ~sapq_low_mask(64 - bits * length);
    sapq_sort_words(partition.lows, spare, count, 0);
    assert_ok(sapq_partition_index(&partition, account, count % 7));
    return partition;
}

TEST(layers_find_what_bisection_finds) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    for (uint64_t count = 1, random = 2; count < 20000; count = count * 9 / 8 + 1) {
        sapq_partition_t partition = crowded(account, count, 8, 8, &random);
        assert_ok(sapq_partition_layer(&partition, account, UINT64_MAX));
        uint64_t words[SAPQ_WORDS_AT_ONCE] = {0, UINT64_MAX, UINT64_MAX - 1};
        uint32_t parts[SAPQ_WORDS_AT_ONCE];
        for (uint64_t at = 3; at < SAPQ_WORDS_AT_ONCE; at++)
            words[at] = partition.lows[random_below(&random, count)] + at % 3 - 1;
        sapq_parts_of(&partition, words, SAPQ_WORDS_AT_ONCE, parts);
        for (uint64_t at = 0; at < SAPQ_WORDS_AT_ONCE; at++)
            require(parts[at] == sapq_part_of(&partition, words[at]));
    }
    sapq_account_destroy(account);
}

TEST(a_slider_finds_what_bisection_finds_within_its_room) {
    for (uint64_t round = 0, random = 3; round < 80; round++) {
        const uint32_t bits = 1 + round % 10, length = round % 3 == 0 ? 64 / bits : 1 + 20 / bits;
        sapq_account_t *account = sapq_account_create(NULL, "test"),
                       *own = sapq_account_child(account, "slider");
        const sapq_partition_t partition = crowded(account, 50 + 20 * round, length, bits, &random);
        sapq_slider_t slider;
        assert_ok(sapq_slider_init(&slider, own, &partition, bits, UINT64_MAX));
        const uint64_t needed = 8 * sapq_account_peak(own);
        uint64_t symbols[SAPQ_SLID_AT_ONCE + 64], word = 0;
        uint32_t parts[SAPQ_SLID_AT_ONCE];
        for (size_t at = 0; at < G_N_ELEMENTS(symbols); at++)
            symbols[at] = at % 500 < 70 ? sapq_low_mask(bits) : mostly_zeros(&random) & sapq_low_mask(bits);
        sapq_slide(&slider, symbols, parts);
        for (size_t at = G_N_ELEMENTS(symbols); at-- > 0;) {
            word = word >> bits | symbols[at] << (64 - bits);
            require(at >= SAPQ_SLID_AT_ONCE || parts[at] == sapq_part_of(&partition, word));
        }
        sapq_slider_free(&slider);
        assert_ok(sapq_slider_init(&slider, own, &partition, bits, needed - 1));
        require(!slider.steps && sapq_account_size(own).bits == 0);
        sapq_account_destroy(account);
    }
}

/* The text has room for a slider, which takes all but the ends of each share. */
TEST(anchors_are_counted_by_the_parts_of_their_contexts) {
    enum { PARTS = 200, REACH = 5 };
    AUTO_DATA data = generated("skewed(n=100k,sigma=60)", SAPQ_TEXT_INDEX);
    const sapq_text_t *text = data.text;
    sapq_account_t *account = sapq_account_create(NULL, "test"),
                   *scratch = sapq_account_child(account, "scratch");
    uint64_t random = 4, stopping[PARTS] = {0};
    uint32_t stops[PARTS];
    for (uint32_t part = 0; part < PARTS; part++)
        stops[part] = part;
    const sapq_context_tree_t tree = {.parts = crowded(account, PARTS, REACH, text->bits, &random),
                                      .stops = stops};
    sapq_scan_t scan = {.text = text, .threads = 3, .reach = REACH};
    assert_ok(sapq_bitvector_init(&scan.marks, account, text->length));
    for (uint64_t position = 0; position < text->length; position += 1 + random_below(&random, 4))
        sapq_bit_set(&scan.marks, position);
    assert_ok(sapq_weigh_nodes(&tree, &scan, scratch, stopping));
    assert_true(sapq_account_peak(scratch) > sizeof(uint32_t) * PARTS * scan.threads + 4096);
    for (uint64_t position = REACH; position < text->length; position++) {
        const uint64_t before =
            sapq_bits_read(text->words, (position - REACH) * text->bits, REACH * text->bits);
        stopping[sapq_context_stop(&tree, sapq_context_of(&scan, before))] -= sapq_bit(&scan.marks, position);
    }
    for (uint32_t part = 0; part < PARTS; part++)
        require(stopping[part] == 0);
    sapq_account_destroy(account);
}

RUN_TESTS(CASE(anchors_are_counted_by_the_parts_of_their_contexts),
          CASE(a_partition_finds_the_last_part_at_or_below_a_word), CASE(layers_find_what_bisection_finds),
          CASE(a_slider_finds_what_bisection_finds_within_its_room))
