/* Questions in the form that the library takes, and their answers. Every command asks through here. */
#ifndef HARNESS_QUERY_ASK_H
#define HARNESS_QUERY_ASK_H

#include "base/queries.h"

/* Questions of one query, in columns, as the batch calls want them. A query reads only those that it needs.
 */
typedef struct questions {
    sapq_query_t query;
    uint64_t count;
    const uint64_t *firsts, *seconds;   /* its numbers, in order */
    const sapq_word_t *words;           /* the prefixes */
    const sapq_pattern_t *lows, *highs; /* the patterns, or the ends of the ranges */
} questions_t;

/* Where the answers go. */
typedef struct answers {
    uint64_t *firsts;           /* by question: its number, or for `empty` 0 or 1 */
    uint64_t *seconds;          /* by question: the end of its interval */
    uint64_t *stretch;          /* the packed symbols of one extract */
    sapq_visit_t visit;         /* takes the items of a single question */
    sapq_visit_hit_t visit_hit; /* takes those of a batch */
    void *user;                 /* of either */
} answers_t;

// NOLINTBEGIN(clang-analyzer-core.NullDereference): it cannot tell which columns go with a query.

/* Asks question number `from`, and puts its answer at number `to`. It is always inlined, so that a timed loop
 * pays for no call but the library's. */
__attribute__((always_inline)) static inline sapq_status_t ask_one(const sapq_structure_t *structure,
                                                                   const questions_t *asked, uint64_t from,
                                                                   const answers_t *answers, uint64_t to) {
    bool empty = false;
    sapq_status_t status = SAPQ_OK;
    switch (asked->query) {
        case SAPQ_SA:
            return sapq_sa(structure, asked->firsts[from], &answers->firsts[to]);
        case SAPQ_ISA:
            return sapq_isa(structure, asked->firsts[from], &answers->firsts[to]);
        case SAPQ_RANK:
            return sapq_rank(structure, &asked->lows[from], &answers->firsts[to]);
        case SAPQ_INTERVAL:
            return sapq_interval(structure, &asked->lows[from], &answers->firsts[to], &answers->seconds[to]);
        case SAPQ_COUNT:
            return sapq_count(structure, &asked->lows[from], &answers->firsts[to]);
        case SAPQ_LOCATE:
            return sapq_locate(structure, &asked->lows[from], answers->visit, answers->user);
        case SAPQ_REPORT:
            return sapq_report(structure, &asked->lows[from], &asked->highs[from], answers->visit,
                               answers->user);
        case SAPQ_MIN:
            return sapq_min(structure, &asked->lows[from], &asked->highs[from], &answers->firsts[to]);
        case SAPQ_EXTRACT:
            return sapq_extract(structure, asked->firsts[from], asked->seconds[from], answers->stretch);
        case SAPQ_PREFIX_SELECT:
            return sapq_prefix_select(structure, asked->words[from], asked->firsts[from],
                                      &answers->firsts[to]);
        case SAPQ_PREFIX_SPECIAL_RANK:
            return sapq_prefix_special_rank(structure, asked->firsts[from], (uint32_t)asked->seconds[from],
                                            &answers->firsts[to]);
        case SAPQ_PREFIX_RANK:
            return sapq_prefix_rank(structure, asked->words[from], asked->firsts[from], &answers->firsts[to]);
        case SAPQ_PREFIX_REPORT:
            return sapq_prefix_report(structure, asked->words[from], asked->firsts[from],
                                      asked->seconds[from], answers->visit, answers->user);
        case SAPQ_PREFIX_MIN:
            return sapq_prefix_min(structure, asked->words[from], asked->firsts[from], asked->seconds[from],
                                   &answers->firsts[to]);
        case SAPQ_EMPTY:
            status = sapq_empty(structure, &asked->lows[from], &asked->highs[from], &empty);
            break;
        default:
            status = sapq_prefix_empty(structure, asked->words[from], asked->firsts[from],
                                       asked->seconds[from], &empty);
    }
    answers->firsts[to] = empty;
    return status;
}

// NOLINTEND(clang-analyzer-core.NullDereference)

/* Asks them all in one call. Fails with SAPQ_ERR_UNSUPPORTED for a query that has no such call. */
static inline sapq_status_t ask_batch(const sapq_structure_t *structure, const questions_t *asked,
                                      const answers_t *answers) {
    switch (asked->query) {
        case SAPQ_SA:
            return sapq_sa_batch(structure, asked->firsts, asked->count, answers->firsts);
        case SAPQ_ISA:
            return sapq_isa_batch(structure, asked->firsts, asked->count, answers->firsts);
        case SAPQ_INTERVAL:
            return sapq_interval_batch(structure, asked->lows, asked->count, answers->firsts,
                                       answers->seconds);
        case SAPQ_COUNT:
            return sapq_count_batch(structure, asked->lows, asked->count, answers->firsts);
        case SAPQ_LOCATE:
            return sapq_locate_batch(structure, asked->lows, asked->count, answers->visit_hit, answers->user);
        case SAPQ_PREFIX_SELECT:
            return sapq_prefix_select_batch(structure, asked->words, asked->firsts, asked->count,
                                            answers->firsts);
        case SAPQ_PREFIX_RANK:
            return sapq_prefix_rank_batch(structure, asked->words, asked->firsts, asked->count,
                                          answers->firsts);
        default:
            return SAPQ_ERR_UNSUPPORTED;
    }
}

#endif
