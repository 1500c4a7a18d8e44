/* Prefix queries from text queries (Kempa and Kociumaka, sections 4.2 to 9.2).
 *
 * The text has a block for each string: the string reversed, a separator, and its index in two digits of
 * their own. The suffixes that begin with reverse(X) and the separator are then the matches of X, in the
 * order of their indexes. For `min` the blocks are in the order of their values. */
#include <inttypes.h>

#include "bits/radix_sort.h"
#include "bits/spread.h"
#include "reductions/block_visitor.h"
#include "reductions/bounds.h"
#include "reductions/range_table.h"
#include "succinct/stores.h"

typedef struct via_text {
    sapq_structure_t *inner;
    sapq_range_table_t table;
    sapq_strings_t strings;  /* with words for special-rank only */
    sapq_ints_t block_order; /* the string in each block; for min only */
    sapq_ints_t block_of;    /* its inverse; for min together with special-rank only */
    sapq_spreader_t symbols, digits;
    uint32_t index_digits, block_length, text_bits;
} via_text_t;

/* A block is at most 64 symbols of a string, the separator and 33 digits, at 16 bits or fewer. */
typedef struct block_pattern {
    uint64_t words[SAPQ_WORDS(98 * 16)];
    sapq_pattern_t pattern;
} block_pattern_t;

static inline void write_block(const via_text_t *via, sapq_writer_t *writer, sapq_word_t string,
                               uint64_t index) {
    const uint32_t bits = via->strings.bits;
    sapq_write_all_codes(writer, &via->symbols, sapq_reverse_symbols(string.code, string.length, bits),
                         string.length);
    sapq_write(writer, (UINT64_C(1) << bits) + 2, via->text_bits);
    sapq_write_all_codes(writer, &via->digits, index, via->index_digits);
}

/* The pattern that parts the matches before `index` from the rest. */
static const sapq_pattern_t *cut_at(const via_text_t *via, sapq_word_t prefix, uint64_t index,
                                    block_pattern_t *block) {
    sapq_writer_t writer = {.next = block->words};
    write_block(via, &writer, prefix, index);
    sapq_writer_finish(&writer);
    block->pattern =
        (sapq_pattern_t){{block->words, prefix.length + 1 + via->index_digits}, SAPQ_PATTERN_EXACT};
    return &block->pattern;
}

static uint64_t string_in(const via_text_t *via, uint64_t block) {
    return via->block_order.words ? sapq_int(via->block_order, block) : block;
}

/* The sort is stable, which is what makes a tie go to the leftmost string. */
static sapq_status_t order_by_value(via_text_t *via, sapq_build_t *build, const sapq_strings_t *strings) {
    sapq_build_phase(build, "sort values");
    sapq_build_count(build, "strings", strings->count);
    sapq_account_t *account = sapq_account_child(build->account, "block order");
    sapq_pair_t *pairs = sapq_alloc(build->scratch, strings->count, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    for (uint64_t index = 0; index < strings->count; index++)
        pairs[index] = (sapq_pair_t){strings->values[index], index};
    SAPQ_TRY(sapq_sort_pairs(build->scratch, pairs, strings->count));
    SAPQ_TRY(sapq_ints_init(&via->block_order, account, strings->count, strings->count));
    if (build->queries & SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK))
        SAPQ_TRY(sapq_ints_init(&via->block_of, account, strings->count, strings->count));
    for (uint64_t block = 0; block < strings->count; block++) {
        sapq_int_put(via->block_order, block, pairs[block].value);
        if (via->block_of.words) sapq_int_put(via->block_of, pairs[block].value, block);
    }
    sapq_free(pairs);
    return SAPQ_OK;
}

