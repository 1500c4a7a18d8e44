/* The identifiers of the deterministic synchronizing set, which has O(n / tau) members on every text (Kempa
 * and Kociumaka, String Synchronizing Sets, STOC 2019, section 8). */
#ifndef SAPQ_SORT_CHOOSE_GREEDY_H
#define SAPQ_SORT_CHOOSE_GREEDY_H

#include "sort/choose/sampler.h"

/* Fills `identifiers`, in blocks of `account`, with a distinct number for each tau-gram of the text. */
sapq_status_t sapq_greedy_identifiers(sapq_hash_t *identifiers, sapq_account_t *account,
                                      const sapq_text_t *text, const sapq_sampler_t *sampler,
                                      sapq_error_t *error);

#endif
