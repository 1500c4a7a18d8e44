#include "reductions/text_to_prefix/stages/scan.h"

#include "reductions/text_to_prefix/stages/block_table.h"

enum { BLOCK = SAPQ_SCANNED_AT_ONCE, TABLED_AT_ONCE = 64 };

/* Adds the periodic positions `first` + i, for each bit i of `positions`. Two neighbouring periodic windows
 * overlap by more than their two periods, so by Fine and Wilf they are in one run. */
static sapq_status_t extend_runs(sapq_scan_t *scan, uint64_t first, uint64_t positions) {
    const uint32_t window_length = scan->sampler->window_length;
    while (positions != 0) {
        const uint32_t begin = sapq_lowest_bit(positions),
                       end = begin + sapq_lowest_bit(~(positions >> begin));
        positions &= ~sapq_low_mask(end);
        if (scan->run_count == 0 ||
            scan->runs[scan->run_count - 1].end != first + begin - 1 + window_length) {
            scan->runs = sapq_grow(scan->scratch, scan->runs, scan->run_count, sizeof *scan->runs);
            if (!scan->runs) return SAPQ_ERR_MEMORY;
            scan->runs[scan->run_count++].start = first + begin;
        }
        scan->runs[scan->run_count - 1].end = first + end - 1 + window_length;
    }
    return SAPQ_OK;
}

/* Counts the `count` positions from `first`, a multiple of BLOCK, by a search for each. Anchors that are too
 * far for the result go into `marks`, the word of `first` and the next. */
static inline sapq_scanned_t scan_by_search(const sapq_scan_t *scan, sapq_slots_t sizes, uint64_t first,
                                            uint32_t count, uint64_t *marks) {
    const uint8_t *offsets = scan->buckets.offsets;
    const uint64_t *text = scan->text->words, bits = scan->text->bits;
    uint64_t words[BLOCK], periodic = 0, near = 0;
    uint32_t buckets[BLOCK];
    /* One read serves as many windows as fit the word. */
    const uint32_t per_read = (64 - sapq_window_bits(scan->sampler)) / (uint32_t)bits + 1;
    if (count == 0) return (sapq_scanned_t){0};
    for (uint32_t at = 0; at < count;) {
        uint64_t word = sapq_bits_window(text, (first + at) * bits);
        for (const uint64_t end = sapq_lesser(count, at + per_read); at < end; at++, word <<= bits)
            words[at] = word;
    }
    sapq_parts_of(&scan->buckets.keys, words, count, buckets);
    for (uint32_t at = 0; at < count; at++) {
        const uint32_t offset = offsets[buckets[at]];
        sapq_slot_set(sizes, buckets[at], sapq_slot(sizes, buckets[at]) + 1);
        if (__builtin_expect(offset < BLOCK, 1)) {
            near |= UINT64_C(1) << (at + offset);
        } else if (offset == SAPQ_PERIODIC) {
            periodic |= UINT64_C(1) << at;
        } else {
            sapq_bit_set(&(sapq_bitvector_t){.words = marks}, first % 64 + at + offset);
        }
    }
    return (sapq_scanned_t){near, periodic};
}

static void add_to_size(const sapq_scan_t *scan, uint64_t bucket, int64_t change) {
    sapq_slot_set(scan->sizes, bucket, sapq_slot(scan->sizes, bucket) + (uint64_t)change);
}

/* The positions whose window is padded. */
static void scan_tail(sapq_scan_t *scan, uint64_t first) {
    for (uint64_t position = first; position < scan->text->length; position++) {
        const uint32_t offset = sapq_offset_at(scan, position);
        if (offset == SAPQ_PERIODIC || position + offset >= scan->text->length) {
            scan->edges[scan->edge_count++] = position;
        } else {
            add_to_size(scan, sapq_bucket_at(scan, position), 1);
            sapq_bit_set(&scan->marks, position + offset);
        }
    }
}

/* Takes out the positions whose anchor has too few symbols before it. */
static void discount_start(sapq_scan_t *scan) {
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket))
            scan->reach = (uint32_t)sapq_greater(scan->reach, scan->buckets.offsets[bucket]);
    }
    const uint64_t within = scan->keeps_start ? 0 : sapq_lesser(scan->reach, scan->text->length);
    for (uint64_t position = 0; position < within; position++) {
        if (position + sapq_offset_at(scan, position) >= within) continue;
        add_to_size(scan, sapq_bucket_at(scan, position), -1);
        scan->edges[scan->edge_count++] = position;
    }
}

/* The positions whose window is whole. */
typedef struct scanner {
    sapq_scan_t *scan;
    uint64_t length;
    uint32_t *periodic; /* by block; the pages of those that have none stay untouched */
    sapq_slots_t sizes[SAPQ_MAX_THREADS];
    sapq_block_table_t tables[SAPQ_MAX_THREADS];
    uint64_t spilled[SAPQ_MAX_THREADS]; /* the marks in the word after each share */
} scanner_t;

