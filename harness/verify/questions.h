/* The questions that a conformance check asks: all that matter of a tiny input, a seeded choice of a larger.
 */
#ifndef HARNESS_VERIFY_QUESTIONS_H
#define HARNESS_VERIFY_QUESTIONS_H

#include "verify/input.h"

/* Returns false to stop. The question lives for the call. */
typedef bool (*question_visit_t)(void *user, const query_line_t *question);

/* Returns false if it was stopped. */
bool visit_questions(const input_t *input, sapq_query_t query, question_visit_t visit, void *user);

#endif
