/* Steps by bit planes: a wavelet matrix whose levels are a few bits wide, and whose steps each wait for one
 * cache miss.
 *
 * A level is a row of blocks. A block has a header of counts, then groups of 64 strings with their bit planes
 * side by side. The counts start afresh in each section of blocks, and tables small enough to stay in cache
 * cover the sections. A step up finds its section there, guesses the block by interpolation, and loads it
 * together with its neighbours. A depth that ends inside a level looks at the leading planes only. */
#ifndef SAPQ_PREFIX_LEVELS_H
#define SAPQ_PREFIX_LEVELS_H

#include "prefix/inheritance.h"
#include "prefix/planes.h"

enum { SAPQ_WIDEST_LEVEL = 8 };

/* Makes the level of the planes [begin, end), and sets the steps to the depths in it. The first plane is the
 * bit after `depth`. */
sapq_status_t sapq_add_level(sapq_inheritance_t *tree, const sapq_build_t *build, const sapq_planes_t *planes,
                             uint32_t begin, uint32_t end, uint32_t depth);

extern const sapq_step_ops_t sapq_level_ops;

/* The steps to all lesser depths are stored first. */
void sapq_store_level_step(sapq_store_t *store, sapq_inheritance_t *tree, uint32_t depth);

#endif
