/* What the tests of the sorter share: libdivsufsort's answers, and a sort that tells what it did. */
#ifndef TESTS_UNIT_SORTING_H
#define TESTS_UNIT_SORTING_H

#include <divsufsort.h>

#include "sort/output/anchored.h"
#include "sort/output/lcp.h"
#include "sort/output/output.h"
#include "test.h"

typedef struct expected {
    uint8_t *bytes, *bwt;
    uint64_t length, primary;
    int32_t *array, *ranks, *lcp;
} expected_t;

static inline void expected_free(expected_t *expected) {
    free(expected->bytes);
    free(expected->bwt);
    free(expected->array);
}

#define AUTO_EXPECTED __attribute__((cleanup(expected_free))) expected_t

/* Takes over `bytes`. The LCP array is by Kasai's algorithm. */
static inline expected_t expected_of(uint8_t *bytes, uint64_t length) {
    int32_t *array = allocate(3 * length + 1, sizeof *array);
    expected_t expected = {bytes,          allocate(length + 1, 1), length, 0, array,
                           array + length, array + 2 * length};
    require(divsufsort(bytes, array, (saidx_t)length) == 0);
    expected.primary = (uint64_t)divbwt(bytes, expected.bwt, NULL, (saidx_t)length);
    for (uint64_t rank = 0; rank < length; rank++)
        expected.ranks[array[rank]] = (int32_t)rank;
    for (uint64_t at = 0, shared = 0; at<length; at++, shared -= shared> 0) {
        if (expected.ranks[at] == 0) continue;
        const uint64_t other = (uint64_t)array[expected.ranks[at] - 1];
        while (greater(at, other) + shared < length && bytes[at + shared] == bytes[other + shared])
            shared++;
        expected.lcp[expected.ranks[at]] = (int32_t)shared;
    }
    return expected;
}

static inline expected_t expected_from(const char *generator) {
    AUTO_DATA data = generated(generator, SAPQ_TEXT_INDEX);
    uint8_t letters[256], *bytes = allocate(data.text->length + 1, 1);
    assert_ok(sapq_text_letters(data.text, letters, NULL));
    sapq_text_unpack(data.text, letters, bytes);
    return expected_of(bytes, data.text->length);
}

/* Stretches of noise, of runs, and of earlier text with a few changes. */
static inline uint8_t *patchwork(uint64_t length, uint32_t sigma, uint64_t *random) {
    uint8_t *bytes = allocate(length + 1, 1), letters[256];
    for (uint32_t code = 0, letter = (uint32_t)random_below(random, 256); code < sigma; code++)
        letters[code] = (uint8_t)(letter + 37 * code);
    const uint64_t longest = 2 + (length >> random_below(random, 10));
    for (uint64_t at = 0; at < length;) {
        const uint64_t kind = at == 0 ? 0 : random_below(random, 5),
                       end = lesser(length, at + 1 + random_below(random, longest)),
                       distance = 1 + random_below(random, kind == 1   ? lesser(at, 5)
                                                           : kind == 2 ? lesser(at, 70)
                                                                       : greater(at, 1));
        for (; at < end; at++)
            bytes[at] = kind == 0 || (kind == 4 && random_below(random, 200) == 0)
                            ? letters[random_below(random, sigma)]
                            : bytes[at - distance];
    }
    return bytes;
}

static inline expected_t seeded_text(uint64_t length, uint64_t *random) {
    static const uint32_t sigmas[] = {1, 2, 2, 3, 4, 4, 4, 5, 13, 20, 40, 100, 256};
    return expected_of(patchwork(length, sigmas[random_below(random, G_N_ELEMENTS(sigmas))], random), length);
}

static inline bool are_equal(sapq_slots_t slots, const int32_t *numbers, uint64_t count) {
    for (uint64_t at = 0; at < count; at++) {
        if (sapq_slot(slots, at) != (uint64_t)numbers[at]) return false;
    }
    return true;
}

typedef struct sorted_by {
    const expected_t *expected;
    const sapq_text_t *text;
    uint32_t shunned;
    bool wide, is_right;
    uint64_t kinds;
    struct {
        const char *phase;
        sapq_operation_t operation;
    } done[256];
} sorted_by_t;

static inline void note_operations(void *user, const sapq_phase_t *phase) {
    sorted_by_t *sorted = user;
    for (uint32_t kind = 0; kind < phase->operations.kinds && sorted->kinds < G_N_ELEMENTS(sorted->done);
         kind++) {
        sorted->done[sorted->kinds].phase = phase->name;
        sorted->done[sorted->kinds++].operation = phase->operations.kind[kind];
    }
}

static inline uint64_t times_done(const sorted_by_t *sorted, const char *phase, const char *operation) {
    uint64_t count = 0;
    for (uint64_t at = 0; at < sorted->kinds; at++) {
        if (same_text(sorted->done[at].phase, phase) && same_text(sorted->done[at].operation.name, operation))
            count += sorted->done[at].operation.count;
    }
    return count;
}

static inline sapq_status_t sort_and_compare(sapq_task_t *task, void *user) {
    sorted_by_t *sorted = user;
    const expected_t *expected = sorted->expected;
    sapq_row_source_t *source = NULL;
    g_autofree uint64_t *numbers = allocate(expected->length + 1, sizeof *numbers);
    g_autofree uint8_t *bwt = allocate(expected->length + 1, 1);
    const sapq_slots_t slots = {numbers, sorted->wide};
    uint64_t primary = 0;
    SAPQ_TRY(sapq_open_anchors(task, same_text(task->spec->name, "sync") ? SAPQ_SYNC : SAPQ_MINIMIZER,
                               sorted->shunned, sorted->text, &source));
    SAPQ_TRY(source->ops->write_bwt(source, (sapq_target_t){bwt, 1}, &primary));
    SAPQ_TRY(sapq_array_into_slots(source, slots));
    sorted->is_right = are_equal(slots, expected->array, expected->length) && primary == expected->primary &&
                       memcmp(bwt, expected->bwt, expected->length + 1) == 0;
    if (sorted->is_right) SAPQ_TRY(sapq_lcp_of(task, sorted->text, SAPQ_NONE, slots, slots));
    sorted->is_right &= are_equal(slots, expected->lcp, expected->length);
    return SAPQ_OK;
}

/* Makes the array, the BWT and the LCP array without the methods in `shunned`, and expects them to be right.
 */
static inline sorted_by_t sorted_by(const expected_t *expected, const char *sorter, uint32_t shunned,
                                    bool wide) {
    sapq_text_t *text = NULL;
    sapq_error_t error;
    assert_ok(sapq_text_from_bytes(expected->bytes, expected->length, &text, NULL));
    sorted_by_t sorted = {expected, text, shunned, .wide = wide};
    if (sapq_task_alone("test", sorter, &(sapq_options_t){NULL, note_operations, &sorted}, sort_and_compare,
                        &sorted, &error) != SAPQ_OK)
        fail_msg("%s: %s", sorter, error.message);
    if (!sorted.is_right)
        fail_msg("%s, shunning %" PRIu32 ", is wrong on %" PRIu64 " symbols over %" PRIu32, sorter, shunned,
                 text->length, text->sigma);
    sapq_text_free(text);
    return sorted;
}

#endif
