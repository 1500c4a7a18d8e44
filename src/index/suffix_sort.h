/* Sorting all suffixes, for the indexes that the reductions are compared with. */
#ifndef SAPQ_INDEX_SUFFIX_SORT_H
#define SAPQ_INDEX_SUFFIX_SORT_H

#include "sort/output/source.h"
#include "succinct/rmq.h"

/* Opens the key `sorter` of a class that unpacks its input, or else the `usual` one. Anchors are sorted from
 * the packed text, so for them that is charged to the build's scratch. */
sapq_status_t sapq_sorter_of_key(sapq_build_t *build, const char *usual, const sapq_text_t *text,
                                 sapq_row_source_t **source);

/* Makes the suffix array in `account`, and closes `source`. */
sapq_status_t sapq_sort_suffixes(sapq_row_source_t *source, sapq_account_t *account, sapq_slots_t *suffixes);

/* Builds the range minimum over a suffix array, as the phase and the component "minima". */
sapq_status_t sapq_suffix_minima(sapq_build_t *build, sapq_slots_t suffixes, uint64_t length,
                                 sapq_rmq_t *minima);

/* The same without the array: it goes through the rows again for each slice of the ranks. */
sapq_status_t sapq_minima_of_rows(sapq_build_t *build, sapq_row_source_t *source, uint64_t length,
                                  sapq_rmq_t *minima);

#endif
