// A plug-in in C++: a text index that keeps the positions of every k-mer in a hash table, and offers count
// and locate alone. It stands for any library that takes bytes, allocates with new and throws.
//
//     c++ -std=c++17 -O2 -shared -fPIC kmers.cc $(pkg-config --cflags --libs sapq) -o kmers.so
//     sapq verify --plugin kmers.so --index kmers
//
// A pattern shorter than k is found by reading the whole text. That is the part to improve.
#include <sapq/heap.h>

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace {

// ---- The index, which knows nothing of sapq. ----

class KmerIndex {
   public:
    KmerIndex(std::string bytes, uint64_t kmer_length, double load, bool seeks_rarest)
        : text(std::move(bytes)), k(kmer_length), rarest(seeks_rarest) {
        table.max_load_factor(static_cast<float>(load));
        for (uint64_t at = 0; at + k <= text.size(); at++)
            table[std::string_view(text).substr(at, k)].push_back(at);
    }

    // Calls `found` with each occurrence until that returns false, and then returns false.
    template <class Found>
    bool search(std::string_view pattern, Found found) const {
        const auto goes_on = [&](uint64_t at) {
            return text.compare(at, pattern.size(), pattern) != 0 || found(at);
        };
        if (pattern.size() < k) {
            for (uint64_t at = 0; at < text.size(); at++) {
                if (!goes_on(at)) return false;
            }
            return true;
        }
        const std::vector<uint64_t> *candidates = nullptr;
        uint64_t offset = 0;
        for (uint64_t at = 0; at + k <= pattern.size() && (rarest || at == 0); at += k) {
            const auto entry = table.find(pattern.substr(at, k));
            if (entry == table.end()) return true;
            if (candidates && candidates->size() <= entry->second.size()) continue;
            candidates = &entry->second;
            offset = at;
        }
        for (uint64_t at = 0; candidates && at < candidates->size(); at++) {
            if ((*candidates)[at] >= offset && !goes_on((*candidates)[at] - offset)) return false;
        }
        return true;
    }

   private:
    std::string text;
    uint64_t k;
    bool rarest;
    std::unordered_map<std::string_view, std::vector<uint64_t>> table;
};

// ---- The adapter. ----

struct Adapter {
    KmerIndex *index;
    uint32_t bits;
    uint8_t letters[256];  // the byte of each code, for the patterns
};

sapq_status_t build_kmers(sapq_build_t *build, const sapq_text_t *text, void **self) {
    // A number, a fraction and a word. The results record each, defaults too.
    const char *const choices[] = {"first", "rarest", nullptr};
    uint64_t k = 12;
    double load = 0.75;
    uint32_t lookup = 0;
    SAPQ_TRY(sapq_build_parameter(build, "k", 1, 1000, &k));
    SAPQ_TRY(sapq_build_fraction(build, "load", 0.01, 100, &load));
    SAPQ_TRY(sapq_build_word(build, "lookup", choices, &lookup));

    auto *adapter = static_cast<Adapter *>(*self = sapq_alloc(build->account, 1, sizeof(Adapter)));
    if (!adapter) return SAPQ_ERR_MEMORY;
    adapter->bits = text->bits;
    SAPQ_TRY(sapq_text_letters(text, adapter->letters, build->error));
    // All that new gives in here is counted, and std::bad_alloc makes the cell `out-of-memory`.
    return sapq_heap_build(build, [&] {
        std::string bytes(text->length, '\0');
        sapq_text_unpack(text, adapter->letters, reinterpret_cast<uint8_t *>(bytes.data()));
        adapter->index = new KmerIndex(std::move(bytes), k, load, lookup == 1);
    });
}

template <class Found>
sapq_status_t search(const void *self, const sapq_string_t *pattern, Found found) try {
    const auto *adapter = static_cast<const Adapter *>(self);
    std::string bytes(pattern->length, '\0');
    sapq_string_unpack(pattern, adapter->bits, adapter->letters, reinterpret_cast<uint8_t *>(bytes.data()));
    return adapter->index->search(bytes, found) ? SAPQ_OK : SAPQ_STOPPED;
} catch (const std::bad_alloc &) {
    return SAPQ_ERR_MEMORY;
}

constexpr sapq_text_ops_t make_ops() {
    sapq_text_ops_t ops{};
    ops.build = build_kmers;
    ops.count = [](const void *self, const sapq_string_t *pattern, uint64_t *count) {
        *count = 0;
        return search(self, pattern, [&](uint64_t) { return ++*count > 0; });
    };
    ops.locate = [](const void *self, const sapq_string_t *pattern, sapq_visit_t visit, void *user) {
        return search(self, pattern, [&](uint64_t position) { return visit(user, position); });
    };
    return ops;
}

constexpr sapq_text_ops_t ops = make_ops();
constexpr const char *keys[] = {"k", "load", "lookup", nullptr};

constexpr sapq_class_t make_class() {
    sapq_class_t type{};
    type.name = "kmers";
    type.summary = "the positions of every k-mer, in a hash table";
    type.keys = keys;
    type.text = &ops;
    type.destroy = [](void *self) { delete static_cast<Adapter *>(self)->index; };
    type.flags = SAPQ_UNPACKS_INPUT;
    return type;
}

constexpr sapq_class_t kmers = make_class();

}  // namespace

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&kmers, nullptr};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
