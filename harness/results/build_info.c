#include "results/build_info.h"

/* The Makefile defines both. */
const char build_commit[] = SAPQ_COMMIT;
const char build_flags[] = SAPQ_FLAGS;

#ifdef __clang__
const char build_compiler[] = "clang " __clang_version__;
#else
const char build_compiler[] = "gcc " __VERSION__;
#endif
