/* Each thread takes a share of the positions whose windows are whole, in batches. A batch is scanned by the
 * table of blocks if there is one, and else by finding the bucket of each position. The few windows that the
 * text's end cuts short come last. */
#include "sort/scan/scan.h"

#include "bits/batch.h"
#include "sort/scan/block_table.h"
#include "succinct/slider.h"

enum { BLOCK = SAPQ_SCANNED_AT_ONCE, BATCH = SAPQ_SLID_AT_ONCE };

/* Adds the periodic positions `first` + i, for each bit i of `positions`. Two neighbouring periodic windows
 * overlap by more than their two periods, so by Fine and Wilf they are in one run. */
static sapq_status_t extend_runs(sapq_scan_t *scan, uint64_t first, uint64_t positions) {
    const uint32_t window_length = scan->sampler->window_length;
    while (positions != 0) {
        const uint32_t begin = sapq_lowest_bit(positions);
        const uint32_t end = begin + sapq_lowest_bit(~(positions >> begin));
        positions &= ~sapq_low_mask(end);

        const uint64_t end_of_last_window = first + begin - 1 + window_length;
        const bool goes_on = scan->run_count > 0 && scan->runs[scan->run_count - 1].end == end_of_last_window;
        if (!goes_on) {
            scan->runs = sapq_grow(scan->scratch, scan->runs, scan->run_count, sizeof *scan->runs);
            if (!scan->runs) return SAPQ_ERR_MEMORY;
            scan->runs[scan->run_count++].start = first + begin;
        }
        scan->runs[scan->run_count - 1].end = first + end - 1 + window_length;
    }
    return SAPQ_OK;
}

/* Counts up to BLOCK positions of a batch, from `first`. Anchors that are too far for the result go into
 * `far`, a bit for each position from the batch's start. */
static inline sapq_scanned_t count_buckets(const uint8_t *offsets, sapq_slots_t sizes,
                                           const uint32_t *buckets, uint64_t first, uint32_t count,
                                           uint64_t *far) {
    uint64_t periodic = 0;
    uint64_t near = 0;
#pragma GCC unroll 4
    for (uint32_t at = 0; at < count; at++) {
        const uint32_t bucket = buckets[first + at];
        const uint32_t offset = offsets[bucket];
        sapq_slot_set(sizes, bucket, sapq_slot(sizes, bucket) + 1);

        if (__builtin_expect(offset < BLOCK, 1)) {
            near |= UINT64_C(1) << (at + offset);
        } else if (offset == SAPQ_PERIODIC) {
            periodic |= UINT64_C(1) << at;
        } else {
            sapq_bit_set(&(sapq_bitvector_t){.words = far}, first + at + offset);
        }
    }
    return (sapq_scanned_t){.anchors = near, .periodic = periodic};
}

/* The buckets of up to BATCH positions. */
static void find_buckets(const sapq_scan_t *scan, const sapq_slider_t *slider, uint64_t first, uint64_t count,
                         uint32_t *buckets) {
    const sapq_text_t *text = scan->text;
    uint64_t numbers[BATCH + 64];
    if (slider->steps && first + BATCH + slider->depth <= text->length) {
        sapq_read_numbers(text->words, text->bits, first, BATCH + slider->depth, numbers);
        sapq_slide(slider, numbers, buckets);
        return;
    }

    for (uint64_t done = 0; done < count; done += SAPQ_WORDS_AT_ONCE) {
        const uint64_t size = sapq_lesser(SAPQ_WORDS_AT_ONCE, count - done);
        for (uint64_t at = 0; at < size; at++)
            numbers[at] = (first + done + at) * text->bits;
        sapq_read_windows(text->words, numbers, size, numbers);
        sapq_parts_of(&scan->buckets.keys, numbers, size, buckets + done);
    }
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
    sapq_slider_t slider;
    bool has_periodic[SAPQ_MAX_THREADS];
    uint64_t spilled[SAPQ_MAX_THREADS]; /* the marks in the word after each share */
} scanner_t;

