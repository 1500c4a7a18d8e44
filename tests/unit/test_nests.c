/* Every structure inside every reduction, and round trips, against the definitions. */
#include "conforming.h"

TEST(each_structure_inside_each_reduction) {
    for (uint32_t outer = 0; sapq_registry_at(NULL, outer); outer++) {
        const sapq_class_t *reduction = sapq_registry_at(NULL, outer);
        for (uint32_t inner = 0; reduction->inner.key && sapq_registry_at(NULL, inner); inner++) {
            const char *name = sapq_registry_at(NULL, inner)->name;
            const bool has_tau = sapq_choose_word("tau", reduction->keys, "key", NULL, NULL) == SAPQ_OK;
            g_autofree char *spec = formatted("%s(%s%s=%s)", reduction->name, has_tau ? "tau=3," : "",
                                              reduction->inner.key, name);
            if (described(name).kind == reduction->inner.kind && described(spec).queries != 0)
                assert_true(check_standard_inputs(spec, 19) > 0);
        }
    }
}

TEST(round_trips) {
    const char *const specs[] = {"sync(tau=3,prefix=via-text(inner=plain))",
                                 "via-text(inner=binary(inner=sync))",
                                 "sync(tau=4,prefix=bitwise(inner=lists))",
                                 "minimizer(tau=4,k=3,prefix=via-text(inner=minimizer(tau=3,prefix=jump)))",
                                 "via-rank(inner=via-interval(inner=sync(tau=3)))"};
    check_each(specs, G_N_ELEMENTS(specs), 11);
}

RUN_TESTS(CASE(each_structure_inside_each_reduction), CASE(round_trips))
