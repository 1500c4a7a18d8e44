/* The plain suffix array: the baseline of every comparison. */
#include "api/structure.h"
#include "index/suffix_sort.h"
#include "succinct/stores.h"

typedef struct plain {
    sapq_slots_t suffixes, ranks;
    sapq_text_t text;
    sapq_rmq_t minima;
} plain_t;

enum { PREFETCH_DISTANCE = 32 };

static sapq_status_t invert(plain_t *plain, sapq_build_t *build, uint64_t length) {
    sapq_build_phase(build, "invert");
    SAPQ_TRY(sapq_slots_init(&plain->ranks, sapq_account_child(build->account, "inverse"), length, length));
    for (uint64_t rank = 0; rank < length; rank++) {
        if (rank + PREFETCH_DISTANCE < length)
            sapq_slot_prefetch(plain->ranks, sapq_slot(plain->suffixes, rank + PREFETCH_DISTANCE));
        sapq_slot_set(plain->ranks, sapq_slot(plain->suffixes, rank), rank);
    }
    return SAPQ_OK;
}

static sapq_status_t build_array(sapq_build_t *build, const sapq_text_t *text, void *self) {
    plain_t *plain = self;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_sorter_of_key(build, "divsufsort", text, &source));
    sapq_account_t *home = build->queries == SAPQ_SET(SAPQ_ISA)
                               ? build->scratch
                               : sapq_account_child(build->account, "suffix array");
    SAPQ_TRY(sapq_sort_suffixes(source, home, &plain->suffixes));
    if (build->queries & SAPQ_PATTERN_QUERIES) SAPQ_TRY(sapq_text_copy(build->account, text, &plain->text));
    if (build->queries & SAPQ_SET(SAPQ_ISA)) SAPQ_TRY(invert(plain, build, text->length));
    if (build->queries & SAPQ_SET(SAPQ_MIN))
        SAPQ_TRY(sapq_suffix_minima(build, plain->suffixes, text->length, &plain->minima));
    if (home == build->scratch) plain->suffixes.items = NULL;
    return SAPQ_OK;
}

static sapq_status_t plain_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    plain_t *plain = *self = sapq_alloc(build->account, 1, sizeof *plain);
    return plain ? sapq_build_beside_text(build, text, &plain->text, build_array, plain) : SAPQ_ERR_MEMORY;
}

static uint64_t plain_sa(const void *self, uint64_t rank) {
    return sapq_slot(((const plain_t *)self)->suffixes, rank);
}

static uint64_t plain_isa(const void *self, uint64_t position) {
    return sapq_slot(((const plain_t *)self)->ranks, position);
}

static void gather(sapq_slots_t slots, const uint64_t *indexes, uint64_t count, uint64_t *values) {
    for (uint64_t at = 0; at < count; at++)
        values[at] = sapq_slot(slots, indexes[at]);
}

static void plain_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    gather(((const plain_t *)self)->suffixes, ranks, count, positions);
}

static void plain_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks) {
    gather(((const plain_t *)self)->ranks, positions, count, ranks);
}

typedef enum side { BELOW, PREFIXED, ABOVE } side_t;

/* Compares the suffix in the middle of [begin, end), while both slots that may come next are loaded. */
static inline side_t probe(const plain_t *plain, const sapq_string_t *string, uint64_t begin, uint64_t end) {
    const uint64_t middle = (begin + end) / 2;
    sapq_slot_prefetch(plain->suffixes, (begin + middle) / 2);
    sapq_slot_prefetch(plain->suffixes, (middle + 1 + end) / 2);
    const sapq_span_t suffix = sapq_suffix_span(&plain->text, sapq_slot(plain->suffixes, middle));
    const sapq_span_t pattern = sapq_string_span(string, 0, plain->text.bits);
    const uint64_t common = sapq_common_bits(suffix, pattern);
    if (common == pattern.end) return PREFIXED;
    return sapq_span_below_after(suffix, pattern, common) ? BELOW : ABOVE;
}

/* The first rank in [begin, end) on `side` of the pattern or beyond, or `end`. */
static uint64_t search(const plain_t *plain, const sapq_string_t *pattern, side_t side, uint64_t begin,
                       uint64_t end) {
    while (begin < end) {
        if (probe(plain, pattern, begin, end) < side) {
            begin = (begin + end) / 2 + 1;
        } else {
            end = (begin + end) / 2;
        }
    }
    return begin;
}

static uint64_t rank_of(const plain_t *plain, const sapq_string_t *pattern) {
    return pattern ? search(plain, pattern, PREFIXED, 0, plain->text.length) : plain->text.length;
}

static sapq_status_t plain_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    *rank = rank_of(self, pattern);
    return SAPQ_OK;
}

/* The searches for the two ends share their steps until one meets the pattern. */
static sapq_status_t plain_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                    uint64_t *end) {
    const plain_t *plain = self;
    uint64_t low = 0, high = plain->text.length;
    while (low < high) {
        const uint64_t middle = (low + high) / 2;
        const side_t side = probe(plain, pattern, low, high);
        if (side == PREFIXED) {
            low = search(plain, pattern, PREFIXED, low, middle);
            high = search(plain, pattern, ABOVE, middle + 1, high);
            break;
        }
        if (side == BELOW) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *begin = low;
    *end = high;
    return SAPQ_OK;
}

static sapq_status_t plain_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  sapq_visit_t visit, void *user) {
    const uint64_t end = rank_of(self, high);
    for (uint64_t rank = rank_of(self, low); rank < end; rank++) {
        if (!visit(user, plain_sa(self, rank))) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

/* One search is enough: the range is empty unless the first suffix from `low` on is below `high`. */
static sapq_status_t plain_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                 bool *empty) {
    const plain_t *plain = self;
    const uint64_t first = rank_of(plain, low);
    *empty = first == plain->text.length || (high && probe(plain, high, first, first + 1) != BELOW);
    return SAPQ_OK;
}

static sapq_status_t plain_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               uint64_t *position) {
    const plain_t *plain = self;
    const uint64_t begin = rank_of(plain, low), end = rank_of(plain, high);
    *position = begin < end ? plain_sa(plain, sapq_rmq_find(&plain->minima, begin, end)) : SAPQ_NONE;
    return SAPQ_OK;
}

static sapq_status_t plain_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    sapq_text_read(&((const plain_t *)self)->text, position, length, words);
    return SAPQ_OK;
}

static sapq_status_t plain_store(sapq_store_t *store, void **self) {
    plain_t *plain = *self = sapq_store_structs(store, *self, 1, sizeof *plain);
    if (!plain) return SAPQ_ERR_MEMORY;
    sapq_store_text(store, &plain->text);
    sapq_store_slots(store, &plain->suffixes);
    sapq_store_slots(store, &plain->ranks);
    sapq_store_rmq(store, &plain->minima);
    return SAPQ_OK;
}

const sapq_class_t sapq_plain_class = {
    .name = "plain",
    .summary = "the whole suffix array, from libdivsufsort or another `sorter`",
    .keys = (const char *const[]){"sorter", NULL},
    .text = &(const sapq_text_ops_t){.build = plain_build,
                                     .sa = plain_sa,
                                     .isa = plain_isa,
                                     .rank = plain_rank,
                                     .interval = plain_interval,
                                     .report = plain_report,
                                     .empty = plain_empty,
                                     .min = plain_min,
                                     .sa_batch = plain_sa_batch,
                                     .isa_batch = plain_isa_batch,
                                     .extract = plain_extract},
    .flags = SAPQ_UNPACKS_INPUT,
    .store = plain_store,
};
