#include "base/lists.h"
#include "test.h"

TEST(a_shortage_never_shows_two_equal_numbers) {
    assert_string_equal(shortage(671000000, 20000000), "671 MB, and 20 MB are left");
    assert_string_equal(shortage(10400000, 10100000), "10.4 MB, and 10.1 MB are left");
    assert_string_equal(shortage(10000001, 10000000), "10.000001 MB, and 10.000000 MB are left");
}

RUN_TESTS(CASE(a_shortage_never_shows_two_equal_numbers))
