/* A reduction whose own work is known. With nops=1 it adds 100 instructions to each query, and for each
 * symbol to the build. A query also reads `lines` cache lines, twice each. With `tau` the build spends 100
 * instructions on every tau-th symbol, by another method from tau = 64, and with pass=1 two more on each that
 * it does not count. With thread=1 a second thread of the build spends 100 on each symbol, and touches 1000
 * pages. */
#include <pthread.h>
#include <sapq/plugin.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct known_work {
    sapq_structure_t *inner;
    const volatile char *area;
    uint64_t has_nops, lines;
} known_work_t;

static inline void hundred_nops(void) {
    __asm__ volatile(".rept 100\nnop\n.endr");
}

static void sample(sapq_build_t *build, uint64_t length, uint64_t tau, bool has_pass) {
    sapq_build_phase(build, "sample");
    sapq_build_count(build, tau < 64 ? "by skipping" : "by crawling", 1);
    sapq_build_count(build, "anchors", length / tau);
    for (uint64_t at = 0; at < length; at += tau < 64 ? tau : 1)
        hundred_nops();
    for (uint64_t at = 0; has_pass && at < length; at += 50)
        hundred_nops();
}

static void *work_aside(void *text) {
    for (uint64_t at = 0; at < ((const sapq_text_t *)text)->length; at++)
        hundred_nops();
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (int touched = 0; touched < 1000; touched++) {
        volatile char *fresh = mmap(NULL, page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        *fresh = 1;
        munmap((void *)fresh, page);
    }
    return NULL;
}

static sapq_status_t build_work(sapq_build_t *build, const sapq_text_t *text, void **self) {
    known_work_t *work = *self = sapq_alloc(build->account, 1, sizeof *work);
    if (!work) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_build_parameter(build, "nops", 0, 1, &work->has_nops));
    SAPQ_TRY(sapq_build_parameter(build, "lines", 0, 1000, &work->lines));
    work->area = sapq_alloc(build->account, 1000, 64);
    uint64_t tau = 0, has_pass = 0;
    SAPQ_TRY(sapq_build_parameter(build, "tau", 0, 1000, &tau));
    SAPQ_TRY(sapq_build_parameter(build, "pass", 0, 1, &has_pass));
    if (tau > 0) sample(build, text->length, tau, has_pass);
    sapq_build_phase(build, "idle");
    uint64_t has_thread = 0;
    pthread_t thread;
    SAPQ_TRY(sapq_build_parameter(build, "thread", 0, 1, &has_thread));
    if (has_thread && pthread_create(&thread, NULL, work_aside, (void *)text) == 0)
        pthread_join(thread, NULL);
    for (uint64_t at = 0; work->has_nops && at < text->length; at++)
        hundred_nops();
    return work->area ? sapq_build_inner_text_index(build, text, &work->inner) : SAPQ_ERR_MEMORY;
}

static uint64_t sa(const void *self, uint64_t rank) {
    const known_work_t *work = self;
    uint64_t position = 0;
    if (work->has_nops) hundred_nops();
    for (uint64_t at = 0; at < 2 * work->lines; at++)
        position += (uint64_t)work->area[at % work->lines * 64];
    sapq_sa(work->inner, rank + position, &position);
    return position;
}

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const char *const keys[] = {"nops", "lines", "tau", "pass", "thread", "inner", NULL};
    static const sapq_text_ops_t ops = {.build = build_work, .sa = sa};
    static const sapq_class_t type = {
        .name = "known-work", .keys = keys, .text = &ops, .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL}};
    static const sapq_class_t *const classes[] = {&type, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
