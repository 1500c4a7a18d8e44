#include "succinct/partition.h"

#include "base/bisect.h"
#include "base/vector.h"

sapq_status_t sapq_partition_index(sapq_partition_t *partition, sapq_account_t *account, uint32_t most_bits) {
    uint64_t used = UINT64_C(1) << 63;
    for (uint64_t part = 0; part < partition->count; part++)
        used |= partition->lows[part];
    partition->shift = (uint32_t)sapq_greater(sapq_lowest_bit(used), 64 - sapq_greater(most_bits, 1));
    partition->is_exact = partition->shift == sapq_lowest_bit(used);
    const uint64_t entries = UINT64_C(1) << (64 - partition->shift);
    partition->table = sapq_alloc(account, entries + 1, sizeof *partition->table);
    if (!partition->table) return SAPQ_ERR_MEMORY;
    for (uint64_t entry = 0, part = 0; entry < entries; entry++) {
        while (part + 1 < partition->count && partition->lows[part + 1] <= entry << partition->shift)
            part++;
        partition->table[entry] = (uint32_t)part;
    }
    partition->table[entries] = (uint32_t)(partition->count - 1);
    return SAPQ_OK;
}

void sapq_partition_free(const sapq_partition_t *partition) {
    sapq_free(partition->lows);
    sapq_free(partition->table);
    sapq_free(partition->eighths);
}

#ifdef SAPQ_HAS_AVX2
enum { FAN_OUT = 8, UPPER_STRIDE = FAN_OUT * FAN_OUT };

/* With room for a whole node after any of them. */
static uint64_t layer_size(uint64_t count, uint64_t stride) {
    return (count / stride / FAN_OUT + 2) * FAN_OUT;
}

/* Signed, since AVX2 compares no others. */
static void fill_layer(const sapq_partition_t *partition, uint64_t stride, uint64_t *layer) {
    for (uint64_t at = 0; at < layer_size(partition->count, stride); at++)
        layer[at] = (at * stride < partition->count ? partition->lows[at * stride] : UINT64_MAX) ^ UINT64_C(1)
                                                                                                       << 63;
}

sapq_status_t sapq_partition_layer(sapq_partition_t *partition, sapq_account_t *account, uint64_t room) {
    if (partition->is_exact || 80 * partition->count > room) return SAPQ_OK;
    const uint64_t count = partition->count, lower = layer_size(count, FAN_OUT);
    partition->lows = sapq_resize(partition->lows, count + FAN_OUT, sizeof *partition->lows);
    partition->eighths =
        sapq_alloc(account, lower + layer_size(count, UPPER_STRIDE), sizeof *partition->eighths);
    if (!partition->lows || !partition->eighths) return SAPQ_ERR_MEMORY;
    for (uint64_t part = count; part < count + FAN_OUT; part++)
        partition->lows[part] = UINT64_MAX;
    fill_layer(partition, FAN_OUT, partition->eighths);
    fill_layer(partition, UPPER_STRIDE, partition->eighths + lower);
    return SAPQ_OK;
}

/* How many of the eight at `node`, each changed by `flip`, are above `word`. */
static inline uint64_t count_above(const uint64_t *node, __m256i flip, uint64_t word) {
    const __m256i words = _mm256_set1_epi64x((int64_t)word),
                  early = _mm256_cmpgt_epi64(
                      _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)node), flip), words),
                  late = _mm256_cmpgt_epi64(
                      _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(node + 4)), flip), words);
    return sapq_popcount(
        (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_blend_epi32(early, late, 0xaa))));
}

/* For an entry of the table with more parts than one node of the upper layer spans. */
static uint64_t bisect_upper(const sapq_partition_t *partition, const uint64_t *upper, uint64_t word,
                             uint64_t flipped) {
    const uint32_t *entry = partition->table + (word >> partition->shift);
    const uint64_t first = entry[0] / UPPER_STRIDE;
    const uint64_t count = entry[1] / UPPER_STRIDE - first + 1;
    return SAPQ_LAST_WHERE(node, first, count, (int64_t)upper[node] <= (int64_t)flipped);
}