static sapq_status_t check_limits(const sapq_strings_t *strings, bool needs_table, uint32_t block_length,
                                  sapq_error_t *error) {
    if (strings->bits == 16) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "via-text adds three symbols, so the largest alphabet that works has 32768");
    }
    if (needs_table && strings->length * strings->bits > SAPQ_RANGE_TABLE_BITS) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "strings of %" PRIu32
                         " symbols are too long for the table of via-text, which takes %d bits: the longest "
                         "that work have %" PRIu32,
                         strings->length, SAPQ_RANGE_TABLE_BITS, SAPQ_RANGE_TABLE_BITS / strings->bits);
    }
    if (strings->count > SAPQ_MAX_LENGTH / block_length) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "too many strings for via-text: the most that work is %" PRIu64,
                         SAPQ_MAX_LENGTH / block_length);
    }
    return SAPQ_OK;
}

/* The symbols of the strings, two digits and the separator. */
static uint32_t sigma_for(const sapq_strings_t *strings) {
    return (UINT32_C(1) << strings->bits) + 3;
}

/* All that follows from the shape of the strings. */
static via_text_t lay_out(const sapq_strings_t *strings) {
    const uint32_t index_digits = sapq_bit_width(strings->count),
                   text_bits = sapq_symbol_bits(sigma_for(strings));
    return (via_text_t){.table = {.bits = strings->bits},
                        .strings = {NULL, strings->count, strings->length, strings->bits, NULL},
                        .symbols = sapq_spreader(strings->bits, text_bits, 0, 0),
                        .digits = sapq_spreader(1, text_bits, 0, UINT32_C(1) << strings->bits),
                        .index_digits = index_digits,
                        .block_length = strings->length + 1 + index_digits,
                        .text_bits = text_bits};
}

static sapq_status_t via_text_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    const bool needs_table =
        build->queries &
        (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK) | SAPQ_SET(SAPQ_PREFIX_RANK));
    via_text_t *via = *self = sapq_alloc(build->account, 1, sizeof *via);
    if (!via) return SAPQ_ERR_MEMORY;
    *via = lay_out(strings);
    SAPQ_TRY(check_limits(strings, needs_table, via->block_length, build->error));
    if (build->queries & SAPQ_SET(SAPQ_PREFIX_MIN)) SAPQ_TRY(order_by_value(via, build, strings));

    sapq_build_phase(build, "encode");
    sapq_build_count(build, "strings", strings->count);
    const uint64_t length = strings->count * via->block_length;
    uint64_t *words = sapq_stream_alloc(build->scratch, length * via->text_bits);
    if (!words) return SAPQ_ERR_MEMORY;
    sapq_writer_t writer = {.next = words};
    for (uint64_t block = 0; block < strings->count; block++) {
        const uint64_t index = string_in(via, block);
        write_block(via, &writer, (sapq_word_t){sapq_strings_at(strings, index), strings->length}, index);
    }
    sapq_writer_finish(&writer);
    SAPQ_TRY(sapq_build_inner_text_index(
        build, &(sapq_text_t){words, length, sigma_for(strings), via->text_bits, NULL}, &via->inner));
    sapq_free(words);

    if (build->queries & SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK))
        SAPQ_TRY(sapq_strings_copy(build->account, strings, &via->strings));
    if (!needs_table) return SAPQ_OK;
    sapq_build_phase(build, "range table");
    return sapq_range_table_build(&via->table, build, strings, via->index_digits);
}

static uint64_t via_text_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    const via_text_t *via = self;
    if (rank >= sapq_range_count(&via->table, prefix)) return SAPQ_NONE;
    uint64_t position = 0;
    sapq_sa(via->inner, sapq_range_begin(&via->table, prefix) + rank, &position);
    return string_in(via, position / via->block_length);
}

static uint64_t via_text_special_rank(const void *self, uint64_t index, uint32_t length) {
    const via_text_t *via = self;
    const uint32_t skipped = via->strings.length - length;
    const uint64_t block = via->block_of.words ? sapq_int(via->block_of, index) : index;
    uint64_t rank = 0;
    sapq_isa(via->inner, block * via->block_length + skipped, &rank);
    return rank -
           sapq_range_begin(&via->table, (sapq_word_t){sapq_shift_right(sapq_strings_at(&via->strings, index),
                                                                        skipped * via->strings.bits),
                                                       length});
}

