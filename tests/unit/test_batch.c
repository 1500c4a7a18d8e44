/* What works on many numbers at once, against the same done one at a time. */
#include "bits/batch.h"
#include "bits/narrow.h"
#include "bits/radix_sort.h"
#include "test.h"

enum { MOST = 700, MOST_NARROWED = 4000 };

/* Exactly as long as a stream must be, so that a sanitizer sees any read beyond. */
static uint64_t *random_stream(uint64_t *random, uint64_t count, uint32_t width, uint64_t *numbers) {
    uint64_t *words = allocate(SAPQ_WORDS(count * width), sizeof *words);
    for (uint64_t at = 0; at < count; at++)
        sapq_bits_put(words, at * width, width, numbers[at] = random_next(random) & sapq_low_mask(width));
    return words;
}

TEST(numbers_of_every_width_are_read_and_written) {
    for (uint64_t round = 0, random = 1; round < 65 * UINT64_C(20); round++) {
        const uint32_t width = round % 65;
        const uint64_t count = random_below(&random, MOST), first = random_below(&random, count + 1);
        uint64_t numbers[MOST] = {0}, found[MOST];
        g_autofree uint64_t *words = random_stream(&random, count, width, numbers);
        sapq_read_numbers(words, width, first, count - first, found);
        require(memcmp(found, numbers + first, (count - first) * sizeof *found) == 0);

        g_autofree uint64_t *written = allocate(SAPQ_WORDS(count * width), sizeof *written);
        sapq_writer_t writer = {.next = written};
        sapq_write_numbers(&writer, numbers, first, width);
        sapq_write_numbers(&writer, numbers + first, count - first, width);
        sapq_writer_finish(&writer);
        require(memcmp(written, words, SAPQ_WORDS(count * width) * sizeof *words) == 0);
    }
}

TEST(windows_are_read_up_to_the_end_of_a_stream) {
    uint64_t random = 2, numbers[MOST], starts[MOST];
    g_autofree uint64_t *words = random_stream(&random, 10, 64, numbers);
    for (uint64_t at = 0; at <= 640; at++)
        starts[at] = 640 - at;
    sapq_read_windows(words, starts, 641, starts);
    for (uint64_t at = 0; at <= 640; at++)
        require(starts[at] == sapq_bits_window(words, 640 - at));
}

TEST(numbers_keep_their_high_bits_in_place) {
    for (uint64_t round = 0, random = 3; round < 640; round++) {
        const uint32_t width = 1 + round % 64, kept = 1 + (uint32_t)random_below(&random, width);
        const uint64_t count =
            random_below(&random, MOST_NARROWED) & (round % 7 == 0 ? ~UINT64_C(511) : UINT64_MAX);
        uint64_t numbers[MOST_NARROWED] = {0};
        g_autofree uint64_t *words = random_stream(&random, count, width, numbers);
        sapq_keep_high_bits(words, count, width, kept, 1 + round % 5);
        for (uint64_t at = 0; at < count; at++)
            require(sapq_bits_read(words, at * kept, kept) == numbers[at] >> (width - kept));
        require(sapq_bits_window(words, count * kept) == 0);
    }
}

TEST(slots_are_packed_in_place) {
    for (uint64_t round = 0, random = 5; round < 195; round++) {
        const uint32_t width = round % 65;
        const uint64_t count = random_below(&random, MOST_NARROWED);
        uint64_t numbers[MOST_NARROWED] = {0};
        g_autofree uint64_t *words = random_stream(&random, count, width, numbers);
        g_autofree void *items = allocate(count, 8);
        const sapq_slots_t slots = {items, width > 32 || round % 2 == 0};
        for (uint64_t at = 0; at < count; at++)
            sapq_slot_set(slots, at, numbers[at]);
        require(sapq_pack_slots(slots, count, width, 1 + round % 3) == words[count * width / 64]);
        require(memcmp(items, words, count * width / 64 * sizeof *words) == 0);
    }
}

TEST(windows_are_reversed_at_every_width_and_length) {
    uint64_t random = 6, windows[7], reversed[7];
    for (uint32_t bits = 1; bits <= 16; bits++) {
        for (uint32_t length = 0; length * bits <= 64; length++) {
            for (size_t at = 0; at < G_N_ELEMENTS(windows); at++)
                windows[at] = random_next(&random);
            sapq_reverse_windows(windows, G_N_ELEMENTS(windows), length, bits, reversed);
            for (size_t at = 0; at < G_N_ELEMENTS(windows); at++) {
                uint64_t expected = 0;
                for (uint32_t symbol = 0; symbol < length; symbol++)
                    expected |= windows[at] << (symbol * bits) >> (64 - bits)
                                                                      << (64 - (length - symbol) * bits);
                require(reversed[at] == expected);
            }
        }
    }
}

