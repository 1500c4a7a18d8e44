/* Checks the arguments of prefix queries and settles their trivial cases, once for every structure. */
#include "api/structure.h"
#include "base/word.h"

static bool can_match(const sapq_structure_t *structure, sapq_word_t prefix) {
    return prefix.length <= structure->strings.length;
}

static sapq_status_t check_code(const sapq_structure_t *structure, sapq_word_t prefix) {
    if (!can_match(structure, prefix)) return SAPQ_OK;
    return sapq_shift_right(prefix.code, prefix.length * structure->strings.bits) == 0 ? SAPQ_OK
                                                                                       : SAPQ_ERR_ARGUMENT;
}

static bool can_select(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t rank) {
    return can_match(structure, prefix) && rank < structure->strings.count;
}

sapq_status_t sapq_prefix_select(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t rank,
                                 uint64_t *index) {
    SAPQ_TRY(sapq_admit(structure, SAPQ_PREFIX_SELECT, index));
    SAPQ_TRY(check_code(structure, prefix));
    *index = SAPQ_NONE;
    if (!can_select(structure, prefix, rank)) return SAPQ_OK;
    SAPQ_TAP(structure, .query = SAPQ_PREFIX_SELECT, .first = rank, .word = prefix);
    *index = structure->prefix_ops.select(structure->self, prefix, rank);
    return SAPQ_OK;
}

sapq_status_t sapq_prefix_select_batch(const sapq_structure_t *structure, const sapq_word_t *prefixes,
                                       const uint64_t *ranks, uint64_t count, uint64_t *indexes) {
    SAPQ_TRY(sapq_admit(structure, SAPQ_PREFIX_SELECT, count == 0 || (prefixes && ranks && indexes)));
    bool together = structure->prefix_ops.select_batch && !structure->tap;
    for (uint64_t at = 0; at < count; at++) {
        SAPQ_TRY(check_code(structure, prefixes[at]));
        together = together && can_select(structure, prefixes[at], ranks[at]);
    }
    if (together) {
        structure->prefix_ops.select_batch(structure->self, prefixes, ranks, count, indexes);
        return SAPQ_OK;
    }
    for (uint64_t at = 0; at < count; at++)
        SAPQ_TRY(sapq_prefix_select(structure, prefixes[at], ranks[at], &indexes[at]));
    return SAPQ_OK;
}

sapq_status_t sapq_prefix_special_rank(const sapq_structure_t *structure, uint64_t index, uint32_t length,
                                       uint64_t *rank) {
    SAPQ_TRY(sapq_admit(structure, SAPQ_PREFIX_SPECIAL_RANK, rank));
    if (index >= structure->strings.count || length > structure->strings.length) return SAPQ_ERR_RANGE;
    SAPQ_TAP(structure, .query = SAPQ_PREFIX_SPECIAL_RANK, .first = index, .second = length);
    *rank = structure->prefix_ops.special_rank(structure->self, index, length);
    return SAPQ_OK;
}

static sapq_status_t admit_range(const sapq_structure_t *structure, sapq_query_t query, bool pointers_set,
                                 sapq_word_t prefix, uint64_t begin, uint64_t end) {
    SAPQ_TRY(sapq_admit(structure, query, pointers_set));
    SAPQ_TRY(check_code(structure, prefix));
    return sapq_greater(begin, end) <= structure->strings.count ? SAPQ_OK : SAPQ_ERR_RANGE;
}

sapq_status_t sapq_prefix_rank(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t end,
                               uint64_t *rank) {
    SAPQ_TRY(admit_range(structure, SAPQ_PREFIX_RANK, rank, prefix, 0, end));
    *rank = 0;
    if (end == 0 || !can_match(structure, prefix)) return SAPQ_OK;
    SAPQ_TAP(structure, .query = SAPQ_PREFIX_RANK, .first = end, .word = prefix);
    return structure->prefix_ops.rank(structure->self, prefix, end, rank);
}

sapq_status_t sapq_prefix_rank_batch(const sapq_structure_t *structure, const sapq_word_t *prefixes,
                                     const uint64_t *ends, uint64_t count, uint64_t *ranks) {
    SAPQ_TRY(sapq_admit(structure, SAPQ_PREFIX_RANK, count == 0 || (prefixes && ends && ranks)));
    bool together = structure->prefix_ops.rank_batch && !structure->tap;
    for (uint64_t at = 0; at < count; at++) {
        SAPQ_TRY(admit_range(structure, SAPQ_PREFIX_RANK, true, prefixes[at], 0, ends[at]));
        together = together && can_match(structure, prefixes[at]);
    }
    if (together) {
        structure->prefix_ops.rank_batch(structure->self, prefixes, ends, count, ranks);
        return SAPQ_OK;
    }
    for (uint64_t at = 0; at < count; at++)
        SAPQ_TRY(sapq_prefix_rank(structure, prefixes[at], ends[at], &ranks[at]));
    return SAPQ_OK;
}

/* Returns whether the range must go to the structure, and then shows it to the tap. */
static bool enter_range(const sapq_structure_t *structure, sapq_query_t query, sapq_word_t prefix,
                        uint64_t begin, uint64_t end) {
    if (begin >= end || !can_match(structure, prefix)) return false;
    SAPQ_TAP(structure, .query = query, .first = begin, .second = end, .word = prefix);
    return true;
}

sapq_status_t sapq_prefix_report(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t begin,
                                 uint64_t end, sapq_visit_t visit, void *user) {
    SAPQ_TRY(admit_range(structure, SAPQ_PREFIX_REPORT, visit, prefix, begin, end));
    if (!enter_range(structure, SAPQ_PREFIX_REPORT, prefix, begin, end)) return SAPQ_OK;
    return structure->prefix_ops.report(structure->self, prefix, begin, end, visit, user);
}

sapq_status_t sapq_prefix_empty(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t begin,
                                uint64_t end, bool *empty) {
    SAPQ_TRY(admit_range(structure, SAPQ_PREFIX_EMPTY, empty, prefix, begin, end));
    *empty = true;
    if (!enter_range(structure, SAPQ_PREFIX_EMPTY, prefix, begin, end)) return SAPQ_OK;
    return structure->prefix_ops.empty(structure->self, prefix, begin, end, empty);
}

sapq_status_t sapq_prefix_min(const sapq_structure_t *structure, sapq_word_t prefix, uint64_t begin,
                              uint64_t end, uint64_t *index) {
    SAPQ_TRY(admit_range(structure, SAPQ_PREFIX_MIN, index, prefix, begin, end));
    *index = SAPQ_NONE;
    if (!enter_range(structure, SAPQ_PREFIX_MIN, prefix, begin, end)) return SAPQ_OK;
    return structure->prefix_ops.min(structure->self, prefix, begin, end, index);
}

void sapq_prefix_prefetch(const sapq_structure_t *structure, uint64_t index) {
    if (structure && structure->prefix_ops.prefetch && index <= structure->strings.count)
        structure->prefix_ops.prefetch(structure->self, index);
}
