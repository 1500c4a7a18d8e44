/* The batches of interval, count and locate: checked once, and handed to the index in chunks. */
#include "api/rank_range.h"
#include "api/structure.h"

static sapq_status_t admit_batch(const sapq_structure_t *index, sapq_query_t query,
                                 const sapq_pattern_t *patterns, uint64_t count, bool has_outputs) {
    SAPQ_TRY(sapq_admit(index, query, count == 0 || (patterns && has_outputs)));
    for (uint64_t at = 0; at < count; at++) {
        if (!sapq_pattern_is_set(&patterns[at])) return SAPQ_ERR_ARGUMENT;
        if (query != SAPQ_INTERVAL && sapq_is_too_short(index, &patterns[at])) return SAPQ_ERR_UNSUPPORTED;
    }
    return SAPQ_OK;
}

/* Takes up to SAPQ_MOST_BATCHED patterns. One that is above all goes in as the empty one, and is then set
 * right. */
static sapq_status_t interval_chunk(const sapq_structure_t *index, const sapq_pattern_t *patterns,
                                    uint64_t count, uint64_t *begins, uint64_t *ends) {
    static const uint64_t nothing[SAPQ_WORDS(0)] = {0, 0};
    sapq_string_t strings[SAPQ_MOST_BATCHED];
    if (count == 0) return SAPQ_OK;
    for (uint64_t at = 0; at < count; at++)
        strings[at] = sapq_pattern_string(&patterns[at]) ? patterns[at].string : (sapq_string_t){nothing, 0};
    SAPQ_TRY(index->ops.interval_batch(index->self, strings, count, begins, ends));
    for (uint64_t at = 0; at < count; at++) {
        if (!sapq_pattern_string(&patterns[at])) begins[at] = index->text.length;
        if (patterns[at].form != SAPQ_PATTERN_EXACT) ends[at] = begins[at];
    }
    return SAPQ_OK;
}

sapq_status_t sapq_interval_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns,
                                  uint64_t count, uint64_t *begins, uint64_t *ends) {
    SAPQ_TRY(admit_batch(index, SAPQ_INTERVAL, patterns, count, begins && ends));
    if (!index->ops.interval_batch || index->tap) {
        for (uint64_t at = 0; at < count; at++)
            SAPQ_TRY(sapq_interval(index, &patterns[at], &begins[at], &ends[at]));
        return SAPQ_OK;
    }
    for (uint64_t at = 0; at < count; at += SAPQ_MOST_BATCHED)
        SAPQ_TRY(interval_chunk(index, patterns + at, sapq_lesser(SAPQ_MOST_BATCHED, count - at), begins + at,
                                ends + at));
    return SAPQ_OK;
}

/* The next patterns of a batch that can occur at all. */
typedef struct chunk {
    sapq_string_t strings[SAPQ_MOST_BATCHED];
    uint64_t owners[SAPQ_MOST_BATCHED]; /* their numbers in the batch */
    uint64_t count;
    sapq_visit_hit_t visit; /* the caller's, for locate */
    void *user;
} chunk_t;

/* Takes them from *next on, and returns whether there were any. */
static bool fill_chunk(chunk_t *chunk, const sapq_pattern_t *patterns, uint64_t count, uint64_t *next) {
    uint64_t taken = 0, at = *next;
    for (; at < count && taken < SAPQ_MOST_BATCHED; at++) {
        chunk->strings[taken] = patterns[at].string;
        chunk->owners[taken] = at;
        taken += patterns[at].form == SAPQ_PATTERN_EXACT;
    }
    *next = at;
    chunk->count = taken;
    return taken > 0;
}

static bool is_direct(const sapq_structure_t *index, sapq_query_t query) {
    return index->direct & SAPQ_SET(query);
}

static sapq_status_t count_chunk(const sapq_structure_t *index, const chunk_t *chunk, uint64_t *counts) {
    uint64_t begins[SAPQ_MOST_BATCHED], ends[SAPQ_MOST_BATCHED];
    const bool direct = is_direct(index, SAPQ_COUNT);
    SAPQ_TRY(direct ? index->ops.count_batch(index->self, chunk->strings, chunk->count, ends)
                    : index->ops.interval_batch(index->self, chunk->strings, chunk->count, begins, ends));
    for (uint64_t at = 0; at < chunk->count; at++)
        counts[chunk->owners[at]] = direct ? ends[at] : ends[at] - begins[at];
    return SAPQ_OK;
}

sapq_status_t sapq_count_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns, uint64_t count,
                               uint64_t *counts) {
    SAPQ_TRY(admit_batch(index, SAPQ_COUNT, patterns, count, counts));
    if (index->tap || (is_direct(index, SAPQ_COUNT) ? !index->ops.count_batch : !index->ops.interval_batch)) {
        for (uint64_t at = 0; at < count; at++)
            SAPQ_TRY(sapq_count(index, &patterns[at], &counts[at]));
        return SAPQ_OK;
    }
    for (uint64_t at = 0; at < count; at++)
        counts[at] = 0;
    chunk_t chunk;
    for (uint64_t next = 0; fill_chunk(&chunk, patterns, count, &next);)
        SAPQ_TRY(count_chunk(index, &chunk, counts));
    return SAPQ_OK;
}

static bool renumber_hit(void *user, uint64_t pattern, uint64_t position) {
    const chunk_t *chunk = user;
    return chunk->visit(chunk->user, chunk->owners[pattern], position);
}

static sapq_status_t locate_chunk(const sapq_structure_t *index, chunk_t *chunk) {
    const sapq_text_ops_t *ops = &index->ops;
    if (is_direct(index, SAPQ_LOCATE))
        return ops->locate_batch(index->self, chunk->strings, chunk->count, renumber_hit, chunk);
    uint64_t begins[SAPQ_MOST_BATCHED], ends[SAPQ_MOST_BATCHED];
    SAPQ_TRY(ops->interval_batch(index->self, chunk->strings, chunk->count, begins, ends));
    sapq_visit_intervals(ops->sa, ops->sa_batch, index->self, begins, ends, chunk->count, renumber_hit,
                         chunk);
    return SAPQ_OK;
}

sapq_status_t sapq_locate_batch(const sapq_structure_t *index, const sapq_pattern_t *patterns, uint64_t count,
                                sapq_visit_hit_t visit, void *user) {
    SAPQ_TRY(admit_batch(index, SAPQ_LOCATE, patterns, count, visit));
    if (index->tap ||
        (is_direct(index, SAPQ_LOCATE) ? !index->ops.locate_batch : !index->ops.interval_batch)) {
        for (uint64_t at = 0; at < count; at++)
            SAPQ_TRY(sapq_unless_stopped(
                sapq_locate(index, &patterns[at], sapq_relay_hit, &(sapq_hit_relay_t){visit, user, at})));
        return SAPQ_OK;
    }
    chunk_t chunk;
    chunk.visit = visit;
    chunk.user = user;
    for (uint64_t next = 0; fill_chunk(&chunk, patterns, count, &next);)
        SAPQ_TRY(locate_chunk(index, &chunk));
    return SAPQ_OK;
}
