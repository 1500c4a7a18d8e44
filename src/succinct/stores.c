#include "succinct/stores.h"

void sapq_store_text(sapq_store_t *store, sapq_text_t *copy) {
    const sapq_text_t shape = sapq_structure_text(sapq_store_structure(store));
    if (sapq_store_is_loading(store))
        *copy = (sapq_text_t){NULL, shape.length, shape.sigma, shape.bits, NULL};
    sapq_store_array(store, &copy->words, SAPQ_WORDS(shape.length * shape.bits), sizeof *copy->words);
}

void sapq_store_strings(sapq_store_t *store, sapq_strings_t *copy) {
    const sapq_strings_t shape = sapq_structure_strings(sapq_store_structure(store));
    if (sapq_store_is_loading(store)) *copy = shape;
    sapq_store_array(store, &copy->words, SAPQ_WORDS(shape.count * shape.length * shape.bits),
                     sizeof *copy->words);
}

void sapq_store_slots(sapq_store_t *store, sapq_slots_t *slots) {
    SAPQ_STORE_NUMBER(store, slots->wide, 1);
    sapq_store_block(store, &slots->items);
}

void sapq_store_ints(sapq_store_t *store, sapq_ints_t *ints) {
    SAPQ_STORE_NUMBER(store, ints->width, 64);
    sapq_store_block(store, &ints->words);
}

void sapq_store_bitvector(sapq_store_t *store, sapq_bitvector_t *vector) {
    SAPQ_STORE_NUMBER(store, vector->length, UINT64_MAX);
    SAPQ_STORE_NUMBER(store, vector->ones, vector->length);
    sapq_store_block(store, &vector->words);
    sapq_store_block(store, &vector->counts);
    sapq_store_ints(store, &vector->samples[0]);
    sapq_store_ints(store, &vector->samples[1]);
}

void sapq_store_elias_fano(sapq_store_t *store, sapq_elias_fano_t *list) {
    SAPQ_STORE_NUMBER(store, list->count, UINT64_MAX);
    SAPQ_STORE_NUMBER(store, list->universe, UINT64_MAX);
    sapq_store_bitvector(store, &list->high);
    sapq_store_ints(store, &list->low);
}

void sapq_store_grid(sapq_store_t *store, sapq_grid_t *grid) {
    sapq_store_bitvector(store, &grid->bits);
    sapq_store_block(store, &grid->ones);
    SAPQ_STORE_NUMBER(store, grid->count, UINT64_MAX);
    SAPQ_STORE_NUMBER(store, grid->levels, 63);
}

void sapq_store_rmq(sapq_store_t *store, sapq_rmq_t *rmq) {
    sapq_store_bitvector(store, &rmq->steps);
    sapq_store_block(store, &rmq->tree);
    for (uint32_t level = 0; level < SAPQ_RMQ_LEVELS; level++)
        SAPQ_STORE_NUMBER(store, rmq->level[level], UINT64_MAX);
}

void sapq_store_rmqs(sapq_store_t *store, sapq_rmq_t **rmqs, uint64_t count) {
    bool exist = *rmqs != NULL;
    SAPQ_STORE_NUMBER(store, exist, 1);
    sapq_rmq_t *items = exist ? sapq_store_structs(store, *rmqs, count, sizeof *items) : NULL;
    if (sapq_store_is_loading(store)) *rmqs = items;
    for (uint64_t at = 0; items && at < count; at++)
        sapq_store_rmq(store, &items[at]);
}

void sapq_store_partition(sapq_store_t *store, sapq_partition_t *partition) {
    SAPQ_STORE_NUMBER(store, partition->count, UINT64_C(1) << 32);
    SAPQ_STORE_NUMBER(store, partition->shift, 63);
    SAPQ_STORE_NUMBER(store, partition->is_exact, 1);
    sapq_store_array(store, &partition->lows, partition->count, sizeof *partition->lows);
    sapq_store_block(store, &partition->table);
}
