// The plug-in: builds an SDSL index, measures its peak, and offers its queries.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <numeric>

#include "peers/sdsl_adapter.hh"

// SDSL's vectors get their memory from realloc, which the linker routes here so that they get huge pages as
// ours do. The advice covers whole pages, since splitting a mapping would make the next realloc a copy.
extern "C" void *__real_realloc(void *block, size_t size);  // NOLINT(bugprone-reserved-identifier)

extern "C" void *__wrap_realloc(void *block, size_t size) {  // NOLINT(bugprone-reserved-identifier)
    char *moved = static_cast<char *>(__real_realloc(block, size));
    if (moved && size >= (1U << 20)) {
        const size_t lead = reinterpret_cast<uintptr_t>(moved) % static_cast<size_t>(sysconf(_SC_PAGESIZE));
        madvise(moved - lead, lead + malloc_usable_size(moved), MADV_HUGEPAGE);
    }
    return moved;
}

namespace peers {

void charge(const sapq_build_t &build, const char *component, uint64_t bytes) {
    sapq_account_charge(sapq_account_child(build.account, component), static_cast<int64_t>(bytes));
}

namespace {

uint64_t resident_bytes(const std::string &field) {
    std::ifstream status("/proc/self/status");
    uint64_t kibibytes = 0;
    for (std::string word; status >> word && word != field;)
        continue;
    status >> kibibytes;
    return 1024 * kibibytes;
}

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

// SDSL allocates in many ways, so its peak is the rise of the process's resident size.
void construct_measured(sapq_build_t &build, const sapq_text_t &text, Index &index) {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
    const uint64_t before = resident_bytes("VmRSS:");
    construct(build, text, index);
    const uint64_t kept = sapq_account_size(build.account).bits / 8, peak = resident_bytes("VmHWM:");
    if (peak > before + kept) sapq_account_charge(build.scratch, static_cast<int64_t>(peak - before - kept));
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
    sapq_build_phase(build, "construct");
    construct_measured(*build, *text, *index);
    *self = index.release();
    return SAPQ_OK;
} catch (const std::bad_alloc &) {
    return SAPQ_ERR_MEMORY;
} catch (const std::exception &failure) {
    return SAPQ_FAIL(build->error, SAPQ_ERR_SYSTEM, "SDSL failed: %s", failure.what());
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

const sapq_class_t *const classes[] = {&fm, &csa, nullptr};
const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};

}  // namespace
}  // namespace peers

const sapq_plugin_t *sapq_plugin_entry(void) {
    return &peers::plugin;
}
