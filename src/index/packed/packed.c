/* The tuned suffix array: ceil(log2 n) bits a slot, and for patterns a table over their first bits. */
#include "api/rank_range.h"
#include "api/structure.h"
#include "index/packed/search.h"
#include "index/suffix_sort.h"
#include "succinct/stores.h"

enum { MOST_TABLE_BITS = 32, PREFETCH_DISTANCE = 32, BITS_BELOW_A_SLOT = 4 };

typedef struct packed {
    sapq_packed_array_t array;
    sapq_ints_t ranks;
    sapq_rmq_t minima;
} packed_t;

static sapq_status_t build_table(sapq_packed_array_t *array, sapq_account_t *account) {
    const sapq_text_t *text = &array->text;
    const uint64_t heads = UINT64_C(1) << array->table_bits;
    sapq_slots_t starts;
    SAPQ_TRY(sapq_slots_init(&starts, account, heads + 1, text->length));
    for (uint64_t at = 0; at < text->length; at++) {
        if (at + PREFETCH_DISTANCE < text->length)
            sapq_slot_prefetch(starts,
                               sapq_packed_head(array, sapq_suffix_span(text, at + PREFETCH_DISTANCE)) + 1);
        const uint64_t next = sapq_packed_head(array, sapq_suffix_span(text, at)) + 1;
        sapq_slot_set(starts, next, sapq_slot(starts, next) + 1);
    }
    for (uint64_t head = 0; head < heads; head++)
        sapq_slot_set(starts, head + 1, sapq_slot(starts, head + 1) + sapq_slot(starts, head));
    return sapq_ints_from_slots(&array->starts, starts, heads + 1, text->length, 1);
}

static sapq_status_t invert(packed_t *packed, sapq_build_t *build, uint64_t length) {
    const sapq_ints_t suffixes = packed->array.suffixes;
    sapq_build_phase(build, "invert");
    SAPQ_TRY(sapq_ints_init(&packed->ranks, sapq_account_child(build->account, "inverse"), length,
                            sapq_low_mask(suffixes.width)));
    for (uint64_t rank = 0; rank < length; rank++) {
        if (rank + PREFETCH_DISTANCE < length)
            sapq_int_prefetch(packed->ranks, sapq_int(suffixes, rank + PREFETCH_DISTANCE));
        sapq_int_put(packed->ranks, sapq_int(suffixes, rank), rank);
    }
    return SAPQ_OK;
}

static sapq_status_t build_array(sapq_build_t *build, const sapq_text_t *text, void *self) {
    packed_t *packed = self;
    const uint64_t last = sapq_greater(text->length, 1) - 1;
    const bool searches = build->queries & SAPQ_PATTERN_QUERIES;
    uint64_t table_bits = sapq_greater(sapq_bit_width(last), BITS_BELOW_A_SLOT) - BITS_BELOW_A_SLOT;
    SAPQ_TRY(sapq_build_parameter(build, "table", 0, MOST_TABLE_BITS, &table_bits));
    sapq_packed_array_t *array = &packed->array;
    sapq_account_t *home = build->queries == SAPQ_SET(SAPQ_ISA)
                               ? build->scratch
                               : sapq_account_child(build->account, "suffix array");
    sapq_slots_t suffixes;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_sorter_of_key(build, "induced", text, &source));
    SAPQ_TRY(sapq_sort_suffixes(source, home, &suffixes));
    if (build->queries & SAPQ_SET(SAPQ_MIN))
        SAPQ_TRY(sapq_suffix_minima(build, suffixes, text->length, &packed->minima));
    sapq_build_phase(build, "pack");
    SAPQ_TRY(sapq_ints_from_slots(&array->suffixes, suffixes, text->length, last, 1));
    if (build->queries & SAPQ_SET(SAPQ_ISA)) SAPQ_TRY(invert(packed, build, text->length));
    if (home == build->scratch) array->suffixes.words = NULL;
    if (!searches) return SAPQ_OK;
    sapq_build_phase(build, "table");
    /* A text of n symbols has no use for more than 64 n entries, and a short one should stay cheap. */
    array->table_bits = (uint32_t)sapq_lesser(table_bits, sapq_bit_width(text->length) + 6);
    SAPQ_TRY(sapq_text_copy(build->account, text, &array->text));
    return build_table(array, sapq_account_child(build->account, "table"));
}

static sapq_status_t packed_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    packed_t *packed = *self = sapq_alloc(build->account, 1, sizeof *packed);
    return packed ? sapq_build_beside_text(build, text, &packed->array.text, build_array, packed)
                  : SAPQ_ERR_MEMORY;
}

static const sapq_packed_array_t *array_of(const void *self) {
    return &((const packed_t *)self)->array;
}

static uint64_t packed_sa(const void *self, uint64_t rank) {
    return sapq_int(array_of(self)->suffixes, rank);
}

static uint64_t packed_isa(const void *self, uint64_t position) {
    return sapq_int(((const packed_t *)self)->ranks, position);
}

