/* Saves and loads the parts that several structures are made of, as <sapq/plugin.h> says of a store. */
#ifndef SAPQ_SUCCINCT_STORES_H
#define SAPQ_SUCCINCT_STORES_H

#include "succinct/elias_fano.h"
#include "succinct/grid.h"
#include "succinct/partition.h"
#include "succinct/rmq.h"

/* These two set the shape from the structure's own. The words may be NULL. */
void sapq_store_text(sapq_store_t *store, sapq_text_t *copy);
void sapq_store_strings(sapq_store_t *store, sapq_strings_t *copy);

/* Each of these may be all zero. */
void sapq_store_slots(sapq_store_t *store, sapq_slots_t *slots);
void sapq_store_ints(sapq_store_t *store, sapq_ints_t *ints);
void sapq_store_bitvector(sapq_store_t *store, sapq_bitvector_t *vector);
void sapq_store_elias_fano(sapq_store_t *store, sapq_elias_fano_t *list);
void sapq_store_grid(sapq_store_t *store, sapq_grid_t *grid);
void sapq_store_rmq(sapq_store_t *store, sapq_rmq_t *rmq);

/* For `count` of them, or NULL. */
void sapq_store_rmqs(sapq_store_t *store, sapq_rmq_t **rmqs, uint64_t count);

/* It has no eighths. */
void sapq_store_partition(sapq_store_t *store, sapq_partition_t *partition);

#endif
