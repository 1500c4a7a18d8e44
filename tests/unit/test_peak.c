/* S and P_s are told apart, by phase too, and libdivsufsort's own memory is in the peak. */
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
    assert_int_equal(sapq_structure_peak_bits(index), space_bits(index) + 8 * (data.text->length + malloced));
    sapq_structure_free(index);
}

RUN_TESTS(CASE(a_reduction_has_its_own_peak_whenever_that_falls),
          CASE(a_structure_that_touches_64_mebibytes_and_keeps_one),
          CASE(the_plain_peak_has_what_libdivsufsort_allocates))
