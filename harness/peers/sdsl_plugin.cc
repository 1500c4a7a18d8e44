// The plug-in: builds an SDSL index, and offers its queries.
#include <numeric>

#include "peers/sdsl_adapter.hh"
#include "peers/sdsl_wm.hh"

namespace peers {

namespace {

void store_text(const sapq_text_t &text, Files &files, Index &index) {
    sdsl::int_vector<8> bytes(text.length + 1, 0);
    index.smaller.assign(text.sigma + 1, 0);
    for (uint64_t at = 0; at < text.length; at++) {
        const uint32_t code = sapq_text_at(&text, at);
        bytes[at] = static_cast<uint8_t>(code + 1);
        index.smaller[code + 1]++;
    }
    index.smaller[0] = 1;
    std::partial_sum(index.smaller.begin(), index.smaller.end(), index.smaller.begin());
    files.produce(sdsl::conf::KEY_TEXT, bytes.bit_size(),
                  [&] { sdsl::store_to_cache(bytes, sdsl::conf::KEY_TEXT, files.config); });
}

void construct(const sapq_build_t &build, const sapq_text_t &text, Index &index) {
    // Building through files gives SDSL its lowest peak.
    Files files;
    index.length = text.length;
    index.bits = text.bits;
    store_text(text, files, index);
    index.construct(files, build);
    if (!(build.queries & SAPQ_SET(SAPQ_MIN))) return;
    sdsl::int_vector<> suffixes;
    sdsl::load_from_cache(suffixes, sdsl::conf::KEY_SA, files.config);
    index.minima = sdsl::rmq_succinct_sct<>(&suffixes);
    charge(build, "minima", sdsl::size_in_bytes(index.minima));
}

template <std::unique_ptr<Index> (*Make)(uint64_t)>
sapq_status_t build_peer(sapq_build_t *build, const sapq_text_t *text, void **self) try {
    uint64_t rate = 32;
    SAPQ_TRY(sapq_build_parameter(build, "sample", 2, 64, &rate));
    std::unique_ptr<Index> index = Make(rate);
    if (!index) return SAPQ_FAIL(build->error, SAPQ_ERR_SPEC, "sample must be 2, 4, 8, 16, 32 or 64");
    if (text->sigma > 255)
        return SAPQ_FAIL(
            build->error, SAPQ_ERR_UNSUPPORTED,
            "the text has %u different symbols, and SDSL's byte alphabet has room for 255 beside its zero",
            text->sigma);
    if (text->length > 0 && text->symbols && text->symbols[0] == 0)
        return SAPQ_FAIL(build->error, SAPQ_ERR_UNSUPPORTED, "SDSL cannot take a text with a zero byte");
    return build_measured(*build, [&] {
        construct(*build, *text, *index);
        *self = index.release();
    });
} catch (const std::bad_alloc &) {
    return SAPQ_ERR_MEMORY;
}

const Index &index_of(const void *self) {
    return *static_cast<const Index *>(self);
}

uint64_t rank_of(const void *self, const sapq_string_t *pattern) {
    return pattern ? index_of(self).rank(*pattern) : index_of(self).length;
}

uint64_t sa(const void *self, uint64_t rank) {
    return index_of(self).sa(rank);
}

uint64_t isa(const void *self, uint64_t position) {
    return index_of(self).isa(position);
}

sapq_status_t rank(const void *self, const sapq_string_t *pattern, uint64_t *answer) {
    *answer = rank_of(self, pattern);
    return SAPQ_OK;
}

sapq_status_t interval(const void *self, const sapq_string_t *pattern, uint64_t *begin, uint64_t *end) {
    index_of(self).interval(*pattern, *begin, *end);
    return SAPQ_OK;
}

sapq_status_t visit_ranks(const void *self, uint64_t begin, uint64_t end, sapq_visit_t visit, void *user) {
    for (; begin < end; begin++) {
        if (!visit(user, sa(self, begin))) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

sapq_status_t report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                     sapq_visit_t visit, void *user) {
    return visit_ranks(self, rank_of(self, low), rank_of(self, high), visit, user);
}

sapq_status_t count(const void *self, const sapq_string_t *pattern, uint64_t *answer) {
    uint64_t begin = 0, end = 0;
    index_of(self).match(*pattern, begin, end);
    *answer = end - begin;
    return SAPQ_OK;
}

sapq_status_t locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit, void *user) {
    uint64_t begin = 0, end = 0;
    index_of(self).match(*pattern, begin, end);
    return visit_ranks(self, begin, end, visit, user);
}

sapq_status_t empty(const void *self, const sapq_string_t *low, const sapq_string_t *high, bool *answer) {
    *answer = rank_of(self, low) == rank_of(self, high);
    return SAPQ_OK;
}

sapq_status_t minimum(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                      uint64_t *position) {
    const uint64_t begin = rank_of(self, low), end = rank_of(self, high);
    *position = begin < end ? sa(self, index_of(self).minima(begin + 1, end) - 1) : SAPQ_NONE;
    return SAPQ_OK;
}

void destroy(void *self) {
    delete static_cast<Index *>(self);
}

template <std::unique_ptr<Index> (*Make)(uint64_t)>
constexpr sapq_text_ops_t ops = [] {
    sapq_text_ops_t table{};
    table.build = build_peer<Make>;
    table.sa = sa;
    table.isa = isa;
    table.rank = rank;
    table.interval = interval;
    table.report = report;
    table.empty = empty;
    table.min = minimum;
    table.count = count;
    table.locate = locate;
    return table;
}();

const char *const keys[] = {"sample", nullptr};

const sapq_class_t fm = {"sdsl-fm", "SDSL's FM-index (csa_wt), sampling every `sample`-th position",
                         keys,      &ops<make_fm>,
                         nullptr,   destroy,
                         {},        SAPQ_UNPACKS_INPUT,
                         nullptr,   nullptr};
const sapq_class_t csa = {"sdsl-csa", "SDSL's compressed suffix array (csa_sada), sampled likewise",
                          keys,       &ops<make_csa>,
                          nullptr,    destroy,
                          {},         SAPQ_UNPACKS_INPUT,
                          nullptr,    nullptr};

const sapq_class_t *const classes[] = {&fm, &csa, &wavelet_matrix, nullptr};
const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};

}  // namespace
}  // namespace peers

const sapq_plugin_t *sapq_plugin_entry(void) {
    return &peers::plugin;
}
