// `throwing` takes `brief` bytes for a while, then keeps `kept` bytes from each of new, realloc and aligned
// new. It counts only the empty pattern.
#include <sapq/heap.h>

#include <cstdlib>
#include <memory>
#include <vector>

namespace {

struct alignas(256) Aligned {
    char bytes[256];
};

struct Hoard {
    uint64_t length;
    std::vector<char> plain;
    std::vector<Aligned> aligned;
    std::unique_ptr<void, void (*)(void *)> grown{nullptr, std::free};
};

sapq_status_t build_hoard(sapq_build_t *build, const sapq_text_t *text, void **self) {
    const char *const answers[] = {"no", "yes", nullptr};
    uint64_t kept = 0, brief = 0;
    uint32_t guard = 1;
    SAPQ_TRY(sapq_build_parameter(build, "kept", 0, UINT64_MAX, &kept));
    SAPQ_TRY(sapq_build_parameter(build, "brief", 0, UINT64_MAX, &brief));
    SAPQ_TRY(sapq_build_word(build, "guard", answers, &guard));
    const auto construct = [&] {
        auto hoard = std::make_unique<Hoard>();
        hoard->length = text->length;
        hoard->plain.resize(brief);
        hoard->plain = std::vector<char>();
        hoard->plain.resize(kept);
        hoard->aligned.resize(kept / sizeof(Aligned));
        hoard->grown.reset(std::calloc(1, kept / 2 + 1));
        hoard->grown.reset(std::realloc(hoard->grown.release(), kept + 1));
        *self = hoard.release();
    };
    if (guard == 1) return sapq_heap_build(build, construct);
    construct();
    return SAPQ_OK;
}

}  // namespace

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const char *const keys[] = {"kept", "brief", "guard", nullptr};
    static sapq_text_ops_t ops;
    static sapq_class_t type;
    ops.build = build_hoard;
    ops.count = [](const void *self, const sapq_string_t * /*pattern*/, uint64_t *count) {
        *count = static_cast<const Hoard *>(self)->length;
        return SAPQ_OK;
    };
    type.name = "throwing";
    type.keys = keys;
    type.text = &ops;
    type.destroy = [](void *self) { delete static_cast<Hoard *>(self); };
    static const sapq_class_t *const classes[] = {&type, nullptr};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
