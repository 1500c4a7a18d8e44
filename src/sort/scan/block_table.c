#include "sort/scan/block_table.h"

enum { MOST_MARK_BITS = 23, BLOCKS_A_READ = 4, BLOCKS_AHEAD = 32 };

/* Blocks grow while the table is far smaller than the text, and either fits a large cache or has at most
 * n^(3/4) entries. So their length grows with log n. One that is asked for may take a table of ASKED_BITS. */
enum { CACHED_BITS = 20, POSITIONS_AN_ENTRY = 96, ASKED_BITS = 24 };

/* Over sparse codes a scan reads few of the entries, so more of them fit the cache. */
enum { POSITIONS_A_SPARSE_ENTRY = 6 };

/* Blocks half as long would undo what a second thread gains. So up to this many threads have tables as large
 * as one thread's, and more divide that space among them. */
enum { FULL_TABLES = 4 };

/* A read of the text gives several blocks, but no more than are scanned at once. */
static inline uint32_t blocks_a_read(uint32_t positions) {
    return (uint32_t)sapq_lesser(BLOCKS_A_READ, SAPQ_SCANNED_AT_ONCE / positions);
}

/* Whether the last of them still ends within the word that is read. */
static bool fits_a_read(const sapq_buckets_t *buckets, uint32_t positions) {
    return (blocks_a_read(positions) * positions - 1) * buckets->bits <= buckets->keys.shift;
}

static uint64_t farthest_anchor(const sapq_buckets_t *buckets) {
    uint64_t farthest = 0;
    for (uint64_t bucket = 0; bucket < buckets->keys.count; bucket++) {
        const uint32_t offset = buckets->offsets[bucket];
        farthest = sapq_greater(farthest, offset == SAPQ_PERIODIC ? 0 : offset);
    }
    return farthest;
}

typedef struct limits {
    uint64_t positions, block_bits;
    uint64_t farthest; /* the offset of an anchor, for which an entry needs a mark */
} limits_t;

uint32_t sapq_usual_block_bits(const sapq_text_t *text, uint32_t threads, bool is_roomy) {
    const uint64_t length = is_roomy ? 2 * text->length : text->length;
    const uint64_t entries = length / POSITIONS_AN_ENTRY * FULL_TABLES / sapq_greater(threads, FULL_TABLES);
    const uint64_t cacheable = sapq_greater(CACHED_BITS, sapq_bit_width(length) * 3 / 4);
    const uint64_t bits = sapq_lesser(cacheable, sapq_bit_width(entries));
    if (!is_roomy || !sapq_has_sparse_codes(text)) return (uint32_t)bits;

    const uint64_t sparse_entries = text->length / POSITIONS_A_SPARSE_ENTRY / threads;
    return (uint32_t)sapq_greater(bits, sapq_lesser(ASKED_BITS, sapq_bit_width(sparse_entries)));
}

static bool can_double_block(const sapq_block_table_t *table, limits_t limits) {
    const uint32_t positions = 2 * table->positions;
    if (positions > limits.positions) return false;
    if (table->block_bits + table->positions * table->buckets->bits > limits.block_bits) return false;
    return limits.farthest + positions <= MOST_MARK_BITS && fits_a_read(table->buckets, positions);
}

sapq_status_t sapq_block_table_init(sapq_block_table_t *table, sapq_account_t *account,
                                    const sapq_buckets_t *buckets, uint32_t usual_bits, uint32_t longest) {
    const uint64_t farthest = farthest_anchor(buckets);
    *table = (sapq_block_table_t){.buckets = buckets, .block_bits = 64 - buckets->keys.shift, .positions = 1};
    if (!buckets->keys.is_exact || farthest >= MOST_MARK_BITS || !fits_a_read(buckets, 1)) return SAPQ_OK;

    const limits_t limits = {
        .positions = longest > 0 ? longest : SAPQ_LONGEST_BLOCK,
        .block_bits = longest > 0 ? ASKED_BITS : usual_bits,
        .farthest = farthest,
    };
    while (can_double_block(table, limits)) {
        table->block_bits += table->positions * buckets->bits;
        table->positions *= 2;
    }

    table->mark_bits = (uint32_t)farthest + table->positions;
    table->entries = sapq_alloc(account, UINT64_C(1) << table->block_bits, sizeof *table->entries);
    return sapq_allocated(table->entries);
}

/* Consecutive blocks that have the window at `position` in one bucket. */
typedef struct range {
    uint32_t position;
    uint64_t bucket, begin, end;
} range_t;

typedef void (*range_work_t)(const sapq_block_table_t *table, range_t range, sapq_slots_t sizes);

/* Buckets are in the order of their windows, so each has one range for every `lead`, the symbols before. */
SAPQ_INLINE void for_each_range(sapq_block_table_t table, range_work_t work, sapq_slots_t sizes) {
    const sapq_partition_t keys = table.buckets->keys;
    for (uint32_t position = 0; position < table.positions; position++) {
        const uint32_t rest_bits = table.block_bits - position * table.buckets->bits;
        const uint64_t blocks_a_lead = UINT64_C(1) << rest_bits;

        for (uint64_t lead = 0; lead >> table.block_bits == 0; lead += blocks_a_lead) {
            range_t range = {.position = position, .begin = lead};
            for (; range.bucket < keys.count; range.bucket++) {
                const uint64_t next = range.bucket + 1;
                range.end = lead + (next < keys.count ? keys.lows[next] >> (64 - rest_bits) : blocks_a_lead);
                work(&table, range, sizes);
                range.begin = range.end;
            }
        }
    }
}

