// What every build by SDSL shares: its memory is counted, and its exceptions become errors.
#ifndef HARNESS_PEERS_SDSL_BUILD_HH
#define HARNESS_PEERS_SDSL_BUILD_HH

#include <sapq/plugin.h>

#include <functional>

namespace peers {

void charge(const sapq_build_t &build, const char *component, uint64_t bytes);

// `construct` charges what it keeps. SDSL allocates in many ways, so the peak is the rise of the process's
// resident size.
sapq_status_t build_measured(sapq_build_t &build, const std::function<void()> &construct);

}  // namespace peers

#endif
