#include "peers/sdsl_build.hh"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <string>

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

static uint64_t resident_bytes(const std::string &field) {
    std::ifstream status("/proc/self/status");
    uint64_t kibibytes = 0;
    for (std::string word; status >> word && word != field;)
        continue;
    status >> kibibytes;
    return 1024 * kibibytes;
}

sapq_status_t build_measured(sapq_build_t &build, const std::function<void()> &construct) try {
    sapq_build_phase(&build, "construct");
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
    const uint64_t before = resident_bytes("VmRSS:");
    construct();

    const uint64_t kept = sapq_account_size(build.account).bits / 8;
    const uint64_t peak = resident_bytes("VmHWM:");
    if (peak > before + kept) sapq_account_charge(build.scratch, static_cast<int64_t>(peak - before - kept));
    return SAPQ_OK;
} catch (const std::bad_alloc &) {
    return SAPQ_ERR_MEMORY;
} catch (const std::exception &failure) {
    return SAPQ_FAIL(build.error, SAPQ_ERR_SYSTEM, "SDSL failed: %s", failure.what());
}

}  // namespace peers