static void gather(sapq_ints_t ints, const uint64_t *indexes, uint64_t count, uint64_t *values) {
    for (uint64_t at = 0; at < count; at++) {
        if (at + PREFETCH_DISTANCE < count) sapq_int_prefetch(ints, indexes[at + PREFETCH_DISTANCE]);
        values[at] = sapq_int(ints, indexes[at]);
    }
}

static void packed_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    gather(array_of(self)->suffixes, ranks, count, positions);
}

static void packed_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks) {
    gather(((const packed_t *)self)->ranks, positions, count, ranks);
}

static uint64_t rank_of(const void *self, const sapq_string_t *pattern) {
    return pattern ? sapq_packed_rank(array_of(self), pattern) : array_of(self)->text.length;
}

static sapq_status_t packed_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    *rank = rank_of(self, pattern);
    return SAPQ_OK;
}

static sapq_status_t packed_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                     uint64_t *end) {
    sapq_packed_interval(array_of(self), pattern, begin, end);
    return SAPQ_OK;
}

static sapq_status_t packed_interval_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                           uint64_t *begins, uint64_t *ends) {
    sapq_packed_intervals(array_of(self), patterns, count, begins, ends);
    return SAPQ_OK;
}

static sapq_status_t visit_slots(sapq_ints_t suffixes, uint64_t begin, uint64_t end, sapq_visit_t visit,
                                 void *user) {
    for (; begin < end; begin++) {
        if (!visit(user, sapq_int(suffixes, begin))) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

static sapq_status_t packed_locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit,
                                   void *user) {
    uint64_t begin = 0, end = 0;
    sapq_packed_interval(array_of(self), pattern, &begin, &end);
    return visit_slots(array_of(self)->suffixes, begin, end, visit, user);
}

static sapq_status_t packed_locate_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                         sapq_visit_hit_t visit, void *user) {
    uint64_t begins[SAPQ_MOST_BATCHED], ends[SAPQ_MOST_BATCHED];
    sapq_packed_intervals(array_of(self), patterns, count, begins, ends);
    for (uint64_t at = 0; at < count; at++)
        visit_slots(array_of(self)->suffixes, begins[at], ends[at], sapq_relay_hit,
                    &(sapq_hit_relay_t){visit, user, at});
    return SAPQ_OK;
}

static sapq_status_t packed_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                   sapq_visit_t visit, void *user) {
    return visit_slots(array_of(self)->suffixes, rank_of(self, low), rank_of(self, high), visit, user);
}

/* One search is enough: the range is empty unless the first suffix from `low` on is below `high`. */
static sapq_status_t packed_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  bool *empty) {
    const sapq_text_t *text = &array_of(self)->text;
    const uint64_t first = rank_of(self, low);
    *empty =
        first == text->length || (high && !sapq_span_below(sapq_suffix_span(text, packed_sa(self, first)),
                                                           sapq_string_span(high, 0, text->bits)));
    return SAPQ_OK;
}

static sapq_status_t packed_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                uint64_t *position) {
    const uint64_t begin = rank_of(self, low), end = rank_of(self, high);
    *position = begin < end ? packed_sa(self, sapq_rmq_find(&((const packed_t *)self)->minima, begin, end))
                            : SAPQ_NONE;
    return SAPQ_OK;
}

static sapq_status_t packed_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    sapq_text_read(&array_of(self)->text, position, length, words);
    return SAPQ_OK;
}

static sapq_status_t packed_store(sapq_store_t *store, void **self) {
    packed_t *packed = *self = sapq_store_structs(store, *self, 1, sizeof *packed);
    if (!packed) return SAPQ_ERR_MEMORY;
    sapq_store_text(store, &packed->array.text);
    sapq_store_ints(store, &packed->array.suffixes);
    SAPQ_STORE_NUMBER(store, packed->array.table_bits, MOST_TABLE_BITS);
    sapq_store_ints(store, &packed->array.starts);
    sapq_store_ints(store, &packed->ranks);
    sapq_store_rmq(store, &packed->minima);
    return SAPQ_OK;
}

const sapq_class_t sapq_packed_class = {
    .name = "packed",
    .summary = "the suffix array in ceil(log2 n) bits a slot, with a table over the first `table` bits",
    .keys = (const char *const[]){"table", "sorter", NULL},
    .text = &(const sapq_text_ops_t){.build = packed_build,
                                     .sa = packed_sa,
                                     .isa = packed_isa,
                                     .rank = packed_rank,
                                     .interval = packed_interval,
                                     .report = packed_report,
                                     .empty = packed_empty,
                                     .min = packed_min,
                                     .sa_batch = packed_sa_batch,
                                     .isa_batch = packed_isa_batch,
                                     .locate = packed_locate,
                                     .interval_batch = packed_interval_batch,
                                     .extract = packed_extract,
                                     .locate_batch = packed_locate_batch},
    .flags = SAPQ_UNPACKS_INPUT,
    .store = packed_store,
};
