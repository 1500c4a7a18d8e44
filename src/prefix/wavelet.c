/* A wavelet matrix: ball inheritance in which every step is a level of bit planes. */
#include "prefix/levels.h"
#include "prefix/strides.h"

static uint32_t start_of_level(const void *shape, uint32_t depth) {
    return sapq_start_of_level(((const sapq_striding_t *)shape)->width, depth);
}

static sapq_status_t wavelet_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    uint64_t width = sapq_usual_width(strings->bits);
    sapq_striding_t striding;
    SAPQ_TRY(sapq_build_parameter(build, "width", 1, SAPQ_WIDEST_LEVEL, &width));
    SAPQ_TRY(sapq_striding_read(&striding, build, strings, (uint32_t)width));
    sapq_build_phase(build, "levels");
    SAPQ_TRY(sapq_inheritance_create(build, strings, start_of_level, &striding, self));
    sapq_inheritance_t *tree = *self;
    SAPQ_TRY(sapq_add_levels(tree, build, striding, (sapq_ints_t){(uint64_t *)strings->words, tree->width}, 0,
                             tree->width));
    return sapq_inheritance_finish(tree, build, strings);
}

const sapq_class_t sapq_wavelet_class = {
    .name = "wavelet",
    .summary = "a wavelet matrix with levels of `width` bits: little more space than the strings",
    .keys = (const char *const[]){"width", "stride", NULL},
    .prefix = &(const sapq_prefix_ops_t)SAPQ_INHERITANCE_OPS(wavelet_build),
    .store = sapq_inheritance_store,
};
