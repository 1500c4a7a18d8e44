#include "base/machine.h"

#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/files.h"

/* In a container the mount begins at the container's own group, so only the shorter paths exist. */
static uint64_t least_upwards(const char *root, const char *mount, char *group, const char *file) {
    uint64_t least = UINT64_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        g_autofree char *path = formatted("%s/sys/fs/cgroup%s%s/%s", root, mount, group, file);
        AUTO_BYTES limit = {0};
        if (read_file(path, &limit, NULL) == SAPQ_OK && limit.data[0] >= '0' && limit.data[0] <= '9')
            least = lesser(least, strtoull(limit.data, NULL, 10));
    }
    return least;
}

uint64_t cgroup_memory_limit(const char *root) {
    g_autofree char *path = formatted("%s/proc/self/cgroup", root);
    AUTO_BYTES lines = {0};
    uint64_t least = UINT64_MAX;
    char *state = NULL;
    if (read_file(path, &lines, NULL) != SAPQ_OK) return least;
    /* Each line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
    for (char *line = strtok_r(lines.data, "\n", &state); line; line = strtok_r(NULL, "\n", &state)) {
        char *controllers = strchr(line, ':'), *group = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!group) continue;
        *group++ = '\0';
        if (!controllers[1]) least = lesser(least, least_upwards(root, "", group, "memory.max"));
        if (strstr(controllers, "memory"))
            least = lesser(least, least_upwards(root, "/memory", group, "memory.limit_in_bytes"));
    }
    return least;
}

enum { USUAL_CACHE_BYTES = 32 << 20, MOST_CACHES = 8 };

static uint64_t physical_memory(void) {
    return (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
}

uint64_t usable_memory(void) {
    static uint64_t known;
    if (known == 0) known = lesser(physical_memory(), cgroup_memory_limit(""));
    return known;
}

static uint64_t left_of(uint64_t whole, uint64_t used) {
    return whole - lesser(whole, used);
}

uint64_t spare_memory(void) {
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &space);
    return lesser(left_of(usable_memory(), process_memory("VmRSS")),
                  left_of(space.rlim_cur, process_memory("VmSize")));
}

/* Each thread reserves a stack of 8 MiB and an arena of 64, and hardly touches them. They count against a
 * limit on address space all the same, so they are held to a small share of `bytes`. */
static void fit_threads_into(uint64_t bytes) {
    enum { BYTES_AN_ARENA = 1 << 30, MOST_ARENAS = 1024, BYTES_A_STACK_BYTE = 1024, LEAST_STACK = 1 << 18 };
    mallopt(M_ARENA_MAX, (int)lesser(MOST_ARENAS, greater(1, bytes / BYTES_AN_ARENA)));

    pthread_attr_t attributes;
    size_t stack_bytes = 0;
    if (pthread_getattr_default_np(&attributes) != 0) return;
    pthread_attr_getstacksize(&attributes, &stack_bytes);
    pthread_attr_setstacksize(&attributes,
                              lesser(stack_bytes, greater(LEAST_STACK, bytes / BYTES_A_STACK_BYTE)));
    pthread_setattr_default_np(&attributes);
    pthread_attr_destroy(&attributes);
}

void limit_memory(uint64_t bytes) {
    fit_threads_into(bytes);
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) != 0) return;
    space.rlim_cur = lesser(space.rlim_cur, process_memory("VmSize") + bytes);
    setrlimit(RLIMIT_AS, &space);
}

void stay_within_cgroup(void) {
    if (usable_memory() < physical_memory()) {
        limit_memory(spare_memory() / 10 * 9);
    } else {
        fit_threads_into(spare_memory());
    }
}

/* Not sysconf, which on AMD gives the sum over all the core complexes. */
void warm_memory(uint64_t bytes) {
    enum { SMALLEST_PAGE = 4096 };
    const uint64_t size = lesser(bytes, spare_memory() / 2);
    volatile char *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) return;

    madvise((void *)pages, size, MADV_HUGEPAGE);
    for (uint64_t at = 0; at < size; at += SMALLEST_PAGE)
        pages[at] = 1;
    munmap((void *)pages, size);
}

uint64_t cache_bytes(void) {
    uint64_t largest = 0;
    for (uint32_t index = 0; index < MOST_CACHES; index++) {
        g_autofree char *path = formatted("/sys/devices/system/cpu/cpu0/cache/index%" PRIu32 "/size", index);
        AUTO_BYTES kibibytes = {0};
        if (read_file(path, &kibibytes, NULL) == SAPQ_OK)
            largest = greater(largest, 1024 * strtoull(kibibytes.data, NULL, 10));
    }
    return largest > 0 ? largest : USUAL_CACHE_BYTES;
}

uint64_t process_memory(const char *field) {
    FILE *status = fopen("/proc/self/status", "r");
    uint64_t kibibytes = 0;
    char line[256];
    while (status && fgets(line, sizeof line, status)) {
        if (strncmp(line, field, strlen(field)) == 0)
            kibibytes = strtoull(line + strlen(field) + 1, NULL, 10);
    }
    if (status) fclose(status);
    return 1024 * kibibytes;
}

uint64_t heap_bytes(void) {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}

size_t allowed_cpus(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

int32_t current_cpu(void) {
    return sched_getcpu();
}

bool pin_to_cpu(int32_t cpu) {
    if (cpu < 0) return false;
    const size_t count = (size_t)cpu + 1, size = CPU_ALLOC_SIZE(count);
    g_autofree cpu_set_t *set = allocate(1, size);
    CPU_SET_S((size_t)cpu, size, set);
    return sched_setaffinity(0, size, set) == 0;
}
