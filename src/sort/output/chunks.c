/* Shares the chunks of sorted anchors among the threads. Each splits its chunk alone, and then waits for its
 * turn to learn the ranks of its rows. */
#include <pthread.h>

#include "sort/output/anchored.h"
#include "sort/output/chunk.h"

/* All threads' lists take at most a bit a symbol, unless that would make chunks shorter than this. */
enum { SHORTEST_CHUNK = SAPQ_SPARE_BYTES / 64, ITEM_BITS = 32 };

typedef struct worker {
    sapq_splitter_t splitter;
    sapq_bitvector_t open; /* by demand: those whose low its chunks have reached, and not passed their high */
    uint64_t opened;       /* in the order of the lows */
} worker_t;

typedef struct pass {
    const sapq_sorted_t *sorted;
    sapq_giver_t *giver;
    sapq_demand_t *demands;
    sapq_pair_t *by_low; /* each demand's low, and its number */
    uint64_t demand_count, chunk_length;
    worker_t *workers;
    uint64_t claimed, turn; /* chunks */
    pthread_mutex_t lock;
    pthread_cond_t turned;
} pass_t;

/* Sets `pairs` to each anchored bucket's X and number, sorted by X with a prefix first. */
static sapq_status_t sort_by_context(pass_t *pass, sapq_pair_t *pairs, sapq_account_t *scratch) {
    const sapq_scan_t *scan = &pass->sorted->survey.scan;
    const sapq_buckets_t *buckets = &scan->buckets;

    /* The sort is stable, so the lengths go first. */
    for (uint64_t bucket = 0; bucket < buckets->keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket))
            pairs[pass->demand_count++] = (sapq_pair_t){.key = buckets->offsets[bucket], .value = bucket};
    }
    SAPQ_TRY(sapq_sort_pairs(scratch, pairs, pass->demand_count));

    for (uint64_t at = 0; at < pass->demand_count; at++) {
        const sapq_word_t context = sapq_bucket_context(buckets, pairs[at].value);
        pairs[at].key = sapq_shift_left(context.code, 64 - context.length * buckets->bits);
    }
    return sapq_sort_pairs(scratch, pairs, pass->demand_count);
}

static sapq_status_t list_demands(pass_t *pass, sapq_account_t *scratch) {
    const sapq_scan_t *scan = &pass->sorted->survey.scan;
    const sapq_buckets_t *buckets = &scan->buckets;
    sapq_pair_t *pairs = sapq_alloc(scratch, scan->occupied, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sort_by_context(pass, pairs, scratch));

    pass->demands = sapq_alloc(scratch, pass->demand_count, sizeof *pass->demands);
    if (!pass->demands) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < pass->demand_count; at++) {
        const uint64_t bucket = pairs[at].value;
        pass->demands[at] = (sapq_demand_t){
            .context = pairs[at].key,
            .low = sapq_bucket_low(buckets, bucket),
            .high = sapq_bucket_high(buckets, bucket),
            .bucket = (uint32_t)bucket,
            .length = buckets->offsets[bucket],
        };
        pairs[at] = (sapq_pair_t){.key = pass->demands[at].low, .value = at};
    }

    pass->by_low = pairs;
    return sapq_sort_pairs(scratch, pairs, pass->demand_count);
}

/* Lists the demands whose words meet [first_word, last_word], and returns how many. */
static uint32_t list_open(const pass_t *pass, worker_t *worker, uint64_t first_word, uint64_t last_word) {
    while (worker->opened < pass->demand_count && pass->by_low[worker->opened].key <= last_word)
        sapq_bit_set(&worker->open, pass->by_low[worker->opened++].value);

    uint32_t count = 0;
    for (uint64_t word = 0; 64 * word < pass->demand_count; word++) {
        for (uint64_t rest = worker->open.words[word]; rest != 0; rest &= rest - 1) {
            const sapq_demand_t *demand = pass->demands + 64 * word + sapq_lowest_bit(rest);
            if (demand->high < first_word) {
                worker->open.words[word] ^= rest & -rest;
            } else {
                worker->splitter.demands[count++] = *demand;
            }
        }
    }
    return count;
}

