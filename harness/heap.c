/* The command's side of <sapq/heap.h>. It stands in front of whichever allocator comes next, since only the
 * program itself can see the calls of every library. A sanitizer has its own allocator, and is left alone. */
#include <sapq/heap.h>

#ifndef SAPQ_HEAP_ONLY

#include <dlfcn.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

enum { HUGE_FROM_BYTES = 1 << 20 };

static struct {
    void *(*malloc)(size_t size);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *block, size_t size);
    void *(*memalign)(size_t alignment, size_t size);
    void *(*aligned_alloc)(size_t alignment, size_t size);
    void *(*valloc)(size_t size);
    int (*posix_memalign)(void **block, size_t alignment, size_t size);
    void (*free)(void *block);
} next;

static atomic_bool watching;
static _Atomic int64_t held_bytes, peak_bytes;

static void find(void *function, const char *name) {
    void *symbol = dlsym(RTLD_NEXT, name);
    memcpy(function, &symbol, sizeof symbol);
}

/* The first call comes before there are threads. An old dlsym itself calls calloc, and copes with NULL. */
static bool is_ready(void) {
    static volatile bool finding;
    if (next.free || finding) return next.free;
    finding = true;
    find(&next.malloc, "malloc");
    find(&next.calloc, "calloc");
    find(&next.realloc, "realloc");
    find(&next.memalign, "memalign");
    find(&next.aligned_alloc, "aligned_alloc");
    find(&next.valloc, "valloc");
    find(&next.posix_memalign, "posix_memalign");
    find(&next.free, "free");
    return true;
}

static int64_t watched_size(void *block) {
    return block && atomic_load_explicit(&watching, memory_order_relaxed) ? (int64_t)malloc_usable_size(block)
                                                                          : 0;
}

/* Counts a new block in place of `replaced` bytes. */
static void *taken(void *block, int64_t replaced) {
    const int64_t size = watched_size(block);
    if (size == 0) return block;
    const int64_t now = atomic_fetch_add(&held_bytes, size - replaced) + size - replaced;
    for (int64_t peak = peak_bytes; now > peak && !atomic_compare_exchange_weak(&peak_bytes, &peak, now);)
        continue;
    if (size >= HUGE_FROM_BYTES) {
        /* Whole pages, since splitting a mapping would make the next realloc a copy. */
        const size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - lead, lead + (size_t)size, MADV_HUGEPAGE);
    }
    return block;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

EXPORTED void *malloc(size_t size) {
    return is_ready() ? taken(next.malloc(size), 0) : NULL;
}

EXPORTED void *calloc(size_t count, size_t size) {
    return is_ready() ? taken(next.calloc(count, size), 0) : NULL;
}

EXPORTED void *realloc(void *block, size_t size) {
    if (!is_ready()) return NULL;
    const int64_t replaced = watched_size(block);
    void *moved = next.realloc(block, size);
    if (!moved && size == 0) held_bytes -= replaced;
    return taken(moved, replaced);
}

EXPORTED void *memalign(size_t alignment, size_t size) {
    return is_ready() ? taken(next.memalign(alignment, size), 0) : NULL;
}

EXPORTED void *aligned_alloc(size_t alignment, size_t size) {
    return is_ready() ? taken(next.aligned_alloc(alignment, size), 0) : NULL;
}

EXPORTED void *valloc(size_t size) {
    return is_ready() ? taken(next.valloc(size), 0) : NULL;
}

EXPORTED int posix_memalign(void **block, size_t alignment, size_t size) {
    const int failure = is_ready() ? next.posix_memalign(block, alignment, size) : 1;
    if (!failure) taken(*block, 0);
    return failure;
}

EXPORTED void free(void *block) {
    const int64_t size = watched_size(block);
    if (size > 0) held_bytes -= size;
    if (is_ready()) next.free(block);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

void sapq_host_watch_heap(void) {
    held_bytes = peak_bytes = 0;
    watching = true;
}

void sapq_host_read_heap(int64_t *held, int64_t *peak) {
    watching = false;
    /* A block from before may have been freed meanwhile. */
    *held = held_bytes > 0 ? held_bytes : 0;
    *peak = peak_bytes;
}

#endif
