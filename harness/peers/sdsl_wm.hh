// SDSL's wavelet matrix as a prefix structure.
#ifndef HARNESS_PEERS_SDSL_WM_HH
#define HARNESS_PEERS_SDSL_WM_HH

#include <sapq/plugin.h>

namespace peers {

extern const sapq_class_t wavelet_matrix;

}  // namespace peers

#endif
