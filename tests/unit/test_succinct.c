#include "bits/radix_sort.h"
#include "bits/slot_sort.h"
#include "bits/spread.h"
#include "succinct/elias_fano.h"
#include "succinct/rmq.h"
#include "test.h"

/* A bit is set with chance `ones` in 1000. */
static void check_bitvector(uint64_t length, uint64_t ones) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_bitvector_t vector;
    uint64_t random = length;
    assert_ok(sapq_bitvector_init(&vector, account, length));
    for (uint64_t at = 0; at < length; at++) {
        if (random_below(&random, 1000) < ones) sapq_bit_set(&vector, at);
    }
    assert_ok(sapq_bitvector_index(&vector, account, SAPQ_SELECT_ONES | SAPQ_SELECT_ZEROS));
    uint64_t seen = 0, next_one = length;
    for (uint64_t at = 0; at < length; at++) {
        require(sapq_ones_before(&vector, at) == seen);
        require(sapq_bit(&vector, at) ? sapq_select_one(&vector, seen++) == at
                                      : sapq_select_zero(&vector, at - seen) == at);
    }
    assert_int_equal(sapq_ones_before(&vector, length), seen);
    for (uint64_t at = length; at-- > 0;) {
        next_one = sapq_bit(&vector, at) ? at : next_one;
        require(sapq_next_bit(&vector, at, true) == next_one);
    }
    sapq_account_destroy(account);
}

TEST(bit_vectors_of_every_length_around_words_and_samples) {
    for (uint64_t length = 0; length <= 2049; length++) {
        for (uint64_t ones = 0; ones <= 1000; ones += 500)
            check_bitvector(length, ones);
    }
}

TEST(sparse_and_dense_bit_vectors) {
    const uint64_t densities[] = {1, 30, 125, 970, 999};
    for (size_t at = 0; at < G_N_ELEMENTS(densities); at++)
        check_bitvector(300000, densities[at]);
}

TEST(word_operations_match_loops) {
    uint64_t random = 1;
    for (uint32_t round = 0; round < 2000; round++) {
        const uint64_t word = random_next(&random), mask = random_next(&random) >> round % 64;
        uint64_t gathered = 0;
        uint32_t count = 0;
        for (uint32_t bit = 0; bit < 64; bit++) {
            if (!(mask >> bit & 1)) continue;
            assert_int_equal(sapq_select_bit(mask, count), bit);
            gathered |= (word >> bit & 1) << count++;
        }
        assert_int_equal(sapq_gather_bits(word, mask), gathered);
        assert_int_equal(sapq_popcount(mask), count);
        const uint32_t bits = 1 + round % 16, length = (uint32_t)random_below(&random, 64 / bits + 1);
        const uint64_t string = word & sapq_low_mask(length * bits),
                       reversed = sapq_reverse_symbols(string, length, bits);
        for (uint32_t at = 0; at < length; at++)
            assert_int_equal(reversed >> (at * bits) & sapq_low_mask(bits),
                             string >> ((length - 1 - at) * bits) & sapq_low_mask(bits));
    }
}

TEST(elias_fano_finds_values_and_ranks) {
    for (uint64_t gap = 1; gap < UINT64_C(1) << 40; gap *= 7) {
        sapq_account_t *account = sapq_account_create(NULL, "test");
        uint64_t values[700], random = gap, value = 0;
        for (size_t at = 0; at < G_N_ELEMENTS(values); at++)
            values[at] = value += 1 + random_below(&random, at % 100 == 0 ? 500 * gap : gap);
        sapq_elias_fano_t list;
        assert_ok(sapq_elias_fano_init(&list, account, G_N_ELEMENTS(values), value + 1));
        for (uint64_t first = 0, chunk[128]; first < G_N_ELEMENTS(values); first += G_N_ELEMENTS(chunk)) {
            const uint64_t size = lesser(G_N_ELEMENTS(chunk), G_N_ELEMENTS(values) - first);
            sapq_elias_fano_put(&list, first, memcpy(chunk, values + first, size * sizeof *chunk), size);
        }
        assert_ok(sapq_elias_fano_finish(&list, account));
        for (size_t at = 0; at < G_N_ELEMENTS(values); at++) {
            assert_int_equal(sapq_elias_fano_at(&list, at), values[at]);
            assert_int_equal(sapq_elias_fano_below(&list, values[at]), at);
            assert_int_equal(sapq_elias_fano_below(&list, values[at] + 1), at + 1);
        }
        sapq_account_destroy(account);
    }
}

static void check_minima(uint64_t count, uint32_t shape) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    g_autofree uint64_t *values = allocate(count, sizeof *values);
    uint64_t random = count;
    sapq_rmq_t rmq;
    sapq_rmq_builder_t builder;
    assert_ok(sapq_rmq_begin(&builder, &rmq, account, account, count));
    for (uint64_t at = 0; at < count; at++) {
        values[at] = (const uint64_t[]){
            random_next(&random), random_below(&random, 3), at, count - at, 7, at % 5000}[shape];
        assert_ok(sapq_rmq_add(&builder, values[at]));
    }
    assert_ok(sapq_rmq_finish(&builder));
    for (uint64_t begin = 0; begin < count; begin += 1 + random_below(&random, count / 12 + 1)) {
        for (uint64_t end = begin + 1, least = begin; end <= count; end++) {
            least = values[end - 1] < values[least] ? end - 1 : least;
            if (end - begin < 600 || end % 61 == 0 || end == count)
                require(sapq_rmq_find(&rmq, begin, end) == least);
        }
    }
    sapq_account_destroy(account);
}

