/* The strings as they are: least space, linear time. */
#include "succinct/stores.h"

typedef struct scan {
    sapq_strings_t strings;
    sapq_ints_t values;
} scan_t;

static sapq_status_t scan_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    sapq_build_phase(build, "copy");
    scan_t *scan = *self = sapq_alloc(build->account, 1, sizeof *scan);
    if (!scan) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_strings_copy(build->account, strings, &scan->strings));
    if (!(build->queries & SAPQ_SET(SAPQ_PREFIX_MIN))) return SAPQ_OK;
    uint64_t largest = 0;
    for (uint64_t index = 0; index < strings->count; index++)
        largest |= strings->values[index];
    SAPQ_TRY(
        sapq_ints_init(&scan->values, sapq_account_child(build->account, "values"), strings->count, largest));
    for (uint64_t index = 0; index < strings->count; index++)
        sapq_int_put(scan->values, index, strings->values[index]);
    return SAPQ_OK;
}

static inline uint64_t prefix_of(const scan_t *scan, uint64_t index, uint32_t length) {
    const sapq_strings_t *strings = &scan->strings;
    return sapq_bits_read(strings->words, index * strings->length * strings->bits, length * strings->bits);
}

static inline bool matches(const scan_t *scan, uint64_t index, sapq_word_t prefix) {
    return prefix_of(scan, index, prefix.length) == prefix.code;
}

static uint64_t count_matches(const scan_t *scan, sapq_word_t prefix, uint64_t end) {
    uint64_t count = 0;
    for (uint64_t index = 0; index < end; index++)
        count += matches(scan, index, prefix);
    return count;
}

static uint64_t scan_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    const scan_t *scan = self;
    for (uint64_t index = 0, seen = 0; index < scan->strings.count; index++) {
        seen += matches(scan, index, prefix);
        if (seen > rank) return index;
    }
    return SAPQ_NONE;
}

static uint64_t scan_special_rank(const void *self, uint64_t index, uint32_t length) {
    return count_matches(self, (sapq_word_t){prefix_of(self, index, length), length}, index);
}

static sapq_status_t scan_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    *rank = count_matches(self, prefix, end);
    return SAPQ_OK;
}

static sapq_status_t scan_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                 sapq_visit_t visit, void *user) {
    for (uint64_t index = begin; index < end; index++) {
        if (matches(self, index, prefix) && !visit(user, index)) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

static sapq_status_t scan_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                bool *empty) {
    while (begin < end && !matches(self, begin, prefix))
        begin++;
    *empty = begin == end;
    return SAPQ_OK;
}

static sapq_status_t scan_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                              uint64_t *index) {
    const scan_t *scan = self;
    uint64_t best = SAPQ_NONE;
    for (uint64_t at = begin; at < end; at++) {
        if (!matches(scan, at, prefix)) continue;
        if (best == SAPQ_NONE || sapq_int(scan->values, at) < sapq_int(scan->values, best)) best = at;
    }
    *index = best;
    return SAPQ_OK;
}

static sapq_status_t scan_store(sapq_store_t *store, void **self) {
    scan_t *scan = *self = sapq_store_structs(store, *self, 1, sizeof *scan);
    if (!scan) return SAPQ_ERR_MEMORY;
    sapq_store_strings(store, &scan->strings);
    sapq_store_ints(store, &scan->values);
    return SAPQ_OK;
}

const sapq_class_t sapq_scan_class = {
    .name = "scan",
    .summary = "reads the strings: least space, linear time",
    .prefix = &(const sapq_prefix_ops_t){.build = scan_build,
                                         .select = scan_select,
                                         .special_rank = scan_special_rank,
                                         .rank = scan_rank,
                                         .report = scan_report,
                                         .empty = scan_empty,
                                         .min = scan_min},
    .store = scan_store,
};
