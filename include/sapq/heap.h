/* Counts what a foreign library takes from malloc and new, so that it is in S and P_s.
 *
 * Between sapq_heap_begin and sapq_heap_end, the sapq command counts every block that any library or thread
 * takes or gives back, and asks for huge pages for the large ones, as sapq_alloc does. Memory from mmap is
 * not seen: report it with sapq_account_charge. Call nothing of sapq's in between that allocates, such as
 * sapq_alloc or the build of an inner structure, since that would be counted twice.
 *
 * libsapq keeps no global state, so in any other program, and in a sanitized sapq, nothing is counted. */
#ifndef SAPQ_HEAP_H
#define SAPQ_HEAP_H

#include <sapq/plugin.h>

#ifdef __cplusplus
#include <exception>
#include <new>
extern "C" {
#endif

/* The sapq command defines these two. The second gives the bytes still held, and the most that were. */
__attribute__((weak, visibility("default"))) void sapq_host_watch_heap(void);
__attribute__((weak, visibility("default"))) void sapq_host_read_heap(int64_t *held, int64_t *peak);

#ifdef __cplusplus
}
#endif

static inline void sapq_heap_begin(void) {
    if (sapq_host_watch_heap) sapq_host_watch_heap();
}

/* Charges what is still held to the component "heap", and the peak to the build. Free it in `destroy`. */
static inline void sapq_heap_end(sapq_build_t *build) {
    int64_t held = 0, peak = 0;
    if (sapq_host_read_heap) sapq_host_read_heap(&held, &peak);
    sapq_account_charge(build->scratch, peak);
    sapq_account_charge(build->scratch, -peak);
    sapq_account_charge(sapq_account_child(build->account, "heap"), held);
}

#ifdef __cplusplus
/* Calls `construct()` between those two, and turns an exception into a status, which for std::bad_alloc makes
 * the cell `out-of-memory`. No exception may pass through sapq's C. */
template <class Construct>
sapq_status_t sapq_heap_build(sapq_build_t *build, Construct construct) noexcept {
    sapq_status_t status = SAPQ_OK;
    sapq_heap_begin();
    try {
        construct();
    } catch (const std::bad_alloc &) {
        status = SAPQ_ERR_MEMORY;
    } catch (const std::exception &failure) {
        status = SAPQ_FAIL(build->error, SAPQ_ERR_SYSTEM, "%s", failure.what());
    } catch (...) {
        status = SAPQ_FAIL(build->error, SAPQ_ERR_SYSTEM, "the build threw an exception of an unknown type");
    }
    sapq_heap_end(build);
    return status;
}
#endif

#endif
