/* Tries many candidates of a long pattern, and reads the text that they share once. */
#ifndef SAPQ_INDEX_ANCHORED_OVERLAPS_H
#define SAPQ_INDEX_ANCHORED_OVERLAPS_H

#include "index/anchored/finder.h"

/* Takes the starts of candidates that lie within the text. `starts` has room for twice `count`. Fails with
 * SAPQ_ERR_MEMORY, or as sapq_take does. */
sapq_status_t sapq_try_overlapping(sapq_finder_t *finder, uint64_t *starts, uint64_t count);

#endif
