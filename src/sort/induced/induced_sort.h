/* Suffix sorting of an integer string in linear time (SA-IS). */
#ifndef SAPQ_SORT_INDUCED_INDUCED_SORT_H
#define SAPQ_SORT_INDUCED_INDUCED_SORT_H

#include "base/slots.h"

/* Symbols below `sigma`: in `codes`, or if that is NULL in `names`. */
typedef struct sapq_integer_string {
    const uint16_t *codes;
    sapq_slots_t names;
    uint64_t length, sigma;
} sapq_integer_string_t;

/* Fills suffixes[0, length). The slots must be able to hold the length. */
sapq_status_t sapq_induce_suffixes(sapq_integer_string_t string, sapq_account_t *scratch,
                                   sapq_slots_t suffixes);

#endif