/* A layer at a time, so that the words do not wait for each other. */
static void descend_layers(const sapq_partition_t *partition, const uint64_t *words, uint64_t count,
                           uint32_t *parts) {
    const uint32_t *table = partition->table, shift = partition->shift;
    const uint64_t *lows = partition->lows, *lower = partition->eighths,
                   *upper = lower + layer_size(partition->count, FAN_OUT);
    const __m256i none = _mm256_setzero_si256(), sign = _mm256_set1_epi64x(INT64_MIN);
    uint64_t flipped[SAPQ_WORDS_AT_ONCE], nodes[SAPQ_WORDS_AT_ONCE];
    for (uint64_t at = 0; at < count; at++) {
        /* The greatest word would pass the padding. It has the last part. */
        flipped[at] = (words[at] - (words[at] == UINT64_MAX)) ^ UINT64_C(1) << 63;
        nodes[at] = table[words[at] >> shift] / UPPER_STRIDE;
    }
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t above = count_above(upper + nodes[at] + 1, none, flipped[at]);
        nodes[at] = (above > 0 ? nodes[at] + FAN_OUT - above
                               : bisect_upper(partition, upper, words[at], flipped[at])) *
                    FAN_OUT;
    }
    for (uint64_t at = 0; at < count; at++)
        nodes[at] = (nodes[at] + FAN_OUT - 1 - count_above(lower + nodes[at], none, flipped[at])) * FAN_OUT;
    for (uint64_t at = 0; at < count; at++)
        parts[at] = (uint32_t)(nodes[at] + FAN_OUT - 1 - count_above(lows + nodes[at], sign, flipped[at]));
    for (uint64_t at = 0; lows[partition->count - 1] == UINT64_MAX && at < count; at++)
        parts[at] = words[at] == UINT64_MAX ? (uint32_t)(partition->count - 1) : parts[at];
}
#else
sapq_status_t sapq_partition_layer(sapq_partition_t *partition, sapq_account_t *account, uint64_t room) {
    (void)partition;
    (void)account;
    (void)room;
    return SAPQ_OK;
}
#endif

void sapq_parts_of(const sapq_partition_t *partition, const uint64_t *words, uint64_t count,
                   uint32_t *parts) {
    const uint32_t *table = partition->table, shift = partition->shift;
    const uint64_t *lows = partition->lows;
#ifdef SAPQ_HAS_AVX2
    if (partition->eighths) {
        descend_layers(partition, words, count, parts);
        return;
    }
#endif
    for (uint64_t at = 0; at < count; at++)
        parts[at] = table[words[at] >> shift];
    if (partition->is_exact) return;
    uint32_t further[SAPQ_WORDS_AT_ONCE]; /* the parts after parts[at] that are still in question */
    uint8_t open[SAPQ_WORDS_AT_ONCE];
    uint64_t open_count = 0;
    for (uint64_t at = 0; at < count; at++) {
        further[at] = table[(words[at] >> shift) + 1] - parts[at];
        sapq_prefetch(lows + parts[at] + (further[at] + 1) / 2);
        open[open_count] = (uint8_t)at;
        open_count += further[at] > 0;
    }
    for (uint64_t kept = 0; open_count > 0; open_count = kept) {
        kept = 0;
        for (uint64_t next = 0; next < open_count; next++) {
            const uint8_t at = open[kept] = open[next];
            const uint32_t step = further[at] - further[at] / 2;
            parts[at] += step & -(uint32_t)(lows[parts[at] + step] <= words[at]);
            further[at] -= step;
            sapq_prefetch(lows + parts[at] + (further[at] + 1) / 2);
            kept += further[at] > 0;
        }
    }
}
