#include "reductions/text_to_prefix/index.h"
#include "reductions/text_to_prefix/stages/contexts.h"

/* A table has a place for every two entries. Where that is small beside the text it has more, so that most
 * searches end in it. */
enum { POSITIONS_A_PLACE = 1024, MOST_PLACES_AN_ENTRY = 8 };

/* Fills a table as the ascending values of its field go by. */
typedef struct table_filler {
    const sapq_entry_table_t *table;
    uint64_t size, filled;
} table_filler_t;

static void fill_to(table_filler_t *filler, uint64_t end, uint64_t entry) {
    for (; filler->filled < sapq_lesser(end, filler->size); filler->filled++)
        sapq_int_put(filler->table->firsts, filler->filled, entry);
}

static sapq_status_t add_table(sapq_directory_t *directory, sapq_account_t *account, sapq_field_t field,
                               uint64_t largest, uint64_t text_length, table_filler_t *filler) {
    const uint64_t places =
        sapq_greater(directory->count / 2,
                     sapq_lesser(directory->count * MOST_PLACES_AN_ENTRY, text_length / POSITIONS_A_PLACE));
    sapq_entry_table_t *table = &directory->tables[field];
    table->low_bits = (uint32_t)sapq_lesser(63, sapq_bit_width(largest / (places + 1)));
    *filler = (table_filler_t){table, (largest >> table->low_bits) + 2, 0};
    return sapq_ints_init(&table->firsts, account, filler->size, directory->count);
}

static void lay_out(sapq_directory_t *directory, uint32_t queries, const sapq_ordered_t *ordered,
                    uint64_t anchors) {
    const uint8_t anchor_bits = (uint8_t)sapq_bit_width(anchors);
    uint8_t width[SAPQ_FIELDS] = {0};
    width[SAPQ_FIELD_CONTEXT] = (uint8_t)(ordered->tree.string_bits + 1);
    width[SAPQ_FIELD_OFFSET] = (uint8_t)sapq_bit_width(ordered->scan->reach);
    width[SAPQ_FIELD_RANK] = (uint8_t)directory->tables[SAPQ_FIELD_RANK].low_bits;
    if (queries != SAPQ_SET(SAPQ_SA))
        width[SAPQ_FIELD_KEY] = (uint8_t)sapq_window_bits(ordered->scan->sampler);
    if (queries & SAPQ_SET(SAPQ_SA)) width[SAPQ_FIELD_SHIFT] = anchor_bits;
    if (queries & (SAPQ_SET(SAPQ_ISA) | SAPQ_SET(SAPQ_RANK) | SAPQ_SET(SAPQ_INTERVAL))) {
        width[SAPQ_FIELD_START] = (uint8_t)sapq_bit_width(ordered->scan->text->length);
        width[SAPQ_FIELD_BASE] = anchor_bits;
    }
    if (queries & SAPQ_SET(SAPQ_INTERVAL))
        width[SAPQ_FIELD_EDGES] = (uint8_t)sapq_bit_width(ordered->scan->edge_count);
    if (queries & SAPQ_LISTING_QUERIES) width[SAPQ_FIELD_LOW] = width[SAPQ_FIELD_HIGH] = anchor_bits;
    uint32_t bit = 0;
    for (uint32_t field = 0; field < SAPQ_FIELDS; bit += width[field++]) {
        if (bit % 8 + width[field] > 64) bit += 8 - bit % 8;
        directory->places[field] = (sapq_field_place_t){sapq_low_mask(width[field]), bit / 8, bit % 8};
    }
    directory->entry_bytes = (bit + 7) / 8;
}

