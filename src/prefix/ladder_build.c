#include "prefix/ladder.h"
#include "prefix/orders.h"

/* The longest tabled rung has about 2^8 strings a prefix, which keeps the table below 0.5 bits a string. */
enum { STRINGS_PER_START_BITS = 8 };

void sapq_ladder_init(sapq_ladder_t *ladder, const sapq_steps_t *steps, const sapq_strings_t *strings,
                      sapq_parent_rule_t rule, uint32_t shape) {
    *ladder = (sapq_ladder_t){.steps = steps,
                              .count = strings->count,
                              .bits = strings->bits,
                              .width = strings->length * strings->bits};
    for (uint32_t rung = ladder->width; rung > 0; rung--) {
        if (rung % ladder->bits != 0 && !ladder->used[rung]) continue;
        ladder->used[rung] = true;
        ladder->parent[rung] = (uint8_t)rule(strings, shape, rung);
        ladder->used[ladder->parent[rung]] = true;
    }
}

static sapq_status_t table_starts(sapq_ladder_t *ladder, sapq_account_t *account) {
    ladder->tabled =
        (uint32_t)sapq_lesser(ladder->width, sapq_bit_width(ladder->count >> STRINGS_PER_START_BITS));
    while (ladder->tabled > 0 && !ladder->used[ladder->tabled])
        ladder->tabled--;
    SAPQ_TRY(sapq_ints_init(&ladder->starts, account, UINT64_C(2) << ladder->tabled, ladder->count));
    for (uint32_t rung = 1; rung <= ladder->tabled; rung++) {
        for (uint64_t prefix = 0; ladder->used[rung] && prefix >> rung == 0; prefix++) {
            const uint64_t entry = (UINT64_C(1) << rung) + prefix;
            const uint64_t above = sapq_int(ladder->starts, entry >> (rung - ladder->parent[rung]));
            sapq_int_put(ladder->starts, entry,
                         ladder->steps->down(ladder, rung, sapq_digit_of(ladder, rung, prefix, rung), above));
        }
    }
    return SAPQ_OK;
}

static sapq_status_t add_minima(sapq_ladder_t *ladder, sapq_build_t *build, const sapq_order_t *order) {
    if (order->rung % ladder->bits != 0) return SAPQ_OK;
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_rmq_begin(&builder, &ladder->minima[order->rung / ladder->bits],
                            sapq_account_child(build->account, "minima"), build->scratch, ladder->count));
    for (uint64_t at = 0; at < ladder->count; at++)
        SAPQ_TRY(sapq_rmq_add(&builder, sapq_int(order->values, at)));
    return sapq_rmq_finish(&builder);
}

sapq_status_t sapq_ladder_finish(sapq_ladder_t *ladder, sapq_build_t *build, const sapq_strings_t *strings) {
    if (build->queries &
        (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK) | SAPQ_SET(SAPQ_PREFIX_RANK))) {
        SAPQ_TRY(table_starts(ladder, sapq_account_child(build->account, "starts")));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_PREFIX_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    ladder->minima =
        sapq_alloc(sapq_account_child(build->account, "minima"), strings->length + 1, sizeof *ladder->minima);
    if (!ladder->minima) return SAPQ_ERR_MEMORY;
    return sapq_visit_orders(ladder, build, strings, true, add_minima);
}
