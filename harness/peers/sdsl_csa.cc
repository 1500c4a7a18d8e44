// Sadakane's compressed suffix array, of the Grossi-Vitter line.
#include "peers/sdsl_adapter.hh"

namespace peers {

template <uint32_t Rate>
using Sadakane = sdsl::csa_sada<sdsl::enc_vector<>, Rate, Rate, TextOrder, sdsl::isa_sampling<>>;

std::unique_ptr<Index> make_csa(uint64_t rate) {
    return make_index<Sadakane>(rate);
}

}  // namespace peers