static void write_entry(const sapq_directory_t *directory, uint64_t entry, const uint64_t *fields) {
    for (uint32_t field = 0; field < SAPQ_FIELDS; field++) {
        const sapq_field_place_t place = directory->places[field];
        if (place.mask == 0) continue;
        uint64_t word = 0;
        memcpy(&word, sapq_entry_at(directory, entry) + place.byte, sizeof word);
        word |= sapq_little_endian((fields[field] & place.mask) << place.shift);
        memcpy(sapq_entry_at(directory, entry) + place.byte, &word, sizeof word);
    }
}

/* A one, and then the bucket's X as it is coded. */
static uint64_t marked_context(const sapq_ordered_t *ordered, uint64_t bucket) {
    const sapq_context_tree_t *tree = &ordered->tree;
    if (!tree->codes) {
        const sapq_word_t context = sapq_bucket_context(&ordered->scan->buckets, bucket);
        return UINT64_C(1) << (context.length * tree->symbol_bits) | context.code;
    }
    const uint64_t prefix = tree->codes[sapq_context_node(tree, ordered->scan, bucket)].prefix;
    return (UINT64_C(1) << 63 | prefix >> 1) >> sapq_lowest_bit(prefix);
}

sapq_status_t sapq_directory_build(sapq_directory_t *directory, const sapq_build_t *build,
                                   const sapq_ordered_t *ordered, const sapq_contexts_t *contexts,
                                   const sapq_edge_t *edge) {
    const sapq_scan_t *scan = ordered->scan;
    const uint32_t window_bits = sapq_window_bits(ordered->scan->sampler);
    sapq_account_t *account = sapq_account_child(build->account, "directory");
    *directory =
        (sapq_directory_t){.count = scan->occupied, .has_bit_contexts = ordered->tree.symbol_bits == 1};
    table_filler_t by_rank = {0}, by_key = {0};
    if (build->queries & SAPQ_SET(SAPQ_SA))
        SAPQ_TRY(
            add_table(directory, account, SAPQ_FIELD_RANK, scan->text->length, scan->text->length, &by_rank));
    if (build->queries != SAPQ_SET(SAPQ_SA))
        SAPQ_TRY(add_table(directory, account, SAPQ_FIELD_KEY, sapq_low_mask(window_bits), scan->text->length,
                           &by_key));
    lay_out(directory, build->queries, ordered, contexts->strings.count);
    directory->entries =
        sapq_alloc(account, (directory->count + 1) * directory->entry_bytes + sizeof(uint64_t), 1);
    if (!directory->entries) return SAPQ_ERR_MEMORY;

    uint64_t start = 0, edges = 0;
    for (uint64_t bucket = 0, entry = 0; entry < directory->count;
         start += sapq_slot(scan->sizes, bucket++)) {
        if (sapq_slot(scan->sizes, bucket) == 0) continue;
        const uint64_t key = scan->buckets.keys.lows[bucket] >> (64 - window_bits),
                       base = contexts->base[bucket];
        while (edges < edge->count && edge->first_words[edges] < scan->buckets.keys.lows[bucket])
            edges++;
        const uint64_t fields[SAPQ_FIELDS] = {
            start,
            key,
            sapq_is_anchored(scan, bucket) ? marked_context(ordered, bucket) : 0,
            scan->buckets.offsets[bucket],
            base - start,
            start,
            base,
            edges,
            contexts->low ? contexts->low[bucket] : 0,
            contexts->high ? contexts->high[bucket] : 0};
        write_entry(directory, entry, fields);
        fill_to(&by_rank, (start >> directory->tables[SAPQ_FIELD_RANK].low_bits) + 1, entry);
        fill_to(&by_key, (key >> directory->tables[SAPQ_FIELD_KEY].low_bits) + 1, entry++);
    }
    write_entry(directory, directory->count,
                (const uint64_t[SAPQ_FIELDS]){[SAPQ_FIELD_START] = start, [SAPQ_FIELD_EDGES] = edge->count});
    fill_to(&by_rank, UINT64_MAX, directory->count);
    fill_to(&by_key, UINT64_MAX, directory->count);
    return SAPQ_OK;
}
