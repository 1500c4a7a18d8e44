/* isa, in an index that also has sa, on texts whose permutation is made to avoid the hashed shortcuts. */
#include "api/structure.h"
#include "reductions/text_to_prefix/index.h"
#include "test.h"

enum { LENGTH = 20000 };

/* Distinct symbols are their own inverse suffix array, and at tau = 1 all are anchors. The last stays put.
 * One cycle takes the numbers that the hash passes over, and `holders` of the others. */
static data_t text_with_cycle(uint32_t holders) {
    g_autofree uint16_t *symbols = allocate(LENGTH + 1, sizeof *symbols);
    uint16_t *last = NULL;
    for (uint32_t at = 0; at <= LENGTH; at++) {
        const bool is_holder = sapq_hashed_holder(at / SAPQ_SHORTCUT_RATE) == at;
        symbols[at] = (uint16_t)at;
        if (at == LENGTH || (is_holder && at / SAPQ_SHORTCUT_RATE >= holders)) continue;
        if (last) {
            symbols[at] = *last;
            *last = (uint16_t)at;
        }
        last = &symbols[at];
    }
    data_t data = {.kind = SAPQ_TEXT_INDEX};
    assert_ok(sapq_text_from_symbols(symbols, LENGTH + 1, &data.text, NULL));
    return data;
}

/* Returns whether the holders were counted off. */
static bool check_walks(const data_t *data, const char *spec) {
    sapq_structure_t *index = built(data, spec, SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA));
    const sapq_anchors_t *anchors = &((const sapq_sampled_t *)index->self)->anchors;
    for (uint64_t start = 0; start < anchors->count; start++) {
        uint64_t at = start, steps = 0;
        do {
            at = sapq_ones_before(&anchors->marks, sapq_int(anchors->positions, at));
            require(++steps <= SAPQ_LONGEST_WALK);
        } while (at != start && !sapq_has_shortcut(anchors, at));
    }
    for (uint64_t rank = 0, position = 0, back = 0; rank < data->text->length; rank++) {
        assert_ok(sapq_sa(index, rank, &position));
        assert_ok(sapq_isa(index, position, &back));
        require(back == rank);
    }
    const bool counted = anchors->holders.words;
    sapq_structure_free(index);
    return counted;
}

TEST(a_long_cycle_with_few_hashed_holders_or_none_gets_its_own) {
    for (uint32_t holders = 0; holders < 3; holders++) {
        AUTO_DATA data = text_with_cycle(holders);
        assert_true(check_walks(&data, "sync(tau=1)"));
    }
}

TEST(an_ordinary_text_keeps_the_hashed_ones) {
    AUTO_DATA data = generated("random(n=2^16)", SAPQ_TEXT_INDEX);
    assert_false(check_walks(&data, "minimizer"));
}

RUN_TESTS(CASE(a_long_cycle_with_few_hashed_holders_or_none_gets_its_own),
          CASE(an_ordinary_text_keeps_the_hashed_ones))
