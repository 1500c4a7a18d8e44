/* One scan of the text: the distinct keys with their counts, the anchors, and the periodic runs. */
#ifndef SAPQ_TEXT_TO_PREFIX_SCAN_H
#define SAPQ_TEXT_TO_PREFIX_SCAN_H

#include "core/hash.h"
#include "reductions/text_to_prefix/sampling/sampler.h"
#include "succinct/bitvector.h"

typedef struct sapq_scan {
    const sapq_text_t *text;
    const sapq_sampler_t *sampler;
    sapq_account_t *scratch;
    sapq_pair_t *keys; /* ascending, without edge suffixes; the value is the count << 8 | the offset */
    uint64_t key_count;
    sapq_bitvector_t marks; /* the anchors, those of edge suffixes included */
    sapq_pair_t *runs;      /* in text order: the first symbol of each, and the one after its last */
    uint64_t run_count;
    uint16_t *table;  /* by key, where keys are short; else NULL, and `hash` is used */
    sapq_hash_t hash; /* values as in `keys` */
} sapq_scan_t;

/* An entry of `table` holds the offset in its low bits, and the count modulo what fits above them. */
enum { SAPQ_TABLE_OFFSET_BITS = 5, SAPQ_TABLE_PERIODIC = 31 };

sapq_status_t sapq_scan_text(sapq_scan_t *scan, sapq_account_t *scratch, const sapq_text_t *text,
                             const sapq_sampler_t *sampler);

static inline uint32_t sapq_scan_offset(sapq_pair_t key) {
    return key.value & 0xff;
}

static inline uint64_t sapq_scan_count(sapq_pair_t key) {
    return key.value >> 8;
}

/* The offset of the key at `position`, which must have q symbols after it. */
static inline uint32_t sapq_offset_at(const sapq_scan_t *scan, uint64_t position) {
    const uint64_t key = sapq_key_at(scan->sampler, scan->text->words, position);
    if (!scan->table) return sapq_scan_offset(*sapq_hash_find(&scan->hash, key));
    const uint32_t offset = scan->table[key] & SAPQ_TABLE_PERIODIC;
    return offset == SAPQ_TABLE_PERIODIC ? SAPQ_PERIODIC : offset;
}

/* The end of the run that holds the periodic key at `position`. */
static inline uint64_t sapq_run_end(const sapq_scan_t *scan, uint64_t position) {
    return scan->runs[sapq_pairs_below(scan->runs, scan->run_count, position + 1) - 1].value;
}

/* The anchor of the first key that holds the symbol which ends a run; SAPQ_NONE if the text ends it. */
static inline uint64_t sapq_run_successor(const sapq_scan_t *scan, uint64_t end) {
    const uint64_t first = end + 1 - scan->sampler->key_length;
    return end == scan->text->length ? SAPQ_NONE : first + sapq_offset_at(scan, first);
}

/* Whether the run of `period` that ends at `end` is of type +1: broken by a larger symbol. */
static inline bool sapq_run_rises(const sapq_text_t *text, uint64_t end, uint32_t period) {
    return end < text->length && sapq_text_at(text, end) > sapq_text_at(text, end - period);
}

#endif
