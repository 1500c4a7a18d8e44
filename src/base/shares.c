#include "base/shares.h"

#include <inttypes.h>
#include <pthread.h>

/* The default would count 8 MiB a thread against a limit on address space. */
enum { STACK_BYTES = 1 << 20 };

typedef struct worker {
    sapq_share_work_t work;
    void *user;
    sapq_share_t share;
    sapq_status_t status;
    bool has_thread;
    pthread_t thread;
} worker_t;

static void *do_share(void *argument) {
    worker_t *worker = argument;
    worker->status = worker->work(worker->user, worker->share);
    return NULL;
}

static bool start_thread(worker_t *worker) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    const bool started = pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
                         pthread_create(&worker->thread, &attributes, do_share, worker) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

sapq_status_t sapq_share_out(uint32_t count, sapq_share_work_t work, void *user) {
    worker_t workers[SAPQ_MAX_THREADS];
    for (uint32_t number = 0; number < count; number++) {
        workers[number] = (worker_t){.work = work, .user = user, .share = {number, count}};
        workers[number].has_thread = number > 0 && start_thread(&workers[number]);
    }
    for (uint32_t number = 0; number < count; number++) {
        if (!workers[number].has_thread) do_share(&workers[number]);
    }
    sapq_status_t status = SAPQ_OK;
    for (uint32_t number = 0; number < count; number++) {
        if (workers[number].has_thread) pthread_join(workers[number].thread, NULL);
        if (status == SAPQ_OK) status = workers[number].status;
    }
    return status;
}

sapq_status_t sapq_check_threads(uint32_t threads, sapq_error_t *error) {
    if (threads == 0 || threads > SAPQ_MAX_THREADS)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "threads is %" PRIu32 ": it must be from 1 to %d", threads,
                         SAPQ_MAX_THREADS);
    return SAPQ_OK;
}

/* For one bin, whose items go from `place` on. Returns the place after them. */
static uint64_t place_bin(uint32_t *cursors, uint32_t shares, uint64_t bins, uint64_t bin, uint64_t place) {
    for (uint64_t at = bin; at < shares * bins; at += bins) {
        const uint32_t size = cursors[at];
        cursors[at] = (uint32_t)place;
        place += size;
    }
    return place;
}

uint64_t sapq_place_shares(uint32_t *cursors, uint32_t shares, uint64_t bins) {
    uint64_t fullest = 0;
    for (uint64_t bin = 0, place = 0; bin < bins; bin++) {
        const uint64_t first = place;
        place = place_bin(cursors, shares, bins, bin, first);
        fullest = sapq_greater(fullest, place - first);
    }
    return fullest;
}
