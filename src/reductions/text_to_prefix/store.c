/* Saves and loads the parts of the index. */
#include "reductions/text_to_prefix/index.h"
#include "succinct/stores.h"

/* Its four arrays are one block. */
static void store_edge(sapq_store_t *store, sapq_edge_t *edge) {
    SAPQ_STORE_NUMBER(store, edge->count, UINT32_MAX);
    sapq_store_array(store, &edge->positions, 4 * edge->count, sizeof *edge->positions);
    if (sapq_store_is_loading(store) && edge->positions) *edge = sapq_edge_in(edge->positions, edge->count);
}

static void store_directory(sapq_store_t *store, sapq_directory_t *directory) {
    SAPQ_STORE_NUMBER(store, directory->count, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, directory->entry_bytes, 8 * (uint64_t)SAPQ_FIELDS);
    SAPQ_STORE_NUMBER(store, directory->has_bit_contexts, 1);
    sapq_store_array(store, &directory->entries,
                     (directory->count + 1) * directory->entry_bytes + sizeof(uint64_t), 1);
    for (sapq_field_place_t *place = directory->places; place < directory->places + SAPQ_FIELDS; place++) {
        SAPQ_STORE_NUMBER(store, place->mask, UINT64_MAX);
        SAPQ_STORE_NUMBER(store, place->byte, directory->entry_bytes);
        SAPQ_STORE_NUMBER(store, place->shift, 7);
    }
    for (sapq_field_t field = SAPQ_FIELD_RANK; field <= SAPQ_FIELD_KEY; field++) {
        SAPQ_STORE_NUMBER(store, directory->tables[field].low_bits, 63);
        sapq_store_ints(store, &directory->tables[field].firsts);
    }
}

static void store_anchors(sapq_store_t *store, sapq_anchors_t *anchors) {
    SAPQ_STORE_NUMBER(store, anchors->count, SAPQ_MAX_STRINGS);
    sapq_store_ints(store, &anchors->positions);
    sapq_store_bitvector(store, &anchors->marks);
    sapq_store_ints(store, &anchors->ranks);
    sapq_store_block(store, &anchors->milestones);
    sapq_store_ints(store, &anchors->shortcuts);
    sapq_store_bitvector(store, &anchors->holders);
}

static void store_clusters(sapq_store_t *store, sapq_clusters_t *clusters) {
    SAPQ_STORE_NUMBER(store, clusters->count, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, clusters->members, SAPQ_MAX_LENGTH);
    sapq_store_block(store, &clusters->items);
    sapq_store_ints(store, &clusters->shared);
}

static void store_tree(sapq_store_t *store, sapq_sampled_t *index) {
    sapq_anchor_tree_t *tree = &index->tree;
    uint8_t *block = tree->shared ? tree->shared - SAPQ_SHARED_LEAD : NULL;
    SAPQ_STORE_NUMBER(store, tree->count, index->anchors.count);
    sapq_store_partition(store, &tree->leaves);
    sapq_store_array(store, &block, sapq_shared_bytes(tree->count), 1);
    store_clusters(store, &tree->clusters);
    if (!sapq_store_is_loading(store) || !block) return;
    tree->text = &index->text;
    tree->positions = index->anchors.positions;
    tree->shared = block + SAPQ_SHARED_LEAD;
}

static void store_runs(sapq_store_t *store, sapq_runs_t *runs) {
    SAPQ_STORE_NUMBER(store, runs->count, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, runs->bucket_count, SAPQ_MAX_LENGTH);
    sapq_store_array(store, &runs->buckets, runs->bucket_count, sizeof *runs->buckets);
    sapq_store_block(store, &runs->families);
    sapq_store_ints(store, &runs->full_ends);
    sapq_store_ints(store, &runs->lengths);
    sapq_store_ints(store, &runs->starts);
    sapq_store_ints(store, &runs->numbers);
    store_clusters(store, &runs->clusters);
    SAPQ_STORE_NUMBER(store, runs->layers.lowest_level, 63);
    sapq_store_block(store, &runs->layers.levels);
    sapq_store_ints(store, &runs->layers.lists);
    sapq_store_bitvector(store, &runs->layers.layers);
    sapq_store_rmq(store, &runs->layers.minima);
    sapq_store_bitvector(store, &runs->layer_starts);
}

sapq_status_t sapq_sampled_store(sapq_store_t *store, void **self) {
    sapq_sampled_t *index = *self = sapq_store_structs(store, *self, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    if (sapq_store_is_loading(store)) index->prefix = sapq_structure_inner(sapq_store_structure(store));
    sapq_store_text(store, &index->text);
    SAPQ_STORE_NUMBER(store, index->tau, 64);
    SAPQ_STORE_NUMBER(store, index->window_length, 64);
    store_edge(store, &index->edge);
    store_directory(store, &index->directory);
    store_anchors(store, &index->anchors);
    store_tree(store, index);
    store_runs(store, &index->runs);
    sapq_store_ints(store, &index->firsts);
    sapq_store_rmq(store, &index->first_minima);
    for (uint32_t kind = 0; kind < SAPQ_SAMPLED_TALLIES; kind++) {
        const sapq_named_tally_t named = sapq_sampled_tally(index, kind);
        sapq_store_tally(store, named.name, named.tally);
    }
    return SAPQ_OK;
}