static sapq_status_t via_text_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    const via_text_t *via = self;
    const uint64_t begin = sapq_range_begin(&via->table, prefix);
    block_pattern_t cut;
    *rank = 0;
    if (begin == SAPQ_NONE) return SAPQ_OK;
    SAPQ_TRY(sapq_rank(via->inner, cut_at(via, prefix, end, &cut), rank));
    *rank -= begin;
    return SAPQ_OK;
}

static sapq_status_t via_text_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                     sapq_visit_t visit, void *user) {
    const via_text_t *via = self;
    sapq_block_visitor_t visitor = {visit, user, via->block_length, via->block_order};
    block_pattern_t low, high;
    return sapq_report(via->inner, cut_at(via, prefix, begin, &low), cut_at(via, prefix, end, &high),
                       sapq_visit_block, &visitor);
}

static sapq_status_t via_text_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                    bool *empty) {
    const via_text_t *via = self;
    block_pattern_t low, high;
    return sapq_empty(via->inner, cut_at(via, prefix, begin, &low), cut_at(via, prefix, end, &high), empty);
}

static sapq_status_t via_text_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                  uint64_t *index) {
    const via_text_t *via = self;
    block_pattern_t low, high;
    SAPQ_TRY(sapq_min(via->inner, cut_at(via, prefix, begin, &low), cut_at(via, prefix, end, &high), index));
    if (*index != SAPQ_NONE) *index = string_in(via, *index / via->block_length);
    return SAPQ_OK;
}

static sapq_query_t text_query_for(sapq_query_t query) {
    static const sapq_query_t equivalent[] = {SAPQ_SA,     SAPQ_ISA,   SAPQ_RANK,
                                              SAPQ_REPORT, SAPQ_EMPTY, SAPQ_MIN};
    return equivalent[query - SAPQ_PREFIX_SELECT];
}

static sapq_status_t via_text_store(sapq_store_t *store, void **self) {
    via_text_t *via = *self = sapq_store_structs(store, *self, 1, sizeof *via);
    if (!via) return SAPQ_ERR_MEMORY;
    const sapq_structure_t *structure = sapq_store_structure(store);
    const sapq_strings_t shape = sapq_structure_strings(structure);
    if (sapq_store_is_loading(store)) {
        *via = lay_out(&shape);
        via->inner = sapq_structure_inner(structure);
    }
    sapq_store_strings(store, &via->strings);
    sapq_store_ints(store, &via->block_order);
    sapq_store_ints(store, &via->block_of);
    sapq_store_ints(store, &via->table.begins);
    sapq_store_ints(store, &via->table.counts);
    SAPQ_STORE_NUMBER(store, via->table.sparse.slot_bits, 63);
    sapq_store_array(store, &via->table.sparse.slots, UINT64_C(1) << via->table.sparse.slot_bits,
                     sizeof *via->table.sparse.slots);
    return SAPQ_OK;
}

static const sapq_bounds_t bounds[] = {
    SAPQ_THEOREM(SAPQ_PREFIX_SELECT, "4.2", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_SPECIAL_RANK, "5.2", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_RANK, "6.2", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_REPORT, "7.2", 0, SAPQ_ADDS_OUTPUT),
    SAPQ_THEOREM(SAPQ_PREFIX_EMPTY, "8.2", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_MIN, "9.2", 0, 0),
    {0},
};

const sapq_class_t sapq_via_text_class = {
    .name = "via-text",
    .summary = "the paper's reduction of each prefix query to its text query",
    .keys = (const char *const[]){"inner", NULL},
    .prefix = &(const sapq_prefix_ops_t){.build = via_text_build,
                                         .select = via_text_select,
                                         .special_rank = via_text_special_rank,
                                         .rank = via_text_rank,
                                         .report = via_text_report,
                                         .empty = via_text_empty,
                                         .min = via_text_min},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, text_query_for},
    .flags = SAPQ_NEEDS_SHORT_STRINGS,
    .bounds = bounds,
    .store = via_text_store,
};
