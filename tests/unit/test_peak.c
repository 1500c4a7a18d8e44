/* S and P_s are told apart, by phase too, and libdivsufsort's own memory is in the peak. */
#include "base/memory.h"
#include "sort/output/source.h"
#include "test.h"

#define MEBIBYTE (UINT64_C(1) << 20)

static sapq_status_t greedy_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    (void)text;
    sapq_build_phase(build, "touch");
    char *brief = sapq_alloc(build->scratch, 64, MEBIBYTE);
    if (!brief) return SAPQ_ERR_MEMORY;
    memset(brief, 1, 64 * MEBIBYTE);
    sapq_free(brief);
    sapq_build_phase(build, "keep");
    *self = sapq_alloc(build->account, 1, MEBIBYTE);
    return *self ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

static uint64_t any_suffix(const void *self, uint64_t rank) {
    return self ? rank : 0;
}

static void note_peak(void *peaks, const sapq_phase_t *phase) {
    if (strcmp(phase->name, "other") != 0)
        ((uint64_t *)peaks)[strcmp(phase->name, "keep") == 0] = phase->peak_bytes;
}

TEST(a_structure_that_touches_64_mebibytes_and_keeps_one) {
    const sapq_class_t greedy = {.name = "greedy",
                                 .text = &(const sapq_text_ops_t){.build = greedy_build, .sa = any_suffix}};
    sapq_registry_t *registry = sapq_registry_create();
    assert_ok(sapq_registry_add(
        registry, &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&greedy, NULL}}, NULL));
    AUTO_DATA data = generated("random(n=1000,sigma=4)", SAPQ_TEXT_INDEX);
    uint64_t peaks[2] = {0, 0};
    sapq_structure_t *index = NULL;
    assert_ok(sapq_build_text_index("greedy", data.text, SAPQ_SET(SAPQ_SA),
                                    &(sapq_options_t){registry, note_peak, peaks}, &index, NULL));
    assert_int_equal(space_bits(index), 8 * MEBIBYTE);
    assert_int_equal(sapq_structure_peak_bits(index), 512 * MEBIBYTE + 2000);
    assert_int_equal(peaks[0], 64 * MEBIBYTE);
    assert_int_equal(peaks[1], MEBIBYTE);
    sapq_structure_free(index);
    sapq_registry_free(registry);
}

/* Holds 8 MiB and lets go of them before its inner structure peaks. */
static sapq_status_t early_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    sapq_free(sapq_alloc(build->scratch, 8, MEBIBYTE));
    return sapq_build_inner_text_index(build, text, (sapq_structure_t **)self);
}

TEST(a_reduction_has_its_own_peak_whenever_that_falls) {
    const sapq_class_t greedy = {.name = "greedy",
                                 .text = &(const sapq_text_ops_t){.build = greedy_build, .sa = any_suffix}},
                       early = {.name = "early",
                                .keys = (const char *const[]){"inner", NULL},
                                .text = &(const sapq_text_ops_t){.build = early_build, .sa = any_suffix},
                                .inner = {"inner", "greedy", SAPQ_TEXT_INDEX, NULL}};
    sapq_registry_t *registry = sapq_registry_create();
    assert_ok(sapq_registry_add(
        registry, &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&greedy, &early, NULL}},
        NULL));
    AUTO_DATA data = generated("random(n=1000,sigma=4)", SAPQ_TEXT_INDEX);
    sapq_structure_t *index = NULL;
    assert_ok(sapq_build_text_index("early", data.text, SAPQ_SET(SAPQ_SA),
                                    &(sapq_options_t){.registry = registry}, &index, NULL));
    assert_int_equal(sapq_structure_peak_bits(index), 512 * MEBIBYTE + 2000);
    assert_int_equal(sapq_structure_own_peak_bits(index), 64 * MEBIBYTE + 2000);
    sapq_structure_free(index);
    sapq_registry_free(registry);
}

/* Asks for one bit of each string, and keeps a mebibyte for each bit that they then have. */
static sapq_status_t shortening_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    const sapq_strings_t before = *strings;
    uint64_t ones = 0;
    for (uint64_t at = 0; at < before.count; at++)
        ones += at * sapq_bits_read(before.words, at * before.length * before.bits, 1);
    SAPQ_TRY(sapq_build_shorten_strings(build, 1));
    for (uint64_t at = 0; at < before.count; at++)
        ones -= at * sapq_bits_read(strings->words, at * strings->length * strings->bits, 1);
    assert_int_equal(ones, 0);
    *self = sapq_alloc(build->account, (uint64_t)strings->length * strings->bits, MEBIBYTE);
    return sapq_allocated(*self);
}

static uint64_t any_match(const void *self, sapq_word_t prefix, uint64_t rank) {
    return self ? rank : prefix.code;
}

TEST(strings_are_shortened_only_where_a_reduction_hands_them_over) {
    const sapq_class_t shortening = {
        .name = "shortening",
        .prefix = &(const sapq_prefix_ops_t){.build = shortening_build, .select = any_match}};
    sapq_registry_t *registry = sapq_registry_create();
    assert_ok(sapq_registry_add(
        registry, &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&shortening, NULL}},
        NULL));
    AUTO_DATA text = generated("random(n=5000,sigma=4)", SAPQ_TEXT_INDEX);
    AUTO_DATA words = generated("words(n=500,length=6)", SAPQ_PREFIX_STRUCTURE);
    sapq_structure_t *inside = NULL, *alone = NULL;
    const sapq_options_t options = {.registry = registry};
    assert_ok(data_build(&text, "sync(tau=3,prefix=shortening)", SAPQ_SET(SAPQ_SA), &options, &inside, NULL));
    assert_ok(data_build(&words, "shortening", SAPQ_SET(SAPQ_PREFIX_SELECT), &options, &alone, NULL));
    assert_int_equal(space_bits(inside) / 8 / MEBIBYTE, 1);
    assert_int_equal(space_bits(alone) / 8 / MEBIBYTE, 6);
    sapq_structure_free(inside);
    sapq_structure_free(alone);
    sapq_registry_free(registry);
}

/* The library's own blocks never come from malloc, so what is seen here is libdivsufsort's. A sanitizer has
 * its own malloc, which cannot be replaced. */
static uint64_t malloced;

#ifndef SAPQ_HEAP_ONLY
void *__libc_malloc(size_t size);  // NOLINT(bugprone-reserved-identifier)

__attribute__((visibility("default"))) void *malloc(size_t size) {
    malloced += size;
    return __libc_malloc(size);
}
#endif

TEST(the_plain_peak_has_what_libdivsufsort_allocates) {
#ifdef SAPQ_HEAP_ONLY
    skip();
#endif
    AUTO_DATA data = generated("random(n=10000)", SAPQ_TEXT_INDEX);
    sapq_structure_t *index = NULL;
    malloced = 0;
    assert_ok(sapq_build_text_index("plain", data.text, SAPQ_SET(SAPQ_SA), NULL, &index, NULL));
    assert_true(malloced > 0);
    const uint64_t source_bits = 8 * sizeof(sapq_row_source_t) + 2 * sapq_slot_bits_for(data.text->length);
    assert_int_equal(sapq_structure_peak_bits(index),
                     space_bits(index) + source_bits + 8 * (data.text->length + malloced));
    sapq_structure_free(index);
}

RUN_TESTS(CASE(strings_are_shortened_only_where_a_reduction_hands_them_over),
          CASE(a_reduction_has_its_own_peak_whenever_that_falls),
          CASE(a_structure_that_touches_64_mebibytes_and_keeps_one),
          CASE(the_plain_peak_has_what_libdivsufsort_allocates))