/* Takes up to BATCH positions from `first`, and fills `scanned` up to a whole word of them. */
static void scan_by_buckets(const scanner_t *scanner, sapq_slots_t sizes, uint64_t first, uint64_t count,
                            sapq_scanned_t *scanned, uint64_t *far) {
    const uint8_t *offsets = scanner->scan->buckets.offsets;
    uint32_t buckets[BATCH];
    find_buckets(scanner->scan, &scanner->slider, first, count, buckets);

    for (uint64_t done = 0; done < count || done % 64 != 0; done += BLOCK) {
        const uint32_t size = (uint32_t)sapq_lesser(BLOCK, count - sapq_lesser(count, done));
        if (sizes.wide) {
            *scanned++ = count_buckets(offsets, (sapq_slots_t){sizes.items, true}, buckets, done, size, far);
        } else {
            *scanned++ = count_buckets(offsets, (sapq_slots_t){sizes.items, false}, buckets, done, size, far);
        }
    }
}

static sapq_status_t scan_share(void *user, sapq_share_t share) {
    scanner_t *scanner = user;
    const sapq_scan_t *scan = scanner->scan;
    const sapq_stretch_t stretch = sapq_stretch_of(share, scanner->length, 64);
    const sapq_slots_t sizes = scanner->sizes[share.number];
    const sapq_block_table_t *table = &scanner->tables[share.number];
    if (table->entries) sapq_block_table_fill(table);

    uint64_t spilled = 0; /* the marks that belong to the next word */
    sapq_scanned_t scanned[BATCH / BLOCK] = {{0}};
    for (uint64_t first = stretch.begin; first < stretch.end; first += BATCH) {
        const uint64_t count = sapq_lesser(BATCH, stretch.end - first);
        uint64_t far[BATCH / 64 + 1] = {0};
        if (table->entries && count % 64 == 0) {
            sapq_block_table_scan(table, scan->text, first, count / BLOCK, sizes, scanned);
        } else {
            scan_by_buckets(scanner, sizes, first, count, scanned, far);
        }

        /* Two blocks make a word of marks. */
        const uint64_t words = (count + 63) / 64;
        uint64_t *marks = scan->marks.words + first / 64;
        uint64_t periodic = 0;
        for (uint64_t word = 0; word < words; word++) {
            const sapq_scanned_t early = scanned[2 * word];
            const sapq_scanned_t late = scanned[2 * word + 1];
            marks[word] = spilled | far[word] | early.anchors | late.anchors << BLOCK;
            spilled = late.anchors >> BLOCK;
            periodic |= early.periodic | late.periodic;
        }
        spilled |= far[words];

        if (periodic == 0) continue;
        scanner->has_periodic[share.number] = true;
        for (uint64_t block = 0; block * BLOCK < count; block++)
            scanner->periodic[first / BLOCK + block] = (uint32_t)scanned[block].periodic;
    }

    scanner->spilled[share.number] = spilled;
    if (table->entries) sapq_block_table_drain(table, sizes);
    return SAPQ_OK;
}

static const char *method_of(const scanner_t *scanner) {
    if (scanner->tables->entries) return "by table";
    return scanner->slider.steps ? "by automaton" : "by search";
}

static void count_work(const scanner_t *scanner) {
    const sapq_scan_t *scan = scanner->scan;
    const sapq_block_table_t *table = scanner->tables;
    sapq_task_count(scan->task, method_of(scanner), 1);
    sapq_task_count(scan->task, "buckets", scan->buckets.keys.count);
    if (!table->entries) {
        sapq_task_count(scan->task, "positions", scanner->length);
        return;
    }

    /* An entry is visited once for each position of its block, in ranges that share a bucket. */
    uint64_t leads = 0;
    for (uint32_t position = 0; position < table->positions; position++)
        leads += UINT64_C(1) << (position * scan->text->bits);
    const uint64_t visits = ((uint64_t)scan->threads * table->positions) << table->block_bits;
    sapq_task_count(scan->task, "blocks", scanner->length >> sapq_lowest_bit(table->positions));
    sapq_task_count(scan->task, "table entries", visits);
    sapq_task_count(scan->task, "table ranges", scan->threads * leads * scan->buckets.keys.count);
}

