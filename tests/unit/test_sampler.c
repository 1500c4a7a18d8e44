/* The anchors that the scan finds, against the definitions of the two samplers. */
#include "sort/choose/greedy.h"
#include "sort/scan/block_table.h"
#include "sort/scan/scan.h"
#include "test.h"

static uint64_t period_of(const sapq_text_t *text, uint64_t start, uint64_t length) {
    for (uint64_t period = 1;; period++) {
        uint64_t at = period;
        while (at < length && sapq_text_at(text, start + at) == sapq_text_at(text, start + at - period))
            at++;
        if (at >= length) return period;
    }
}

/* Whether `position` is in the set: the window there has offset 0. It needs only 2 tau symbols of that. */
static bool is_member(const sapq_sampler_t *sampler, const sapq_text_t *text, uint64_t position) {
    return sapq_sync_offset(sampler, sapq_window_at(sampler, text->words, position)) == 0;
}

/* Kempa and Kociumaka, section 2.6: consistency and density. Seed 0 stands for the greedy set. Returns its
 * size over n / tau. */
static double check_synchronizing_set(const sapq_text_t *text, uint32_t tau, uint64_t seed) {
    sapq_sampler_t sampler = sapq_sync_sampler(tau, text->bits, seed);
    const uint32_t context_bits = 2 * tau * text->bits;
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_scan_t scan = {.text = text, .sampler = &sampler, .threads = 1, .scratch = account};
    sapq_hash_t contexts, identifiers;
    uint64_t members = 0;
    if (seed == 0) {
        assert_ok(sapq_greedy_identifiers(&identifiers, account, text, &sampler, NULL));
        sampler.identifiers = &identifiers;
    }
    assert_ok(sapq_sync_buckets(&scan.buckets, NULL, account, text, &sampler, UINT64_MAX));
    assert_ok(sapq_scan_text(&scan, UINT64_MAX));
    assert_ok(sapq_hash_init(&contexts, account));
    for (uint64_t at = 0; at + 2 * (uint64_t)tau <= text->length; at++) {
        const uint64_t context = sapq_bits_read(text->words, at * text->bits, context_bits),
                       verdict = 1 + is_member(&sampler, text, at);
        if (sapq_hash_find(&contexts, context)->value == 0)
            assert_ok(sapq_hash_insert(&contexts, context, verdict));
        require(sapq_hash_find(&contexts, context)->value == verdict);
        if (at + sampler.window_length > text->length) continue;
        require(sapq_bit(&scan.marks, at) == is_member(&sampler, text, at));
        members += sapq_bit(&scan.marks, at);
        uint32_t next = 0;
        while (next < tau && !is_member(&sampler, text, at + next))
            next++;
        require((next == tau) == (3 * period_of(text, at, 3 * tau - 1) <= tau));
        require(sapq_offset_at(&scan, at) == (next == tau ? SAPQ_PERIODIC : next));
    }
    sapq_account_destroy(account);
    return (double)(members * tau) / (double)text->length;
}

static const char *const texts[] = {"random(n=3000,sigma=2)", "run-rich(n=3000,sigma=2,run=60)",
                                    "run-rich(n=3000,sigma=4,run=40)", "fibonacci(n=500)",
                                    "all-equal(n=100)"};

TEST(the_synchronizing_set_is_consistent_and_dense) {
    for (size_t at = 0; at < G_N_ELEMENTS(texts); at++) {
        AUTO_DATA data = generated(texts[at], SAPQ_TEXT_INDEX);
        for (uint32_t tau = 1; (3 * tau - 1) * data.text->bits <= 64; tau++) {
            check_synchronizing_set(data.text, tau, at + tau);
            assert_true(check_synchronizing_set(data.text, tau, 0) < 4);
        }
    }
}

TEST(the_greedy_set_is_sparse_where_the_seeded_one_is_not) {
    AUTO_DATA data =
        generated("periodic(n=20000,root=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab)", SAPQ_TEXT_INDEX);
    assert_true(check_synchronizing_set(data.text, 21, 4) > 4);
    assert_true(check_synchronizing_set(data.text, 21, 0) < 1.6);
}

static bool is_trigger(const sapq_sampler_t *sampler, const sapq_text_t *text, uint64_t start) {
    for (uint32_t at = 0; at < sampler->gram; at++) {
        if ((sampler->symbol_ranks[sapq_text_at(text, start + at)] < sampler->triggers) != (at == 0))
            return false;
    }
    return true;
}

