/* How this program was built. */
#ifndef HARNESS_RESULTS_BUILD_INFO_H
#define HARNESS_RESULTS_BUILD_INFO_H

extern const char build_commit[], build_compiler[], build_flags[];

#endif
