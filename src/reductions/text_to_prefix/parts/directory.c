#include "reductions/text_to_prefix/parts/directory.h"

#include "core/structure.h"

/* Fills the buckets of one column as its ascending values go by. */
typedef struct bucket_filler {
    sapq_ints_t buckets;
    uint64_t count, filled;
    uint32_t low_bits;
} bucket_filler_t;

static void fill_to(bucket_filler_t *filler, uint64_t end, uint64_t row) {
    for (; filler->filled < sapq_lesser(end, filler->count); filler->filled++)
        sapq_int_put(filler->buckets, filler->filled, row);
}

/* Sizes a column of values up to `largest` so that a bucket has two to four rows. */
static sapq_status_t add_search(sapq_directory_t *directory, sapq_account_t *account, sapq_column_t column,
                                uint64_t largest, bucket_filler_t *filler) {
    const uint32_t low_bits = (uint32_t)sapq_lesser(63, sapq_bit_width(largest / (directory->count / 2 + 1)));
    directory->width[column] = (uint8_t)low_bits;
    SAPQ_TRY(
        sapq_ints_init(&directory->buckets[column], account, (largest >> low_bits) + 2, directory->count));
    *filler = (bucket_filler_t){directory->buckets[column], (largest >> low_bits) + 2, 0, low_bits};
    return SAPQ_OK;
}

static void lay_out(sapq_directory_t *directory, uint32_t queries, const sapq_scan_t *scan,
                    uint64_t anchors) {
    const uint8_t anchor_bits = (uint8_t)sapq_bit_width(anchors);
    uint8_t *width = directory->width;
    width[SAPQ_COLUMN_CONTEXT] = (uint8_t)((scan->sampler->tau - 1) * scan->sampler->bits + 1);
    if (queries & SAPQ_SET(SAPQ_SA)) width[SAPQ_COLUMN_SHIFT] = anchor_bits;
    if (queries & (SAPQ_SET(SAPQ_ISA) | SAPQ_SET(SAPQ_RANK) | SAPQ_SET(SAPQ_INTERVAL))) {
        width[SAPQ_COLUMN_START] = (uint8_t)sapq_bit_width(scan->text->length);
        width[SAPQ_COLUMN_BASE] = anchor_bits;
    }
    if (queries & SAPQ_RANGE_QUERIES) width[SAPQ_COLUMN_LOW] = width[SAPQ_COLUMN_HIGH] = anchor_bits;
    for (uint32_t column = 0; column < SAPQ_COLUMNS; column++) {
        directory->start[column] = (uint16_t)directory->row_bits;
        directory->row_bits += width[column];
    }
}

static void write_row(const sapq_directory_t *directory, sapq_writer_t *writer, const uint64_t *cells) {
    for (uint32_t column = 0; column < SAPQ_COLUMNS; column++) {
        if (directory->width[column] > 0)
            sapq_write(writer, cells[column] & sapq_low_mask(directory->width[column]),
                       directory->width[column]);
    }
}

sapq_status_t sapq_directory_build(sapq_directory_t *directory, const sapq_build_t *build,
                                   const sapq_scan_t *scan, const sapq_contexts_t *contexts) {
    const sapq_sampler_t *sampler = scan->sampler;
    sapq_account_t *account = sapq_account_child(build->account, "directory");
    *directory = (sapq_directory_t){.count = scan->key_count, .symbol_bits = sampler->bits};
    bucket_filler_t by_rank = {0}, by_key = {0};
    if (build->queries & SAPQ_SET(SAPQ_SA))
        SAPQ_TRY(add_search(directory, account, SAPQ_COLUMN_RANK, scan->text->length, &by_rank));
    if (build->queries != SAPQ_SET(SAPQ_SA))
        SAPQ_TRY(
            add_search(directory, account, SAPQ_COLUMN_KEY, sapq_low_mask(sapq_key_bits(sampler)), &by_key));
    lay_out(directory, build->queries, scan, contexts->strings.count);
    directory->rows = sapq_stream_alloc(account, (directory->count + 1) * directory->row_bits);
    if (!directory->rows) return SAPQ_ERR_MEMORY;

    sapq_writer_t writer = {.next = directory->rows};
    uint64_t start = 0;
    for (uint64_t row = 0; row < directory->count; start += sapq_scan_count(scan->keys[row++])) {
        const sapq_pair_t key = scan->keys[row];
        const uint64_t base = contexts->base ? contexts->base[row] : 0;
        uint64_t cells[SAPQ_COLUMNS] = {start, key.key, 0, base - start, start, base, contexts->low[row], 0};
        if (directory->width[SAPQ_COLUMN_HIGH] > 0) cells[SAPQ_COLUMN_HIGH] = contexts->high[row];
        if (sapq_scan_offset(key) != SAPQ_PERIODIC) {
            const sapq_word_t context = sapq_key_context(sampler, key.key, sapq_scan_offset(key));
            cells[SAPQ_COLUMN_CONTEXT] = UINT64_C(1) << (context.length * sampler->bits) | context.code;
        }
        write_row(directory, &writer, cells);
        fill_to(&by_rank, (start >> by_rank.low_bits) + 1, row);
        fill_to(&by_key, (key.key >> by_key.low_bits) + 1, row);
    }
    write_row(directory, &writer, (const uint64_t[SAPQ_COLUMNS]){[SAPQ_COLUMN_START] = start});
    sapq_writer_finish(&writer);
    fill_to(&by_rank, UINT64_MAX, directory->count);
    fill_to(&by_key, UINT64_MAX, directory->count);
    return SAPQ_OK;
}
