/* A plug-in: a prefix structure that keeps, at every `gap`-th string, how many strings so far begin with each
 * symbol. It offers select and rank, and so gives sync and minimizer their sa, rank and interval.
 *
 *     cc -O2 -shared -fPIC checkpoints.c $(pkg-config --cflags --libs sapq) -o checkpoints.so
 *     sapq verify --plugin checkpoints.so --index checkpoints
 *
 * Longer prefixes are found by reading on, so it is slow on them. That is the part to improve. */
#include <sapq/plugin.h>
#include <string.h>

typedef struct checkpoints {
    sapq_strings_t strings;
    uint32_t *counts; /* at (checkpoint << bits) + symbol */
    uint64_t gap;
} checkpoints_t;

static uint64_t prefix_of(const sapq_strings_t *strings, uint64_t index, uint32_t length) {
    return sapq_bits_read(strings->words, index * strings->length * strings->bits, length * strings->bits);
}

static sapq_status_t checkpoints_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    uint64_t gap = UINT64_C(64) << strings->bits;
    SAPQ_TRY(sapq_build_parameter(build, "gap", 1, UINT32_MAX, &gap));

    /* What sapq_alloc gives is counted, under the account's name, and is freed with the structure. */
    const uint64_t word_count = SAPQ_WORDS(strings->count * strings->length * strings->bits),
                   symbols = UINT64_C(1) << strings->bits;
    checkpoints_t *structure = sapq_alloc(build->account, 1, sizeof *structure);
    uint64_t *words = sapq_alloc(sapq_account_child(build->account, "strings"), word_count, sizeof *words);
    uint32_t *counts = sapq_alloc(sapq_account_child(build->account, "counts"),
                                  (strings->count / gap + 2) * symbols, sizeof *counts);
    if (!structure || !words || !counts) return SAPQ_ERR_MEMORY;

    sapq_build_phase(build, "count");
    memcpy(words, strings->words, word_count * sizeof *words);
    for (uint64_t index = 0; strings->length > 0 && index < strings->count; index++) {
        uint32_t *next = counts + (index / gap + 1) * symbols;
        if (index % gap == 0) memcpy(next, next - symbols, symbols * sizeof *next);
        next[prefix_of(strings, index, 1)]++;
    }
    *structure = (checkpoints_t){{words, strings->count, strings->length, strings->bits, NULL}, counts, gap};
    *self = structure;
    return SAPQ_OK;
}

/* The matches of a prefix of one symbol before `checkpoint`. */
static uint64_t matches_before(const checkpoints_t *structure, sapq_word_t prefix, uint64_t checkpoint) {
    return structure->counts[(checkpoint << structure->strings.bits) + prefix.code];
}

static uint64_t checkpoints_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    const checkpoints_t *structure = self;
    if (prefix.length == 0) return rank;
    uint64_t checkpoint = 0;
    if (prefix.length == 1) {
        for (uint64_t count = structure->strings.count / structure->gap + 1; count > 1; count -= count / 2) {
            if (matches_before(structure, prefix, checkpoint + count / 2) <= rank) checkpoint += count / 2;
        }
        rank -= matches_before(structure, prefix, checkpoint);
    }
    for (uint64_t index = checkpoint * structure->gap; index < structure->strings.count; index++) {
        if (prefix_of(&structure->strings, index, prefix.length) == prefix.code && rank-- == 0) return index;
    }
    return SAPQ_NONE;
}

static sapq_status_t checkpoints_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    const checkpoints_t *structure = self;
    const uint64_t checkpoint = prefix.length == 1 ? end / structure->gap : 0;
    *rank = prefix.length == 1 ? matches_before(structure, prefix, checkpoint) : 0;
    for (uint64_t index = checkpoint * structure->gap; index < end; index++)
        *rank += prefix_of(&structure->strings, index, prefix.length) == prefix.code;
    return SAPQ_OK;
}

/* Optional. With it `sapq index` saves the structure, and `sapq verify --saved` checks that. */
static sapq_status_t checkpoints_store(sapq_store_t *store, void **self) {
    checkpoints_t *structure = *self = sapq_store_structs(store, *self, 1, sizeof *structure);
    if (!structure) return SAPQ_ERR_MEMORY;
    if (sapq_store_is_loading(store))
        structure->strings = sapq_structure_strings(sapq_store_structure(store));
    SAPQ_STORE_NUMBER(store, structure->gap, UINT32_MAX);
    sapq_store_block(store, &structure->strings.words);
    sapq_store_block(store, &structure->counts);
    return structure->gap > 0 ? SAPQ_OK : SAPQ_ERR_ARGUMENT;
}

static const sapq_class_t checkpoints = {
    .name = "checkpoints",
    .summary = "counts of the first symbol at every `gap`-th string",
    .keys = (const char *const[]){"gap", NULL},
    .prefix =
        &(const sapq_prefix_ops_t){
            .build = checkpoints_build, .select = checkpoints_select, .rank = checkpoints_rank},
    .store = checkpoints_store,
};

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&checkpoints, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
