// The FM-index: a Huffman-shaped wavelet tree with the fastest rank, and no select, which no query needs.
#include "peers/sdsl_adapter.hh"

namespace peers {

using WaveletTree = sdsl::wt_huff<sdsl::bit_vector, sdsl::rank_support_v<>, sdsl::select_support_scan<1>,
                                  sdsl::select_support_scan<0>>;

template <uint32_t Rate>
using Fm = sdsl::csa_wt<WaveletTree, Rate, Rate, TextOrder, sdsl::isa_sampling<>>;

std::unique_ptr<Index> make_fm(uint64_t rate) {
    return make_index<Fm>(rate);
}

}  // namespace peers
