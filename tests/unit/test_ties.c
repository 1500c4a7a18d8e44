/* Settling groups by successors, on members made to need each of its three ways. Texts seldom need the last.
 */
#include "sort/ties/tie_groups.h"
#include "test.h"

enum { MEMBERS = 3000 };

/* Member i has the successor i + step, so `step` paths run side by side and never join. The names repeat with
 * `period`, but for the last `step`, which are alone. */
static sapq_status_t settle(uint32_t period, uint8_t step, uint64_t room) {
    sapq_account_t *account = sapq_account_create(NULL, "test");
    uint32_t names[MEMBERS], order[MEMBERS], rank[MEMBERS];
    uint8_t steps[MEMBERS];
    sapq_bitvector_t tied;
    sapq_ties_t ties = {{order, false}, &tied, {0}, rank, steps, MEMBERS, MEMBERS, NULL};
    assert_ok(sapq_bitvector_init(&tied, account, MEMBERS));
    assert_ok(sapq_bitvector_init(&ties.open, account, MEMBERS));
    for (uint32_t number = 0; number < MEMBERS; number++) {
        names[number] = number + step < MEMBERS ? step + number % period : MEMBERS - 1 - number;
        steps[number] = step;
        if (number + step < MEMBERS) sapq_bit_set(&ties.open, number);
    }
    for (uint32_t name = 0, placed = 0; name < step + period; name++) {
        for (uint32_t number = 0, first = placed; number < MEMBERS; number++) {
            if (names[number] != name) continue;
            if (placed > first) sapq_bit_set(&tied, placed);
            rank[number] = first;
            order[placed++] = number;
        }
    }
    const sapq_status_t status = sapq_settle_groups(&ties, sapq_account_child(account, "ties"), room);
    for (uint32_t at = 1; status == SAPQ_OK && at < MEMBERS; at++) {
        uint32_t lower = order[at - 1], higher = order[at];
        require(rank[lower] == at - 1 && rank[higher] == at);
        for (; names[lower] == names[higher]; higher += step)
            lower += step;
        require(names[lower] < names[higher]);
    }
    sapq_account_destroy(account);
    return status;
}

TEST(few_copies_take_one_pass_and_no_room) {
    assert_ok(settle(MEMBERS / 10, 1, 0));
}

TEST(many_copies_are_sorted_along_paths_and_then_by_doubling) {
    for (uint8_t step = 1; step <= 4; step++) {
        for (uint32_t period = 1; period < 8; period++)
            assert_ok(settle(period, step, UINT64_MAX));
    }
}

TEST(without_room_for_the_paths_it_stops) {
    assert_int_equal(settle(3, 1, 0), SAPQ_STOPPED);
}

RUN_TESTS(CASE(few_copies_take_one_pass_and_no_room),
          CASE(many_copies_are_sorted_along_paths_and_then_by_doubling),
          CASE(without_room_for_the_paths_it_stops))