TEST(range_minima_are_leftmost) {
    const uint64_t counts[] = {1, 2, 9, 255, 256, 257, 2047, 2048, 2049, 40000};
    for (size_t at = 0; at < 6 * G_N_ELEMENTS(counts); at++)
        check_minima(counts[at / 6], at % 6);
}

TEST(sorts_order_their_input_and_keep_it) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    for (uint64_t count = 0, random = 1; count < 40000; count = count * 3 / 2 + 1) {
        g_autofree sapq_pair_t *pairs = allocate(count, sizeof *pairs);
        g_autofree uint64_t *words = allocate(2 * count, sizeof *words);
        const uint64_t mask = random_next(&random) >> count % 64;
        uint64_t sum = 0;
        for (uint64_t at = 0; at < count; at++) {
            pairs[at] = (sapq_pair_t){words[at] = random_next(&random) & mask, at};
            sum += mix(words[at]);
        }
        assert_ok(sapq_sort_pairs(account, pairs, count));
        sapq_sort_words(words, words + count, count, 5);
        for (uint64_t at = 0; at < count; at++) {
            require(words[at] >> 5 == pairs[at].key >> 5);
            require(at == 0 || pairs[at - 1].key < pairs[at].key ||
                    (pairs[at - 1].key == pairs[at].key && pairs[at - 1].value < pairs[at].value));
            sum -= mix(words[at]);
        }
        assert_int_equal(sum, 0);
    }
    sapq_account_destroy(account);
}

TEST(symbols_are_reversed_and_spread_as_one_at_a_time) {
    uint64_t random = 1;
    for (uint32_t bits = 1; bits <= 16; bits++) {
        const uint32_t code_bits = bits + 2 + bits % 3;
        const uint64_t frame = UINT64_C(1) << (code_bits - 1) | 1;
        const sapq_spreader_t spreader = sapq_spreader(bits, code_bits, 1, frame);
        for (uint32_t length = 0; length * bits <= 64; length++) {
            const uint64_t string = random_next(&random) & sapq_low_mask(length * bits);
            uint64_t codes[8] = {0};
            sapq_writer_t writer = {.next = codes};
            sapq_write_all_codes(&writer, &spreader, sapq_reverse_symbols(string, length, bits), length);
            sapq_writer_finish(&writer);
            for (uint64_t at = 0; at < length; at++)
                require(sapq_bits_read(codes, at * code_bits, code_bits) ==
                        ((string >> (at * bits) & sapq_low_mask(bits)) << 1 | frame));
            require(sapq_bits_window(codes, (uint64_t)length * code_bits) == 0);
        }
    }
}

/* McIlroy's adversary: it fixes an item's value only when it must, and as low as it can. */
typedef struct adversary {
    uint64_t *values, fixed, candidate, comparisons;
} adversary_t;

static bool adversary_precedes(const void *context, uint64_t left, uint64_t right) {
    adversary_t *adversary = (adversary_t *)context;
    uint64_t *values = adversary->values;
    adversary->comparisons++;
    if (values[left] == UINT64_MAX && values[right] == UINT64_MAX)
        values[left == adversary->candidate ? left : right] = adversary->fixed++;
    if (values[left] == UINT64_MAX || values[right] == UINT64_MAX)
        adversary->candidate = values[left] == UINT64_MAX ? left : right;
    return values[left] < values[right];
}

TEST(the_sort_in_place_is_not_quadratic_against_an_adversary) {
    enum { COUNT = 1 << 14 };
    g_autofree uint64_t *items = allocate(COUNT, sizeof *items);
    g_autofree uint64_t *values = allocate(COUNT, sizeof *values);
    adversary_t adversary = {values, 0, 0, 0};
    uint64_t sum = 0;
    for (uint64_t at = 0; at < COUNT; at++) {
        sum += mix(items[at] = at);
        values[at] = UINT64_MAX;
    }
    sapq_sort_slots((sapq_slots_t){items, true}, 0, COUNT, adversary_precedes, &adversary);
    for (uint64_t at = 0; at < COUNT; at++) {
        require(at == 0 || values[items[at - 1]] <= values[items[at]]);
        sum -= mix(items[at]);
    }
    assert_int_equal(sum, 0);
    assert_in_range(adversary.comparisons, 2 * COUNT * 14, 6 * COUNT * 14);
}

RUN_TESTS(CASE(the_sort_in_place_is_not_quadratic_against_an_adversary),

          CASE(symbols_are_reversed_and_spread_as_one_at_a_time),
          CASE(bit_vectors_of_every_length_around_words_and_samples), CASE(sparse_and_dense_bit_vectors),
          CASE(word_operations_match_loops), CASE(elias_fano_finds_values_and_ranks),
          CASE(range_minima_are_leftmost), CASE(sorts_order_their_input_and_keep_it))
