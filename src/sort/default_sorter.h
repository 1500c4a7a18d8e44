#ifndef SAPQ_SORT_DEFAULT_SORTER_H
#define SAPQ_SORT_DEFAULT_SORTER_H

#include <sapq/suffix_array.h>

/* Whether sapq_default_sorter would name `minimizer` for these bytes, once they were packed. */
bool sapq_sampling_suits_bytes(const uint8_t *bytes, uint64_t length);

#endif