static inline void mark_range(const sapq_block_table_t *table, range_t range, sapq_slots_t sizes) {
    (void)sizes;
    const uint32_t offset = table->buckets->offsets[range.bucket];
    const uint32_t bit = offset == SAPQ_PERIODIC ? table->mark_bits : range.position + offset;
    for (uint64_t block = range.begin; block < range.end; block++)
        table->entries[block] |= UINT32_C(1) << bit;
}

void sapq_block_table_fill(const sapq_block_table_t *table) {
    for_each_range(*table, mark_range, (sapq_slots_t){0});
}

/* Not inlined, which leaves the registers to the scan. */
__attribute__((noinline)) static void add_to_sizes(const sapq_block_table_t *table, uint64_t block,
                                                   uint64_t count, sapq_slots_t sizes) {
    const sapq_partition_t *keys = &table->buckets->keys;
    for (uint32_t position = 0; position < table->positions; position++) {
        const uint64_t window = block << (64 - table->block_bits + position * table->buckets->bits);
        const uint32_t bucket = keys->table[window >> keys->shift];
        sapq_slot_set(sizes, bucket, sapq_slot(sizes, bucket) + count);
    }
}

/* An entry tells only that some position is periodic. This finds which, among those scanned at once. */
__attribute__((noinline)) static uint64_t find_periodic(const sapq_buckets_t *buckets, const uint64_t *text,
                                                        uint64_t first) {
    uint64_t periodic = 0;
    for (uint64_t at = 0; at < SAPQ_SCANNED_AT_ONCE; at++) {
        const uint64_t word = sapq_bits_window(text, (first + at) * buckets->bits);
        const uint32_t bucket = buckets->keys.table[word >> buckets->keys.shift];
        periodic |= (uint64_t)(buckets->offsets[bucket] == SAPQ_PERIODIC) << at;
    }
    return periodic;
}

/* Each block adds one to its entry's count, and ors its marks in at the top of a word that moves down. */
SAPQ_INLINE void scan_blocks(const sapq_block_table_t *table, uint32_t positions, const sapq_text_t *text,
                             uint64_t first, uint64_t count, sapq_slots_t sizes, sapq_scanned_t *scanned) {
    uint32_t *const entries = table->entries;
    const uint64_t *const words = text->words;
    const uint64_t bits = table->buckets->bits;
    const uint64_t step = positions * bits; /* from a block to the next */
    const uint64_t to_block = 64 - table->block_bits;
    const uint64_t to_top = 64 - table->mark_bits;
    const uint32_t one = UINT32_C(2) << table->mark_bits;
    const uint32_t periodic_flag = one / 2;
    const uint32_t blocks = blocks_a_read(positions);

    /* A large table misses the nearer caches, so entries are loaded ahead, except at the text's end. */
    const uint64_t end = (first + count * SAPQ_SCANNED_AT_ONCE) * bits;
    const uint64_t ahead = sapq_lesser(BLOCKS_AHEAD * step, text->length * bits - end);

    uint64_t start = first * bits;
    for (; count > 0; count--, first += SAPQ_SCANNED_AT_ONCE) {
        uint64_t marks = 0;
        uint32_t seen = 0;
        for (uint32_t done = 0; done < SAPQ_SCANNED_AT_ONCE; done += blocks * positions) {
            uint64_t word = sapq_bits_window(words, start);
            uint64_t later = sapq_bits_window(words, start + ahead);
#pragma GCC unroll 4
            for (uint32_t taken = 0; taken < blocks; taken++) {
                sapq_prefetch(entries + (later >> to_block));
                const uint64_t block = word >> to_block;
                const uint32_t entry = entries[block] + one;
                entries[block] = entry;
                marks = marks >> positions | (uint64_t)entry << to_top;
                seen |= entry;

                const bool has_wrapped = entry < one;
                if (__builtin_expect(has_wrapped, 0))
                    add_to_sizes(table, block, (UINT64_C(1) << 32) / one, sizes);
                word <<= step;
                later <<= step;
            }
            start += blocks * step;
        }

        *scanned++ = (sapq_scanned_t){
            .anchors = marks >> (to_top - SAPQ_SCANNED_AT_ONCE + positions),
            .periodic = seen & periodic_flag ? find_periodic(table->buckets, words, first) : 0,
        };
    }
}

/* Each length of a block gets a loop of its own, with constant shifts. */
void sapq_block_table_scan(const sapq_block_table_t *table, const sapq_text_t *text, uint64_t first,
                           uint64_t count, sapq_slots_t sizes, sapq_scanned_t *scanned) {
    switch (table->positions) {
        case 1:
            scan_blocks(table, 1, text, first, count, sizes, scanned);
            break;
        case 2:
            scan_blocks(table, 2, text, first, count, sizes, scanned);
            break;
        case 4:
            scan_blocks(table, 4, text, first, count, sizes, scanned);
            break;
        case 8:
            scan_blocks(table, 8, text, first, count, sizes, scanned);
            break;
        default:
            scan_blocks(table, SAPQ_LONGEST_BLOCK, text, first, count, sizes, scanned);
    }
}

static inline void count_range(const sapq_block_table_t *table, range_t range, sapq_slots_t sizes) {
    uint64_t size = sapq_slot(sizes, range.bucket);
    for (uint64_t block = range.begin; block < range.end; block++)
        size += table->entries[block] >> (table->mark_bits + 1);
    sapq_slot_set(sizes, range.bucket, size);
}

void sapq_block_table_drain(const sapq_block_table_t *table, sapq_slots_t sizes) {
    for_each_range(*table, count_range, sizes);
}