/* Triggers first. Then, by how common the symbols are, the first ascending and the others descending. */
static bool gram_below(const sapq_sampler_t *sampler, const sapq_text_t *text, uint64_t left,
                       uint64_t right) {
    if (is_trigger(sampler, text, left) || is_trigger(sampler, text, right))
        return !is_trigger(sampler, text, right);
    for (uint32_t at = 0; at < sampler->gram; at++) {
        const uint32_t first = sampler->symbol_ranks[sapq_text_at(text, left + at)],
                       second = sampler->symbol_ranks[sapq_text_at(text, right + at)];
        if (first != second) return (first < second) == (at == 0);
    }
    return false;
}

/* How often the text, padded with zeros, has the `length` symbols at `start`. */
static uint64_t occurrences(const sapq_text_t *text, uint64_t start, uint32_t length) {
    uint64_t count = 0;
    for (uint64_t at = 0; at < text->length; at++)
        count += sapq_bits_read(text->words, at * text->bits, length * text->bits) ==
                 sapq_bits_read(text->words, start * text->bits, length * text->bits);
    return count;
}

static void check_minimizers(const sapq_text_t *text, uint32_t tau, uint32_t k, uint32_t triggers,
                             uint64_t frequent) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_sampler_t sampler = {.kind = SAPQ_MINIMIZER, .bits = text->bits, .triggers = triggers};
    sapq_scan_t scan = {.text = text, .sampler = &sampler, .threads = 1, .scratch = account};
    sapq_sample_t sample;
    sapq_set_minimizer_window(&sampler, tau, k);
    assert_ok(sapq_sample_take(&sample, account, text, 1, 0, 1));
    assert_ok(sapq_rank_symbols(&sample, account, &sampler.symbol_ranks));
    assert_ok(sapq_minimizer_buckets(&scan.buckets, NULL, account, &sample, &sampler, frequent));
    assert_true(scan.buckets.keys.count <= 1 + 2 * text->length / frequent * sampler.window_length);
    for (uint64_t start = 0; start + sampler.window_length <= text->length;
         start += frequent == 1 ? 7 : 101) {
        uint32_t least = 0;
        for (uint32_t offset = 1;
             offset < tau && (frequent == 1 || occurrences(text, start, offset + k) >= frequent); offset++)
            least = gram_below(&sampler, text, start + offset, start + least) ? offset : least;
        const bool may_be_periodic =
            period_of(text, start, sampler.window_length) <= lesser(sampler.window_length / 3, tau) &&
            !is_trigger(&sampler, text, start + least);
        const uint32_t found = sapq_offset_at(&scan, start);
        require(found == SAPQ_PERIODIC ? may_be_periodic
                                       : found == least && (frequent > 1 || !may_be_periodic));
    }
    sapq_account_destroy(account);
}

TEST(a_minimizer_is_the_leftmost_least_gram_of_the_longest_frequent_prefix) {
    for (uint32_t at = 0; at < 40 * G_N_ELEMENTS(texts); at++) {
        AUTO_DATA data = generated(texts[at / 40], SAPQ_TEXT_INDEX);
        check_minimizers(data.text, 1 + at % 10 * 3, 1 + at % 40 / 10, at % 3, 1);
        check_minimizers(data.text, 1 + at % 10 * 3, 1 + at % 40 / 10, at % 3, 2 + at % 7);
    }
}

/* Returns the positions of a block in the scan's table, or 0 if it had none. */
static uint32_t check_scan(const sapq_text_t *text, uint32_t tau, uint32_t threads, uint32_t block) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_sampler_t sampler = {.kind = SAPQ_MINIMIZER, .bits = text->bits};
    sapq_scan_t scan = {.text = text,
                        .sampler = &sampler,
                        .threads = threads,
                        .longest_block = block,
                        .scratch = account,
                        .keeps_start = true};
    sapq_sample_t sample;
    sapq_block_table_t table;
    sapq_bitvector_t marks;
    sapq_set_minimizer_window(&sampler, tau, 1);
    assert_ok(sapq_sample_take(&sample, account, text, 64, 0, 3));
    assert_ok(sapq_rank_symbols(&sample, account, &sampler.symbol_ranks));
    assert_ok(sapq_minimizer_buckets(&scan.buckets, NULL, account, &sample, &sampler, 2));
    assert_ok(sapq_scan_text(&scan, UINT64_MAX));
    assert_ok(sapq_bitvector_init(&marks, account, text->length));
    g_autofree uint64_t *sizes = allocate(scan.buckets.keys.count, sizeof *sizes);
    for (uint64_t at = 0; at < text->length; at++) {
        const uint32_t offset = sapq_offset_at(&scan, at);
        if (at + (offset == SAPQ_PERIODIC ? tau - 1 : offset) >= text->length) continue;
        sizes[sapq_bucket_at(&scan, at)]++;
        if (offset != SAPQ_PERIODIC) sapq_bit_set(&marks, at + offset);
        require(offset != SAPQ_PERIODIC || sapq_run_end(&scan, at) >= at + tau);
    }
    for (uint64_t bucket = 0; bucket < scan.buckets.keys.count; bucket++)
        require(sapq_slot(scan.sizes, bucket) == sizes[bucket]);
    require(memcmp(marks.words, scan.marks.words, (text->length + 63) / 64 * sizeof *marks.words) == 0);
    assert_ok(sapq_block_table_init(&table, account, &scan.buckets,
                                    sapq_usual_block_bits(text, threads, false), block));
    sapq_account_destroy(account);
    return table.entries ? table.positions : 0;
}

