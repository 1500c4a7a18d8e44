/* Holds a structure against the definitions. A build that is refused fails, unless it is past a stated limit.
 */
#ifndef TESTS_UNIT_CONFORMING_H
#define TESTS_UNIT_CONFORMING_H

#include "test.h"
#include "verify/conformance.h"

static inline sapq_description_t described(const char *spec) {
    sapq_description_t description;
    assert_ok(sapq_registry_describe(NULL, spec, &description, NULL));
    return description;
}

/* Those of docs/limits.md that the specs and inputs here reach. */
static inline bool is_past_a_limit(const char *text, const input_t *input) {
    AUTO_DATA data = {0};
    sapq_spec_t *spec = NULL;
    uint64_t tau = 1, k = 1, table = 0, width = 0, levels = 0;
    assert_ok(input_pack(input, &data, NULL));
    assert_ok(sapq_spec_parse(text, &spec, NULL));
    sapq_spec_size(spec, "tau", 0, 64, &tau, NULL);
    sapq_spec_size(spec, "k", 0, 64, &k, NULL);
    sapq_spec_size(spec, "table", 0, 64, &table, NULL);
    sapq_spec_size(spec, "width", 0, 64, &width, NULL);
    if (same_text(spec->name, "grossi-vitter")) sapq_spec_size(spec, "levels", 0, 64, &levels, NULL);
    const uint64_t bits = data.text->bits;
    const bool is_past = same_text(spec->name, "sync")        ? (3 * tau - 1) * bits > 64
                         : same_text(spec->name, "minimizer") ? (tau + k - 1) * bits > 64
                         : same_text(spec->name, "via-text")  ? input->length * bits > 26
                         : same_text(spec->name, "fm")        ? data.text->sigma > 256
                                                              : table > 32 || width > 8 || levels > 6;
    sapq_spec_free(spec);
    return is_past;
}

static inline void assert_conforms(check_t *check, const input_t *input) {
    const uint64_t refused = check->tally.refused;
    if (!conforms(check, input, described(check->spec).queries))
        fail_msg("%s on %" PRIu64 " items: %s gave %s, not %s", check->spec, input->count,
                 check->finding.question, check->finding.got, check->finding.expected);
    if ((check->tally.refused > refused) != is_past_a_limit(check->spec, input))
        fail_msg("%s on %" PRIu64 " items is %s", check->spec, input->count,
                 check->tally.refused > refused ? check->finding.got : "past a limit, and not refused");
}

/* Takes one standard input in `stride`, a different choice for each spec. Returns the questions asked. */
static inline uint64_t check_standard_inputs(const char *spec, uint64_t stride) {
    check_t check = {.spec = spec};
    const sapq_kind_t kind = described(spec).kind;
    for (uint64_t number = hash_bytes(0, spec, strlen(spec)) % stride;; number += stride) {
        AUTO_INPUT input = {0};
        if (!standard_input(kind, number, &input)) return check.tally.questions;
        assert_conforms(&check, &input);
    }
}

static inline void check_each(const char *const *specs, size_t count, uint64_t stride) {
    for (size_t at = 0; at < count; at++)
        assert_true(check_standard_inputs(specs[at], stride) > 0);
}

#endif