static void hand_over(const sapq_taker_t *taker, const sapq_splitter_t *splitter) {
    for (uint64_t at = 0; at < splitter->found_count; at++)
        taker->take(taker->user, splitter->found + at);
}

/* A chunk waits only for those that other threads are at work on. */
static void give_in_turn(pass_t *pass, const sapq_splitter_t *splitter, uint64_t chunk) {
    const sapq_taker_t *taker = pass->giver->taker;
    pthread_mutex_lock(&pass->lock);
    while (pass->turn != chunk)
        pthread_cond_wait(&pass->turned, &pass->lock);

    for (uint64_t at = 0; at < splitter->found_count; at++)
        sapq_rank_rows(pass->giver, splitter->found + at);
    if (!taker->is_shared) hand_over(taker, splitter);

    pass->turn++;
    pthread_cond_broadcast(&pass->turned);
    pthread_mutex_unlock(&pass->lock);
    if (taker->is_shared) hand_over(taker, splitter);
}

static sapq_status_t give_chunks(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_scan_t *scan = &pass->sorted->survey.scan;
    worker_t worker = pass->workers[share.number];
    for (;;) {
        const uint64_t chunk = sapq_claim(&pass->claimed);
        const uint64_t first = chunk * pass->chunk_length;
        if (first >= scan->anchor_count) break;

        const sapq_slots_t anchors = sapq_slots_from(pass->sorted->anchors, first);
        const uint32_t count = (uint32_t)sapq_lesser(pass->chunk_length, scan->anchor_count - first);
        const uint64_t first_word = sapq_first_word_at(scan->text, anchors, 0);
        const uint64_t last_word = sapq_first_word_at(scan->text, anchors, count - 1);
        const uint32_t demand_count = list_open(pass, &worker, first_word, last_word);

        sapq_split_chunk(&worker.splitter, anchors, count, demand_count);
        give_in_turn(pass, &worker.splitter, chunk);
    }
    pass->workers[share.number] = worker;
    return SAPQ_OK;
}

sapq_status_t sapq_give_anchored(const sapq_sorted_t *sorted, sapq_giver_t *giver, sapq_account_t *scratch) {
    const sapq_scan_t *scan = &sorted->survey.scan;
    const uint64_t affordable = scan->text->length / ITEM_BITS / (scan->reach + 1) / scan->threads;
    pass_t pass = {
        .sorted = sorted,
        .giver = giver,
        .chunk_length = sapq_lesser(SAPQ_LONGEST_CHUNK, sapq_greater(SHORTEST_CHUNK, affordable)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .turned = PTHREAD_COND_INITIALIZER,
    };
    SAPQ_TRY(list_demands(&pass, scratch));

    const uint32_t threads = (uint32_t)sapq_lesser(scan->threads, scan->anchor_count / pass.chunk_length + 1);
    pass.workers = sapq_alloc(scratch, threads, sizeof *pass.workers);
    if (!pass.workers) return SAPQ_ERR_MEMORY;
    for (worker_t *worker = pass.workers; worker < pass.workers + threads; worker++) {
        SAPQ_TRY(sapq_splitter_init(&worker->splitter, scratch, scan, pass.chunk_length, pass.demand_count,
                                    giver->taker->wants_codes));
        SAPQ_TRY(sapq_bitvector_init(&worker->open, scratch, pass.demand_count));
    }
    SAPQ_TRY(sapq_share_out(threads, give_chunks, &pass));

    sapq_task_count(scan->task, "anchors", scan->anchor_count);
    sapq_task_count(scan->task, "buckets", pass.demand_count);
    for (const worker_t *worker = pass.workers; worker < pass.workers + threads; worker++) {
        sapq_task_count(scan->task, "filtered items", worker->splitter.filtered);
        sapq_task_count(scan->task, "counted items", worker->splitter.counted);
    }
    return SAPQ_OK;
}