/* Keys of every spread, down to none, above a number that makes the words distinct. */
TEST(distinct_words_are_sorted_however_many_keys_tie) {
    for (uint64_t round = 0, random = 7; round < 600; round++) {
        const uint64_t count = round < 400 ? round / 4 : random_below(&random, 5000),
                       mask = round % 9 == 0 ? 0 : random_next(&random) & random_next(&random) << round % 64,
                       common = round % 4 == 0   ? UINT64_MAX
                                : round % 4 == 1 ? 0
                                                 : random_next(&random);
        g_autofree uint64_t *words = allocate(count + SAPQ_SORT_PADDING, sizeof *words),
                            *spare = allocate(count, sizeof *spare), *given = allocate(count, sizeof *given);
        for (uint64_t at = 0; at < count; at++)
            given[at] = words[at] = (common ^ (random_next(&random) & mask)) >> 13 << 13 | at;
        sapq_sort_distinct(words, spare, count, 13);
        for (uint64_t at = 0; at < count; at++) {
            require(at == 0 || words[at - 1] >> 13 <= words[at] >> 13);
            require(given[words[at] % 8192] == words[at]);
            given[words[at] % 8192] = ~words[at];
        }
    }
}

/* The linker sends the quicksort's calls of the radix sort here. */
static uint64_t words_left_to_radix;
// NOLINTBEGIN(bugprone-reserved-identifier)
void __real_sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored);
void __wrap_sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    words_left_to_radix += count;
    __real_sapq_sort_words(words, spare, count, ignored);
}
// NOLINTEND(bugprone-reserved-identifier)

static uint64_t middle_of(uint64_t first, uint64_t second, uint64_t third) {
    return first + second + third - sapq_lesser(first, sapq_lesser(second, third)) -
           sapq_greater(first, sapq_greater(second, third));
}

/* As McIlroy's adversary does, it gives a word its value only when a pivot is chosen from it: the least left.
 */
TEST(pivots_made_to_be_bad_leave_the_words_to_a_radix_sort) {
    enum { COUNT = 3000 };
    uint64_t words[COUNT + SAPQ_SORT_PADDING] = {0}, spare[COUNT], left[COUNT], next = 1;
    for (uint64_t at = 0; at < COUNT; at++)
        left[at] = at;
    for (uint64_t count = COUNT, kept = 0; count > COUNT / 2; count = kept, kept = 0) {
        uint64_t nine[9];
        for (uint64_t at = 0; at < 9; at++) {
            uint64_t *word = &words[left[at * (count / 9)]];
            nine[at] = *word = *word ? *word : next++;
        }
        const uint64_t pivot =
            middle_of(middle_of(nine[0], nine[3], nine[6]), middle_of(nine[1], nine[4], nine[7]),
                      middle_of(nine[2], nine[5], nine[8]));
        for (uint64_t at = 0; at < count; at++) {
            if (words[left[at]] == 0 || words[left[at]] >= pivot) left[kept++] = left[at];
        }
    }
    for (uint64_t at = COUNT; at-- > 0;)
        words[at] = words[at] ? words[at] : next++;
    words_left_to_radix = 0;
    sapq_sort_distinct(words, spare, COUNT, 0);
    require(words_left_to_radix > COUNT * 9 / 10);
    for (uint64_t at = 0; at < COUNT; at++)
        require(words[at] == at + 1);
}

TEST(groups_are_found_though_the_caller_changes_them) {
    for (uint64_t round = 0, random = 4; round < 3000; round++) {
        const uint64_t count = round % 300, usual_size = UINT64_C(1) << round / 300;
        uint64_t words[MOST] = {0}, keys[MOST] = {0};
        for (uint64_t at = 0, key = 0; at < count; at++) {
            keys[at] = key += random_below(&random, usual_size + 1) == 0;
            words[at] = key << 8 | random_below(&random, 256);
        }
        sapq_groups_t group = {words, count, .ignored = 8};
        for (uint64_t begin = 0, end = 0; begin < count; begin = end) {
            while (end < count && keys[end] == keys[begin])
                end++;
            if (end - begin == 1) continue;
            require(sapq_next_group(&group) && group.begin == begin && group.end == end);
            for (uint64_t at = begin; at < end; at++)
                words[at] = (keys[begin] + 1) << 8;
        }
        require(!sapq_next_group(&group));
    }
}

RUN_TESTS(CASE(numbers_of_every_width_are_read_and_written), CASE(windows_are_read_up_to_the_end_of_a_stream),
          CASE(numbers_keep_their_high_bits_in_place), CASE(slots_are_packed_in_place),
          CASE(windows_are_reversed_at_every_width_and_length),
          CASE(distinct_words_are_sorted_however_many_keys_tie),
          CASE(pivots_made_to_be_bad_leave_the_words_to_a_radix_sort),
          CASE(groups_are_found_though_the_caller_changes_them))