static sapq_status_t scan_share(void *user, sapq_share_t share) {
    scanner_t *scanner = user;
    const sapq_scan_t *scan = scanner->scan;
    const sapq_stretch_t stretch = sapq_stretch_of(share, scanner->length, 64);
    const sapq_slots_t sizes = scanner->sizes[share.number];
    const sapq_block_table_t *table = &scanner->tables[share.number];
    uint64_t marks[2] = {0};
    const uint64_t tabled_end = table->entries ? stretch.end - (stretch.end - stretch.begin) % BLOCK : 0;
    sapq_scanned_t tabled[TABLED_AT_ONCE] = {{0}};
    if (table->entries) sapq_block_table_fill(table);
    for (uint64_t first = stretch.begin; first < stretch.end; first += BLOCK) {
        const uint32_t count = (uint32_t)sapq_lesser(BLOCK, stretch.end - first);
        const uint64_t at = (first - stretch.begin) / BLOCK % TABLED_AT_ONCE;
        if (at == 0 && first < tabled_end)
            sapq_block_table_scan(table, scan->text->words, first,
                                  sapq_lesser(TABLED_AT_ONCE, (tabled_end - first) / BLOCK), sizes, tabled);
        const sapq_scanned_t found =
            first < tabled_end ? tabled[at]
            : sizes.wide       ? scan_by_search(scan, (sapq_slots_t){sizes.items, true}, first, count, marks)
                         : scan_by_search(scan, (sapq_slots_t){sizes.items, false}, first, count, marks);
        marks[0] |= found.anchors << (first % 64);
        marks[1] |= found.anchors >> 1 >> (63 - first % 64);
        if (found.periodic != 0) scanner->periodic[first / BLOCK] = (uint32_t)found.periodic;
        if (first % 64 == 0 && first + count < stretch.end) continue;
        scan->marks.words[first / 64] = marks[0];
        marks[0] = marks[1];
        marks[1] = 0;
    }
    scanner->spilled[share.number] = marks[0];
    if (table->entries) sapq_block_table_drain(table, sizes);
    return SAPQ_OK;
}

static sapq_status_t scan_whole_windows(sapq_scan_t *scan, uint64_t length, uint64_t most_runs) {
    const uint64_t buckets = scan->buckets.keys.count, blocks = (length + BLOCK - 1) / BLOCK;
    scanner_t scanner = {scan, length, .periodic = sapq_alloc(scan->scratch, blocks, sizeof(uint32_t))};
    if (!scanner.periodic) return SAPQ_ERR_MEMORY;
    for (uint32_t number = 0; number < scan->threads; number++) {
        SAPQ_TRY(sapq_slots_init(&scanner.sizes[number], scan->scratch, buckets, scan->text->length));
        SAPQ_TRY(sapq_block_table_init(&scanner.tables[number], scan->scratch, &scan->buckets,
                                       length / scan->threads));
    }
    SAPQ_TRY(sapq_share_out(scan->threads, scan_share, &scanner));
    scan->sizes = scanner.sizes[0];
    for (sapq_share_t share = {0, scan->threads}; share.number < share.count; share.number++) {
        scan->marks.words[(sapq_stretch_of(share, length, 64).end + 63) / 64] |=
            scanner.spilled[share.number];
        sapq_free(scanner.tables[share.number].entries);
        if (share.number == 0) continue;
        for (uint64_t bucket = 0; bucket < buckets; bucket++)
            add_to_size(scan, bucket, (int64_t)sapq_slot(scanner.sizes[share.number], bucket));
        sapq_free(scanner.sizes[share.number].items);
    }
    for (uint64_t block = 0; block < blocks; block++) {
        if (scanner.periodic[block] == 0) continue;
        SAPQ_TRY(extend_runs(scan, block * BLOCK, scanner.periodic[block]));
        if (scan->run_count > most_runs) return SAPQ_STOPPED;
    }
    sapq_free(scanner.periodic);
    return SAPQ_OK;
}

sapq_status_t sapq_scan_text(sapq_scan_t *scan, uint64_t most_runs) {
    const uint64_t length = scan->text->length,
                   whole = length - sapq_lesser(length, scan->sampler->window_length - 1);
    SAPQ_TRY(sapq_bitvector_init(&scan->marks, scan->scratch, length));
    SAPQ_TRY(scan_whole_windows(scan, whole, most_runs));
    scan_tail(scan, whole);
    discount_start(scan);
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++)
        scan->occupied += sapq_slot(scan->sizes, bucket) > 0;
    for (uint64_t word = 0; 64 * word < length; word++)
        scan->anchor_count += sapq_popcount(scan->marks.words[word]);
    return scan->runs
               ? sapq_allocated(scan->runs = sapq_resize(scan->runs, scan->run_count, sizeof *scan->runs))
               : SAPQ_OK;
}
