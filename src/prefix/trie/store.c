#include "prefix/trie/trie.h"
#include "succinct/stores.h"

static void store_digits(sapq_store_t *store, sapq_level_t *digits) {
    SAPQ_STORE_NUMBER(store, digits->length, SAPQ_MAX_STRINGS);
    SAPQ_STORE_NUMBER(store, digits->block_bits, SAPQ_SECTION_BITS);
    SAPQ_STORE_NUMBER(store, digits->block_words, UINT32_MAX);
    sapq_store_block(store, &digits->words);
    sapq_store_block(store, &digits->sections);
    sapq_store_block(store, &digits->samples);
    for (sapq_stem_t *stem = digits->stems; stem < digits->stems + SAPQ_STEMS; stem++) {
        SAPQ_STORE_NUMBER(store, stem->matches, digits->length);
        SAPQ_STORE_NUMBER(store, stem->lesser, digits->length);
        SAPQ_STORE_NUMBER(store, stem->samples, UINT32_MAX);
        SAPQ_STORE_NUMBER(store, stem->sample_bits, 63);
        SAPQ_STORE_NUMBER(store, stem->first, SAPQ_DIGITS);
        SAPQ_STORE_NUMBER(store, stem->past, SAPQ_DIGITS);
    }
}

sapq_status_t sapq_trie_store(sapq_store_t *store, void **self) {
    sapq_trie_t *trie = *self = sapq_store_structs(store, *self, 1, sizeof *trie);
    if (!trie) return SAPQ_ERR_MEMORY;
    const sapq_strings_t shape = sapq_structure_strings(sapq_store_structure(store));
    sapq_store_tally(store, "steps", &trie->steps);
    SAPQ_STORE_NUMBER(store, trie->count, shape.count);
    SAPQ_STORE_NUMBER(store, trie->symbol_bits, shape.bits);
    SAPQ_STORE_NUMBER(store, trie->level_count, SAPQ_TRIE_LEVELS);
    sapq_store_rmq(store, &trie->minima);
    sapq_trie_level_t *levels =
        sapq_store_structs(store, trie->levels, sapq_greater(trie->level_count, 1), sizeof *levels);
    if (!levels) return SAPQ_ERR_MEMORY;
    if (sapq_store_is_loading(store)) trie->levels = levels;
    for (sapq_trie_level_t *level = levels; level < levels + trie->level_count; level++) {
        SAPQ_STORE_NUMBER(store, level->node_count, UINT32_MAX);
        sapq_store_array(store, &level->nodes, level->node_count + 1, sizeof *level->nodes);
        sapq_store_array(store, &level->earlier, level->node_count, sizeof *level->earlier);
        store_digits(store, &level->digits);
        sapq_store_rmqs(store, &level->minima, SAPQ_DIGIT_BITS);
    }
    return SAPQ_OK;
}
