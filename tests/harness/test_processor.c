#include "base/processor.h"

#include "test.h"

#define X86(vendor, family)                          \
    "vendor_id\t: " vendor "\ncpu family\t: " family \
    "\nmodel\t\t: 49\nmodel name\t: Some\ncpu MHz\t\t: 2250.5\n"

TEST(pdep_is_slow_before_zen_3_alone) {
    assert_true(processor_in(X86("AuthenticAMD", "23")).has_slow_pdep);
    assert_false(processor_in(X86("AuthenticAMD", "25")).has_slow_pdep);
    assert_false(processor_in(X86("GenuineIntel", "6")).has_slow_pdep);
    assert_false(processor_in(NULL).has_slow_pdep);
}

TEST(a_processor_is_named_with_its_numbers) {
    const processor_t arm = processor_in("CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n");
    assert_string_equal(processor_in(X86("GenuineIntel", "6")).name, "Some (family 6, model 49)");
    assert_string_equal(arm.name, "unnamed (family 0x41, model 0xd0c)");
    assert_int_equal(arm.vendor, MADE_FOR_ARM);
}

RUN_TESTS(CASE(pdep_is_slow_before_zen_3_alone), CASE(a_processor_is_named_with_its_numbers))
