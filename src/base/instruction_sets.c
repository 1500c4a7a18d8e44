#include <sapq/packed.h>
#include <sapq/status.h>

#if defined(__x86_64__)
/* It must not use what it asks about. A processor with BMI2 also has LZCNT and MOVBE. */
__attribute__((target("no-sse3,no-popcnt,no-lzcnt,no-bmi,no-bmi2,no-movbe"))) const char *
sapq_lacking_instructions(void) {
    __builtin_cpu_init();
#ifdef __AVX512F__
    if (!__builtin_cpu_supports("avx512f")) return "AVX-512";
#endif
#ifdef __AVX2__
    if (!__builtin_cpu_supports("avx2")) return "AVX2";
#endif
#ifdef __BMI2__
    if (!__builtin_cpu_supports("bmi2")) return "BMI2";
#endif
#ifdef __BMI__
    if (!__builtin_cpu_supports("bmi")) return "BMI";
#endif
#ifdef __SSE4_2__
    if (!__builtin_cpu_supports("sse4.2")) return "SSE4.2";
#endif
#ifdef __POPCNT__
    if (!__builtin_cpu_supports("popcnt")) return "POPCNT";
#endif
    return NULL;
}
#else
const char *sapq_lacking_instructions(void) {
    return NULL;
}
#endif
