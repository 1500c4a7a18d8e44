#include "index/fm/index.h"
#include "succinct/stores.h"

static void store_digits(sapq_store_t *store, sapq_digits_t *digits) {
    sapq_store_block(store, &digits->lines);
    sapq_store_block(store, &digits->sections);
}

sapq_status_t sapq_fm_store(sapq_store_t *store, void **self) {
    sapq_fm_t *fm = *self = sapq_store_structs(store, *self, 1, sizeof *fm);
    if (!fm) return SAPQ_ERR_MEMORY;
    const sapq_text_t shape = sapq_structure_text(sapq_store_structure(store));
    SAPQ_STORE_NUMBER(store, fm->length, shape.length);
    SAPQ_STORE_NUMBER(store, fm->primary, shape.length);
    SAPQ_STORE_NUMBER(store, fm->rate, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, fm->bits, shape.bits);
    SAPQ_STORE_NUMBER(store, fm->last_symbol, SAPQ_FM_MOST_SYMBOLS);
    SAPQ_STORE_NUMBER(store, fm->form, SAPQ_MARKED_BITS);
    store_digits(store, &fm->root);
    store_digits(store, &fm->branches);
    sapq_store_block(store, &fm->nodes);
    sapq_store_array(store, &fm->paths, shape.sigma, sizeof *fm->paths);
    sapq_store_array(store, &fm->starts, shape.sigma + 1, sizeof *fm->starts);
    sapq_store_ints(store, &fm->positions);
    sapq_store_ints(store, &fm->ranks);
    sapq_store_rmq(store, &fm->minima);
    return SAPQ_OK;
}
