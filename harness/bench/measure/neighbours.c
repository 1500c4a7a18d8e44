#include "bench/measure/neighbours.h"

typedef struct witness {
    const sapq_structure_t *index;
    const sapq_text_t *text;
    uint64_t budget; /* of symbols to compare: in a text of long repeats the order is sampled */
} witness_t;

/* SAPQ_NONE unless isa takes it back to `rank`. */
static uint64_t suffix_of(const witness_t *witness, uint64_t rank) {
    uint64_t position = SAPQ_NONE, back = SAPQ_NONE;
    sapq_sa(witness->index, rank, &position);
    sapq_isa(witness->index, position, &back);
    return back == rank ? position : SAPQ_NONE;
}

static bool in_order(witness_t *witness, uint64_t lower, uint64_t upper) {
    const sapq_text_t *text = witness->text;
    if (lower == SAPQ_NONE || upper == SAPQ_NONE) return false;
    const uint64_t same = common_prefix(text, lower, upper, text->length);
    witness->budget -= lesser(witness->budget, same);
    return upper + same < text->length &&
           (lower + same == text->length ||
            sapq_text_at(text, lower + same) < sapq_text_at(text, upper + same));
}

static bool pair_holds(witness_t *witness, uint64_t rank, uint64_t position) {
    if (rank >= witness->text->length || position == SAPQ_NONE || suffix_of(witness, rank) != position)
        return false;
    if (witness->budget == 0) return true;
    return (rank == 0 || in_order(witness, suffix_of(witness, rank - 1), position)) &&
           (rank + 1 == witness->text->length || in_order(witness, position, suffix_of(witness, rank + 1)));
}

/* Whether the suffixes just before `rank` and at it compare with the pattern below `side` and not below. */
static bool boundary_holds(const witness_t *witness, const sapq_string_t *pattern, uint64_t rank, int side) {
    if (rank > witness->text->length) return false;
    for (uint64_t at = greater(rank, 1) - 1; at <= rank && at < witness->text->length; at++) {
        const uint64_t position = suffix_of(witness, at);
        if (position == SAPQ_NONE || (compare_suffix(witness->text, position, pattern) < side) != (at < rank))
            return false;
    }
    return true;
}

static bool answer_holds(witness_t *witness, const workload_t *workload, uint64_t at) {
    const digest_t answer = workload->expected[at];
    const uint64_t argument = workload->requests[at].first;
    if (answer.first == SAPQ_NONE && answer.second == SAPQ_NONE) return true; /* never asked */
    if (workload->query == SAPQ_SA) return pair_holds(witness, argument, answer.first);
    if (workload->query == SAPQ_ISA) return pair_holds(witness, answer.first, argument);
    const sapq_pattern_t *pattern = pattern_at(workload, argument);
    const bool begins = pattern->form == SAPQ_PATTERN_ABOVE_ALL
                            ? answer.first == witness->text->length
                            : boundary_holds(witness, &pattern->string, answer.first, 0);
    if (!begins || workload->query == SAPQ_RANK) return begins;
    return pattern->form == SAPQ_PATTERN_EXACT ? boundary_holds(witness, &pattern->string, answer.second, 1)
                                               : answer.second == answer.first;
}

sapq_status_t check_without_reference(const repetition_job_t *job, const char **mistake,
                                      sapq_error_t *error) {
    const uint32_t both = SAPQ_SET(SAPQ_SA) | SAPQ_SET(SAPQ_ISA);
    sapq_description_t description;
    sapq_structure_t *index = NULL;
    SAPQ_TRY(describe(job->cell->index, &description, error));
    SAPQ_TRY(data_build(job->data, (description.queries & both) == both ? job->cell->index : "minimizer",
                        both, NULL, &index, error));
    witness_t witness = {index, job->data->text, 64 * job->data->text->length + (UINT64_C(1) << 30)};
    for (uint64_t at = 0; at < job->workload->count && !*mistake; at++) {
        if (!answer_holds(&witness, job->workload, at))
            *mistake = lasting_text(
                "query %" PRIu64 " of the workload fails the check of its neighbours and of isa(sa(i)) = i",
                at);
    }
    sapq_structure_free(index);
    return SAPQ_OK;
}
