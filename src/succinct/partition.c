#include "succinct/partition.h"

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

void sapq_parts_of(const sapq_partition_t *partition, const uint64_t *words, uint64_t count,
                   uint32_t *parts) {
    const uint32_t *table = partition->table, shift = partition->shift;
    const uint64_t *lows = partition->lows;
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
