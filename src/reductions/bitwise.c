/* Prefix queries over any alphabet from those over bits: the paper's bin. Packed strings already are their
 * own encoding, so only the lengths change. */
#include "base/word.h"
#include "reductions/bounds.h"

typedef struct bitwise {
    sapq_structure_t *inner;
    uint32_t bits;
} bitwise_t;

enum { CHUNK = 64 };

static sapq_status_t bitwise_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    bitwise_t *bitwise = *self = sapq_alloc(build->account, 1, sizeof *bitwise);
    if (!bitwise) return SAPQ_ERR_MEMORY;
    bitwise->bits = strings->bits;
    const sapq_strings_t binary = {strings->words, strings->count, strings->length * strings->bits, 1,
                                   strings->values};
    return sapq_build_inner_prefix_structure(build, &binary, &bitwise->inner);
}

static const sapq_structure_t *inner_of(const void *self) {
    return ((const bitwise_t *)self)->inner;
}

static sapq_word_t in_bits(const void *self, sapq_word_t prefix) {
    return (sapq_word_t){prefix.code, prefix.length * ((const bitwise_t *)self)->bits};
}

static uint64_t bitwise_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    uint64_t index = SAPQ_NONE;
    sapq_prefix_select(inner_of(self), in_bits(self, prefix), rank, &index);
    return index;
}

static void bitwise_select_batch(const void *self, const sapq_word_t *prefixes, const uint64_t *ranks,
                                 uint64_t count, uint64_t *indexes) {
    for (uint64_t done = 0; done < count; done += CHUNK) {
        const uint64_t size = sapq_lesser(CHUNK, count - done);
        sapq_word_t encoded[CHUNK];
        for (uint64_t at = 0; at < size; at++)
            encoded[at] = in_bits(self, prefixes[done + at]);
        sapq_prefix_select_batch(inner_of(self), encoded, ranks + done, size, indexes + done);
    }
}

static uint64_t bitwise_special_rank(const void *self, uint64_t index, uint32_t length) {
    uint64_t rank = 0;
    sapq_prefix_special_rank(inner_of(self), index, length * ((const bitwise_t *)self)->bits, &rank);
    return rank;
}

static sapq_status_t bitwise_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    return sapq_prefix_rank(inner_of(self), in_bits(self, prefix), end, rank);
}

static sapq_status_t bitwise_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                    sapq_visit_t visit, void *user) {
    return sapq_prefix_report(inner_of(self), in_bits(self, prefix), begin, end, visit, user);
}

static sapq_status_t bitwise_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                   bool *empty) {
    return sapq_prefix_empty(inner_of(self), in_bits(self, prefix), begin, end, empty);
}

static sapq_status_t bitwise_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                 uint64_t *index) {
    return sapq_prefix_min(inner_of(self), in_bits(self, prefix), begin, end, index);
}

static sapq_status_t bitwise_store(sapq_store_t *store, void **self) {
    bitwise_t *bitwise = *self = sapq_store_structs(store, *self, 1, sizeof *bitwise);
    if (!bitwise) return SAPQ_ERR_MEMORY;
    const sapq_structure_t *structure = sapq_store_structure(store);
    if (sapq_store_is_loading(store))
        *bitwise = (bitwise_t){sapq_structure_inner(structure), sapq_structure_symbol_bits(structure)};
    return SAPQ_OK;
}

static const sapq_bounds_t bounds[] = {
    SAPQ_THEOREM(SAPQ_PREFIX_SELECT, "4.3", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_SPECIAL_RANK, "5.3", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_RANK, "6.3", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_REPORT, "7.3", 0, SAPQ_ADDS_OUTPUT),
    SAPQ_THEOREM(SAPQ_PREFIX_EMPTY, "8.3", 0, 0),
    SAPQ_THEOREM(SAPQ_PREFIX_MIN, "9.3", 0, 0),
    {0},
};

const sapq_class_t sapq_bitwise_class = {
    .name = "bitwise",
    .summary = "any alphabet, from a prefix structure over the strings' bits",
    .keys = (const char *const[]){"inner", NULL},
    .prefix = &(const sapq_prefix_ops_t){.build = bitwise_build,
                                         .select = bitwise_select,
                                         .special_rank = bitwise_special_rank,
                                         .rank = bitwise_rank,
                                         .report = bitwise_report,
                                         .empty = bitwise_empty,
                                         .min = bitwise_min,
                                         .select_batch = bitwise_select_batch},
    .inner = {"inner", "wavelet", SAPQ_PREFIX_STRUCTURE, NULL},
    .bounds = bounds,
    .store = bitwise_store,
};
