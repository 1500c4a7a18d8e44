#include "locate/pipeline.h"

#include <pthread.h>

#include "base/files.h"

/* A thread takes a batch with a ticket, searches it, and prints it when that ticket is served. */
typedef struct pipeline {
    locating_t *locating;
    pthread_mutex_t reading; /* guards the next three, and the names of the reads */
    pattern_reader_t *reader;
    uint64_t tickets, reads_taken;
    bool has_ended;
    pthread_mutex_t serving; /* guards the next two. Whoever is served has the rest, and standard output. */
    pthread_cond_t moved;
    uint64_t served;
    sapq_error_t failure; /* the first, in the order of the reads */
} pipeline_t;

typedef struct turn {
    pipeline_t *pipeline;
    uint64_t ticket;
} turn_t;

static void await(const turn_t *turn) {
    pipeline_t *pipeline = turn->pipeline;
    pthread_mutex_lock(&pipeline->serving);
    while (pipeline->served != turn->ticket)
        pthread_cond_wait(&pipeline->moved, &pipeline->serving);
    pthread_mutex_unlock(&pipeline->serving);
}

static void print_in_turn(void *user, const bytes_t *lines) {
    const turn_t *turn = user;
    await(turn);
    if (turn->pipeline->failure.status == SAPQ_OK && lines->length > 0)
        fwrite(lines->data, 1, lines->length, stdout);
}

static void add_counts(locating_t *locating, read_counts_t more) {
    read_counts_t *counts = &locating->counts;
    counts->reads += more.reads;
    counts->found += more.found;
    counts->hits += more.hits;
    counts->cut += more.cut;
    counts->too_short += more.too_short;
    counts->with_other_codes += more.with_other_codes;
    counts->numbered += more.numbered;

    const double now = monotonic_seconds();
    if (now - locating->spoke < SECONDS_BETWEEN_PROGRESS) return;
    locating->spoke = now;
    say("[%.1f s] %" PRIu64 " reads so far, %" PRIu64 " found", now - locating->began, counts->reads,
        counts->found);
}

/* Returns whether all is well so far. */
static bool end_turn(const turn_t *turn, read_counts_t counts, const sapq_error_t *own) {
    pipeline_t *pipeline = turn->pipeline;
    await(turn);
    if (pipeline->failure.status == SAPQ_OK) {
        add_counts(pipeline->locating, counts);
        if (check_output(true, &pipeline->failure) == SAPQ_OK) pipeline->failure = *own;
    }
    const bool is_well = pipeline->failure.status == SAPQ_OK;
    pthread_mutex_lock(&pipeline->serving);
    pipeline->served++;
    pthread_cond_broadcast(&pipeline->moved);
    pthread_mutex_unlock(&pipeline->serving);
    return is_well;
}

/* Returns whether it took a ticket. */
static bool take_batch(turn_t *turn, batch_t *batch, sapq_error_t *error) {
    pipeline_t *pipeline = turn->pipeline;
    pthread_mutex_lock(&pipeline->reading);
    const bool takes = !pipeline->has_ended;
    if (takes) {
        turn->ticket = pipeline->tickets++;
        error->status = batch_fill(batch, &pipeline->locating->search, pipeline->reader, error);
        pipeline->has_ended = error->status != SAPQ_OK || batch->count == 0;
        if (has_records(pipeline->reader->format))
            batch_tell_apart(batch, &pipeline->locating->names, pipeline->reads_taken);
        pipeline->reads_taken += batch->count;
    }
    pthread_mutex_unlock(&pipeline->reading);
    return takes;
}

static void *work(void *user) {
    turn_t turn = {user, 0};
    g_autofree batch_t *batch = allocate(1, sizeof *batch);
    sapq_error_t error = {0};
    for (bool is_well = true; is_well && take_batch(&turn, batch, &error);) {
        const sapq_status_t status =
            batch_search(batch, &turn.pipeline->locating->search, print_in_turn, &turn);
        if (status != SAPQ_OK)
            sapq_error_set(&error, status, "the search failed: %s", sapq_status_name(status));
        is_well = end_turn(&turn, batch->counts, &error);
    }
    batch_free(batch);
    return NULL;
}

sapq_status_t locate_reads(locating_t *locating, pattern_reader_t *reader, sapq_error_t *error) {
    pipeline_t pipeline = {.locating = locating,
                           .reading = PTHREAD_MUTEX_INITIALIZER,
                           .reader = reader,
                           .reads_taken = locating->counts.reads,
                           .serving = PTHREAD_MUTEX_INITIALIZER,
                           .moved = PTHREAD_COND_INITIALIZER};
    pthread_t threads[SAPQ_MAX_THREADS];
    uint32_t started = 0;
    while (started + 1 < locating->threads && pthread_create(&threads[started], NULL, work, &pipeline) == 0)
        started++;
    work(&pipeline);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    if (pipeline.failure.status != SAPQ_OK) *error = pipeline.failure;
    return pipeline.failure.status;
}