/* Gives each share its sizes and its table, and all of them one slider. */
static sapq_status_t equip_shares(scanner_t *scanner) {
    const sapq_scan_t *scan = scanner->scan;
    const bool is_roomy = scan->task && scan->task->holds_output;
    const uint32_t block_bits = sapq_usual_block_bits(scan->text, scan->threads, is_roomy);

    for (uint32_t share = 0; share < scan->threads; share++) {
        SAPQ_TRY(sapq_slots_init(&scanner->sizes[share], scan->scratch, scan->buckets.keys.count,
                                 scan->text->length));
        if (scan->shunned & SAPQ_BY_TABLE) continue;
        SAPQ_TRY(sapq_block_table_init(&scanner->tables[share], scan->scratch, &scan->buckets, block_bits,
                                       scan->longest_block));
    }

    const uint64_t room = scan->shunned & SAPQ_BY_AUTOMATON ? 0 : sapq_slider_room(scan);
    return sapq_slider_init(&scanner->slider, scan->scratch, &scan->buckets.keys, scan->text->bits, room);
}

/* Adds up the shares' marks and sizes, and frees what they held. Returns whether any window was periodic. */
static bool join_shares(const scanner_t *scanner) {
    sapq_scan_t *scan = scanner->scan;
    const uint64_t buckets = scan->buckets.keys.count;
    scan->sizes = scanner->sizes[0];

    bool has_periodic = false;
    for (uint32_t share = 0; share < scan->threads; share++) {
        const uint64_t end = sapq_stretch_of((sapq_share_t){share, scan->threads}, scanner->length, 64).end;
        scan->marks.words[(end + 63) / 64] |= scanner->spilled[share];
        has_periodic |= scanner->has_periodic[share];
        sapq_free(scanner->tables[share].entries);
        if (share == 0) continue;

        for (uint64_t bucket = 0; bucket < buckets; bucket++)
            add_to_size(scan, bucket, (int64_t)sapq_slot(scanner->sizes[share], bucket));
        sapq_free(scanner->sizes[share].items);
    }
    return has_periodic;
}

static sapq_status_t scan_whole_windows(sapq_scan_t *scan, uint64_t length, uint64_t most_runs) {
    const uint64_t blocks = (length + BLOCK - 1) / BLOCK;
    scanner_t scanner = {
        .scan = scan, .length = length, .periodic = sapq_alloc(scan->scratch, blocks, sizeof(uint32_t))};
    if (!scanner.periodic) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(equip_shares(&scanner));

    SAPQ_TRY(sapq_share_out(scan->threads, scan_share, &scanner));
    count_work(&scanner);
    sapq_slider_free(&scanner.slider);
    const bool is_tabled = scanner.tables->entries;
    const bool has_periodic = join_shares(&scanner);

    uint64_t periodic_blocks = 0;
    for (uint64_t block = 0; has_periodic && block < blocks; block++) {
        if (scanner.periodic[block] == 0) continue;
        periodic_blocks++;
        SAPQ_TRY(extend_runs(scan, block * BLOCK, scanner.periodic[block]));
        if (scan->run_count > most_runs) return SAPQ_STOPPED;
    }

    /* The table tells only that a block has a periodic window, so each of its positions was looked up. */
    if (is_tabled) sapq_task_count(scan->task, "positions", periodic_blocks * BLOCK);
    sapq_free(scanner.periodic);
    return SAPQ_OK;
}

sapq_status_t sapq_scan_text(sapq_scan_t *scan, uint64_t most_runs) {
    const uint64_t length = scan->text->length;
    const uint64_t whole = length - sapq_lesser(length, scan->sampler->window_length - 1);
    SAPQ_TRY(sapq_bitvector_init(&scan->marks, scan->scratch, length));
    SAPQ_TRY(scan_whole_windows(scan, whole, most_runs));
    scan_tail(scan, whole);
    discount_start(scan);

    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++)
        scan->occupied += sapq_slot(scan->sizes, bucket) > 0;
    for (uint64_t word = 0; 64 * word < length; word++)
        scan->anchor_count += sapq_popcount(scan->marks.words[word]);

    if (!scan->runs) return SAPQ_OK;
    scan->runs = sapq_resize(scan->runs, scan->run_count, sizeof *scan->runs);
    return sapq_allocated(scan->runs);
}
