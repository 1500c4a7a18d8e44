// SDSL asks only about whole strings. A prefix takes the same steps, through the first levels alone.
#include "peers/sdsl_wm.hh"

#include <memory>
#include <sdsl/wm_int.hpp>

#include "peers/sdsl_build.hh"

namespace peers {
namespace {

class Matrix final : public sdsl::wm_int<> {
   public:
    Matrix() = default;
    Matrix(sdsl::int_vector_buffer<> &strings, uint32_t width) : wm_int(strings, strings.size(), width) {}

    // What a level makes of a place, for the strings that have `bit` there.
    uint64_t down(uint32_t level, uint64_t place, bool bit) const {
        const uint64_t ones = m_tree_rank(level * m_size + place) - m_rank_level[level];
        return bit ? m_zero_cnt[level] + ones : place - ones;
    }

    uint64_t up(uint32_t level, uint64_t place, bool bit) const {
        const uint64_t start = level * m_size;
        if (bit) return m_tree_select1(m_rank_level[level] + place - m_zero_cnt[level] + 1) - start;
        return m_tree_select0(start - m_rank_level[level] + place + 1) - start;
    }

    bool bit_at(uint32_t level, uint64_t place) const {
        return m_tree[level * m_size + place];
    }

    // Returns the bytes that are left.
    uint64_t drop_select() {
        sdsl::util::clear(m_tree_select0);
        sdsl::util::clear(m_tree_select1);
        return sdsl::size_in_bytes(m_tree) + sdsl::size_in_bytes(m_tree_rank) +
               2 * sdsl::size_in_bytes(m_zero_cnt);
    }
};

struct Strings {
    uint64_t count;
    uint32_t bits;
    std::unique_ptr<Matrix> matrix;
};

// The places of the strings before some end that have a prefix, on the level after it.
struct Matches {
    uint64_t begin, end;
};

bool bit_of(sapq_word_t prefix, uint32_t levels, uint32_t level) {
    return (prefix.code >> (levels - 1 - level) & 1) != 0;
}

Matches find(const Strings &strings, sapq_word_t prefix, uint64_t end) {
    const uint32_t levels = prefix.length * strings.bits;
    Matches matches = {0, end};
    for (uint32_t level = 0; level < levels && matches.begin < matches.end; level++) {
        const bool bit = bit_of(prefix, levels, level);
        matches = {strings.matrix->down(level, matches.begin, bit),
                   strings.matrix->down(level, matches.end, bit)};
    }
    return matches;
}

sapq_status_t rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *answer) {
    const Matches matches = find(*static_cast<const Strings *>(self), prefix, end);
    *answer = matches.end - matches.begin;
    return SAPQ_OK;
}

uint64_t select(const void *self, sapq_word_t prefix, uint64_t number) {
    const Strings &strings = *static_cast<const Strings *>(self);
    const Matches matches = find(strings, prefix, strings.count);
    if (number >= matches.end - matches.begin) return SAPQ_NONE;

    const uint32_t levels = prefix.length * strings.bits;
    uint64_t place = matches.begin + number;
    for (uint32_t level = levels; level-- > 0;)
        place = strings.matrix->up(level, place, bit_of(prefix, levels, level));
    return place;
}

uint64_t special_rank(const void *self, uint64_t index, uint32_t length) {
    const Strings &strings = *static_cast<const Strings *>(self);
    uint64_t begin = 0;
    for (uint32_t level = 0; level < length * strings.bits; level++) {
        const bool bit = strings.matrix->bit_at(level, index);
        begin = strings.matrix->down(level, begin, bit);
        index = strings.matrix->down(level, index, bit);
    }
    return index - begin;
}

// A file that SDSL keeps in memory. Its name is unlike that of any other build.
class MemoryFile {
   public:
    explicit MemoryFile(const void *owner)
        : name(sdsl::ram_file_name(std::to_string(reinterpret_cast<uintptr_t>(owner)))) {}
    MemoryFile(const MemoryFile &) = delete;
    MemoryFile &operator=(const MemoryFile &) = delete;
    ~MemoryFile() {
        sdsl::remove(name);
    }

    const std::string name;
};

std::unique_ptr<Matrix> construct(const sapq_strings_t &strings) {
    const uint32_t width = strings.length * strings.bits;
    if (strings.count == 0 || width == 0) return std::make_unique<Matrix>();

    const MemoryFile file(&strings);
    {
        sdsl::int_vector<> numbers(strings.count, 0, static_cast<uint8_t>(width));
        for (uint64_t at = 0; at < strings.count; at++)
            numbers[at] = sapq_bits_read(strings.words, at * width, width);
        sdsl::store_to_file(numbers, file.name);
    }
    sdsl::int_vector_buffer<> buffer(file.name);
    if (buffer.size() != strings.count) throw std::bad_alloc();
    return std::make_unique<Matrix>(buffer, width);
}

sapq_status_t build_matrix(sapq_build_t *build, const sapq_strings_t *input, void **self) {
    return build_measured(*build, [&] {
        auto strings = std::make_unique<Strings>();
        strings->count = input->count;
        strings->bits = input->bits;
        strings->matrix = construct(*input);

        const bool selects = (build->queries & SAPQ_SET(SAPQ_PREFIX_SELECT)) != 0;
        charge(*build, "levels",
               selects ? sdsl::size_in_bytes(*strings->matrix) : strings->matrix->drop_select());
        *self = strings.release();
    });
}

void destroy(void *self) {
    delete static_cast<Strings *>(self);
}

constexpr sapq_prefix_ops_t ops = [] {
    sapq_prefix_ops_t table{};
    table.build = build_matrix;
    table.select = select;
    table.special_rank = special_rank;
    table.rank = rank;
    return table;
}();

}  // namespace

const sapq_class_t wavelet_matrix = {"sdsl-wm", "SDSL's wavelet matrix (wm_int), with a bit a level",
                                     nullptr,   nullptr,
                                     &ops,      destroy,
                                     {},        0,
                                     nullptr,   nullptr};

}  // namespace peers
