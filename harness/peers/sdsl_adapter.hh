// The queries of a text index over an SDSL compressed suffix array. SDSL is under the GPL, so this module is
// loaded at run time and linked into nothing else.
//
// SDSL ends its text with a zero. So code c is stored as the byte c + 1, and every rank is one more there.
#ifndef HARNESS_PEERS_SDSL_ADAPTER_HH
#define HARNESS_PEERS_SDSL_ADAPTER_HH

#include <sapq/plugin.h>

#include <memory>
#include <sdsl/rmq_support.hpp>
#include <sdsl/suffix_arrays.hpp>

#include "peers/sdsl_build.hh"
#include "peers/sdsl_files.hh"

namespace peers {

// SDSL fixes its sampling rate at compile time, so each rate is a class behind this interface.
class Index {
   public:
    virtual ~Index() = default;
    // Builds from the text in `files`, drops the samples that `build` does not need, and counts the
    // rest.
    virtual void construct(Files &files, const sapq_build_t &build) = 0;
    virtual uint64_t sa(uint64_t rank) const = 0;
    virtual uint64_t isa(uint64_t position) const = 0;
    // Backward search. Unlike SDSL's own it goes on past a mismatch, so that an absent pattern gets its rank.
    virtual uint64_t rank(const sapq_string_t &pattern) const = 0;
    virtual void interval(const sapq_string_t &pattern, uint64_t &begin, uint64_t &end) const = 0;
    // Stops at the first mismatch, and then leaves the two ends equal. Returns the symbols left unread.
    virtual uint64_t match(const sapq_string_t &pattern, uint64_t &begin, uint64_t &end) const = 0;

    uint64_t length = 0;
    uint32_t bits = 1;
    std::vector<uint64_t> smaller;  // by code: the suffixes that begin with a smaller byte, the zero included
    sdsl::rmq_succinct_sct<> minima;
};

template <class Csa>
class IndexOf final : public Index {
   public:
    void construct(Files &files, const sapq_build_t &build) override {
        // The steps of sdsl::construct, each with its file checked.
        const uint64_t rows = length + 1, array_bits = rows * (sdsl::bits::hi(rows) + 1);
        files.produce(sdsl::conf::KEY_SA, array_bits, [&] { sdsl::construct_sa<8>(files.config); });
        files.produce(sdsl::conf::KEY_BWT, 8 * rows, [&] { sdsl::construct_bwt<8>(files.config); });
        const auto finish = [&] { Csa(files.config).swap(csa); };
        if (std::is_same_v<typename Csa::extract_category, sdsl::psi_tag>) {
            files.produce(sdsl::conf::KEY_PSI, array_bits, finish);
        } else {
            finish();
        }
        using SaSamples = typename Csa::sa_sample_type;
        using IsaSamples = typename Csa::isa_sample_type;
        if (!(build.queries &
              (SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_LOCATE) | SAPQ_SET(SAPQ_REPORT) | SAPQ_SET(SAPQ_MIN))))
            SaSamples().swap(const_cast<SaSamples &>(csa.sa_sample));
        if (!(build.queries & SAPQ_SET(SAPQ_ISA)))
            IsaSamples().swap(const_cast<IsaSamples &>(csa.isa_sample));
        const uint64_t samples = sdsl::size_in_bytes(csa.sa_sample) + sdsl::size_in_bytes(csa.isa_sample);
        charge(build, "samples", samples);
        charge(build, "compressed text", sdsl::size_in_bytes(csa) - samples);
    }

    uint64_t sa(uint64_t rank) const override {
        return csa[rank + 1];
    }

    uint64_t isa(uint64_t position) const override {
        return csa.isa[position] - 1;
    }

    uint64_t rank(const sapq_string_t &pattern) const override {
        return pattern.length == 0 ? 0 : extend_all(pattern, pattern.length, 0) - 1;
    }

    void interval(const sapq_string_t &pattern, uint64_t &begin, uint64_t &end) const override {
        const uint64_t left = match(pattern, begin, end);
        if (left > 0) begin = end = extend_all(pattern, left, begin + 1) - 1;
    }

    uint64_t match(const sapq_string_t &pattern, uint64_t &begin, uint64_t &end) const override {
        uint64_t left = pattern.length;
        begin = left == 0 ? 1 : 0;
        end = csa.size();
        for (; left > 0 && begin < end; left--) {
            begin = extend(pattern, left - 1, begin);
            end = extend(pattern, left - 1, end);
        }
        begin--;
        end--;
        return left;
    }

   private:
    uint64_t extend(const sapq_string_t &pattern, uint64_t at, uint64_t below) const {
        const uint64_t code = sapq_bits_read(pattern.words, at * bits, bits);
        return smaller[code] + csa.bwt.rank(below, static_cast<unsigned char>(code + 1));
    }

    uint64_t extend_all(const sapq_string_t &pattern, uint64_t left, uint64_t below) const {
        for (; left > 0; left--)
            below = extend(pattern, left - 1, below);
        return below;
    }

    Csa csa;
};

// Makes the index of `Family` for a rate that is a power of two from 2 to 64; else nothing.
template <template <uint32_t> class Family, uint32_t Rate = 64>
std::unique_ptr<Index> make_index(uint64_t rate) {
    if (rate == Rate) return std::make_unique<IndexOf<Family<Rate>>>();
    if constexpr (Rate > 2) return make_index<Family, Rate / 2>(rate);
    return nullptr;
}

// Plain bit vectors mark the samples: faster than SDSL's sparse default, and no larger at dense rates.
using TextOrder = sdsl::text_order_sa_sampling<sdsl::bit_vector>;

std::unique_ptr<Index> make_fm(uint64_t rate);
std::unique_ptr<Index> make_csa(uint64_t rate);

}  // namespace peers

#endif
