/* Searches a bucket that is sorted. */
#ifndef SAPQ_INDEX_ANCHORED_SORTED_BUCKET_H
#define SAPQ_INDEX_ANCHORED_SORTED_BUCKET_H

#include "index/anchored/buckets.h"
#include "index/anchored/finder.h"

/* The bucket has the slots [begin, end), and the pattern's anchor is at `offset`. */
sapq_status_t sapq_search_sorted(const sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding,
                                 uint64_t begin, uint64_t end, uint64_t offset, sapq_finder_t *finder);

#endif
