/* One pass over the text: the suffixes of each bucket, the anchors, the runs and the edge suffixes. */
#ifndef SAPQ_SORT_SCAN_SCAN_H
#define SAPQ_SORT_SCAN_SCAN_H

#include "base/bisect.h"
#include "base/shares.h"
#include "sort/choose/buckets.h"
#include "sort/choose/settings.h"
#include "succinct/bitvector.h"

/* Its first symbol, and the one after its last. */
typedef struct sapq_run {
    uint64_t start, end;
} sapq_run_t;

enum { SAPQ_MOST_EDGES = 128 };

typedef struct sapq_scan {
    const sapq_text_t *text;
    const sapq_sampler_t *sampler;
    sapq_account_t *scratch;
    const sapq_task_t *task; /* for its counts of operations, or NULL */
    uint32_t threads;
    uint32_t longest_block; /* in positions; 0 leaves it to the length of the text */
    uint32_t shunned;       /* as in the settings */
    sapq_buckets_t buckets;
    bool keeps_start;       /* whether to keep even the anchors that are too near the start for a context */
    sapq_slots_t sizes;     /* by bucket, without the edge suffixes */
    uint64_t occupied;      /* the buckets whose size is not 0 */
    uint32_t reach;         /* the symbols of a context. An anchor with fewer before it is left out. */
    sapq_bitvector_t marks; /* the anchors, those that will be left out included */
    uint64_t anchor_count;
    sapq_run_t *runs; /* in text order */
    uint64_t run_count;
    uint64_t edges[SAPQ_MOST_EDGES], edge_count; /* their positions */
} sapq_scan_t;

/* Takes a scan with its members up to `keeps_start` set, and raises `reach` to the largest offset in use.
 * Returns SAPQ_STOPPED rather than list more than `most_runs`.
 */
sapq_status_t sapq_scan_text(sapq_scan_t *scan, uint64_t most_runs);

/* The bits that a slider may take. That also keeps its making a small part of a pass. */
static inline uint64_t sapq_slider_room(const sapq_scan_t *scan) {
    return 2 * scan->text->length;
}

static inline uint64_t sapq_bucket_at(const sapq_scan_t *scan, uint64_t position) {
    return sapq_part_of(&scan->buckets.keys,
                        sapq_bits_window(scan->text->words, position * scan->text->bits));
}

static inline uint32_t sapq_offset_at(const sapq_scan_t *scan, uint64_t position) {
    return scan->buckets.offsets[sapq_bucket_at(scan, position)];
}

/* Whether a bucket has suffixes, and those have anchors. */
static inline bool sapq_is_anchored(const sapq_scan_t *scan, uint64_t bucket) {
    return scan->buckets.offsets[bucket] != SAPQ_PERIODIC && sapq_slot(scan->sizes, bucket) > 0;
}

/* Whether a bucket has suffixes, and those are periodic. */
static inline bool sapq_has_runs(const sapq_scan_t *scan, uint64_t bucket) {
    return scan->buckets.offsets[bucket] == SAPQ_PERIODIC && sapq_slot(scan->sizes, bucket) > 0;
}

/* The end of the run that holds the periodic window at `position`. */
static inline uint64_t sapq_run_end(const sapq_scan_t *scan, uint64_t position) {
    return SAPQ_LAST_WHERE(run, scan->runs, scan->run_count, run->start <= position)->end;
}

/* The anchor of the first window that holds the symbol which ends a run; SAPQ_NONE if the text ends it. */
static inline uint64_t sapq_run_successor(const sapq_scan_t *scan, uint64_t end) {
    const uint64_t first = end + 1 - scan->sampler->window_length;
    return end == scan->text->length ? SAPQ_NONE : first + sapq_offset_at(scan, first);
}

/* Whether the run of `period` that ends at `end` is of type +1: broken by a larger symbol. */
static inline bool sapq_run_rises(const sapq_text_t *text, uint64_t end, uint32_t period) {
    return end < text->length && sapq_text_at(text, end) > sapq_text_at(text, end - period);
}

#endif