/* At tau = 14 the few blocks of a periodic text come so often that their counts wrap round. */
TEST(the_scan_by_blocks_agrees_with_a_search_at_each_position) {
    const char *const long_texts[] = {"random(n=1000003,sigma=2)", "run-rich(n=1000033,sigma=2)",
                                      "skewed(n=500k,sigma=5)", "periodic(n=3M,root=aaaaaaaaaaaaab)"};
    const uint32_t taus[] = {2, 5, 9, 12, 14};
    uint32_t seen = 0;
    for (uint32_t at = 0; at < G_N_ELEMENTS(long_texts); at++) {
        AUTO_DATA data = generated(long_texts[at], SAPQ_TEXT_INDEX);
        for (uint32_t number = 0; number < G_N_ELEMENTS(taus); number++)
            seen |= 1U << check_scan(data.text, taus[number], 1 + number % 2 * 2, 0);
    }
    assert_int_equal(seen, 1 << 0 | 1 << 1 | 1 << 2 | 1 << 4 | 1 << 8);
}

static uint32_t usual_bits(uint64_t length, uint32_t threads) {
    return sapq_usual_block_bits(&(sapq_text_t){.length = length, .sigma = 2, .bits = 1}, threads, false);
}

TEST(a_block_is_as_long_as_is_asked_and_by_default_grows_with_the_text) {
    AUTO_DATA runs = generated("run-rich(n=50021,sigma=2)", SAPQ_TEXT_INDEX),
              letters = generated("random(n=50021,sigma=16)", SAPQ_TEXT_INDEX);
    /* On letters, the last of four long blocks would reach past the word that is read. */
    for (uint32_t block = 1; block <= SAPQ_LONGEST_BLOCK; block *= 2) {
        assert_int_equal(check_scan(runs.text, 4, 1, block), block);
        assert_int_equal(check_scan(letters.text, 2, 1, block), lesser(block, 2));
    }
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_buckets_t buckets;
    assert_ok(sapq_buckets_begin(&buckets, account, 1));
    assert_ok(sapq_buckets_cut(&buckets, UINT64_C(1) << 56, 3));
    assert_ok(sapq_buckets_finish(&buckets, 1 << 20));
    const uint32_t blocks[][2] = {{12, 1}, {15, 2}, {17, 4}, {21, 8}, {30, 16}};
    for (size_t at = 0; at < G_N_ELEMENTS(blocks); at++) {
        sapq_block_table_t table;
        assert_ok(
            sapq_block_table_init(&table, account, &buckets, usual_bits(UINT64_C(1) << blocks[at][0], 1), 0));
        assert_int_equal(table.positions, blocks[at][1]);
    }
    sapq_account_destroy(account);
}

TEST(a_few_threads_keep_the_blocks_of_one_and_many_share_the_space) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    sapq_buckets_t buckets;
    assert_ok(sapq_buckets_begin(&buckets, account, 1));
    assert_ok(sapq_buckets_cut(&buckets, UINT64_C(1) << 58, 3));
    assert_ok(sapq_buckets_finish(&buckets, 1 << 20));
    for (uint64_t length = 1 << 12; length < 1 << 24; length += length / 2) {
        sapq_block_table_t alone, paired, crowded;
        assert_ok(sapq_block_table_init(&alone, account, &buckets, usual_bits(length, 1), 0));
        assert_ok(sapq_block_table_init(&paired, account, &buckets, usual_bits(length, 2), 0));
        assert_ok(sapq_block_table_init(&crowded, account, &buckets, usual_bits(length, 64), 0));
        require(alone.entries && paired.positions == alone.positions);
        require(crowded.positions == 1 || 64 * (UINT64_C(32) << crowded.block_bits) <= 3 * length);
    }
    sapq_account_destroy(account);
}

RUN_TESTS(CASE(a_block_is_as_long_as_is_asked_and_by_default_grows_with_the_text),
          CASE(the_scan_by_blocks_agrees_with_a_search_at_each_position),
          CASE(a_few_threads_keep_the_blocks_of_one_and_many_share_the_space),
          CASE(the_greedy_set_is_sparse_where_the_seeded_one_is_not),
          CASE(the_synchronizing_set_is_consistent_and_dense),
          CASE(a_minimizer_is_the_leftmost_least_gram_of_the_longest_frequent_prefix))
