/* The compressed suffix array of Grossi and Vitter (2000), with a constant number L of levels: O(L n log
 * sigma) bits, and O(L log^(1/L) n) steps a query.
 *
 * A suffix is known here by its *distance*, the symbols after its first. Each level keeps, in their order,
 * the suffixes of the level before whose distance is a multiple of a `base`, and divides that by it. Any
 * other suffix leads by Psi to the one whose distance is one less. The last suffixes have their distances
 * stored.
 *
 * Psi ascends among suffixes that begin alike. So with a multiple of the count added for each descent, it is
 * one ascending list. */
#include "index/suffix_sort.h"
#include "succinct/stores.h"

enum { MOST_LEVELS = 6, USUAL_LEVELS = 2, AT_ONCE = 1024, LOOK_AHEAD = 32 };

typedef struct level {
    sapq_bitvector_t kept; /* by rank */
    sapq_elias_fano_t psi; /* of the others */
} level_t;

typedef struct grossi_vitter {
    uint64_t length, base, level_count;
    level_t levels[MOST_LEVELS];
    sapq_ints_t distances;
    sapq_tally_t steps;
} grossi_vitter_t;

/* The suffixes of the level that is being built. */
typedef struct suffixes {
    sapq_slots_t distances; /* by rank */
    sapq_slots_t ranks;     /* by distance */
    uint64_t count;
} suffixes_t;

/* The least that leaves one suffix in log2 n, whose distances then take about a bit a symbol. */
static uint64_t base_for(uint64_t length, uint64_t levels) {
    for (uint64_t base = 2;; base++) {
        uint64_t gap = 1;
        for (uint64_t level = 0; level < levels; level++)
            gap *= base;
        if (gap >= sapq_bit_width(length / 2)) return base;
    }
}

/* Goes through the list of Psi, and puts it into `psi` unless that is NULL. Returns its last number. */
static uint64_t list_psi(suffixes_t suffixes, const sapq_bitvector_t *kept, const sapq_elias_fano_t *psi) {
    uint64_t numbers[AT_ONCE];
    uint64_t listed = 0;
    uint64_t added = 0;
    uint64_t last = 0;
    for (uint64_t rank = 0; rank < suffixes.count; rank++) {
        const uint64_t later = sapq_lesser(rank + LOOK_AHEAD, suffixes.count - 1);
        sapq_slot_prefetch(suffixes.ranks, sapq_slot(suffixes.distances, later));
        if (sapq_bit(kept, rank)) continue;

        const uint64_t next = sapq_slot(suffixes.ranks, sapq_slot(suffixes.distances, rank) - 1);
        if (added + next < last) added += suffixes.count;
        last = added + next;
        numbers[listed++ % AT_ONCE] = last;
        if (psi && listed % AT_ONCE == 0) sapq_elias_fano_put(psi, listed - AT_ONCE, numbers, AT_ONCE);
    }

    if (psi && listed % AT_ONCE > 0)
        sapq_elias_fano_put(psi, listed - listed % AT_ONCE, numbers, listed % AT_ONCE);
    return last;
}

/* Leaves the suffixes that it keeps. */
static sapq_status_t build_level(level_t *level, sapq_account_t *account, suffixes_t *suffixes,
                                 uint64_t base) {
    SAPQ_TRY(sapq_bitvector_init(&level->kept, account, suffixes->count));
    for (uint64_t rank = 0; rank < suffixes->count; rank++) {
        const uint64_t distance = sapq_slot(suffixes->distances, rank);
        sapq_slot_set(suffixes->ranks, distance, rank);
        if (distance % base == 0) sapq_bit_set(&level->kept, rank);
    }
    SAPQ_TRY(sapq_bitvector_index(&level->kept, account, 0));

    const uint64_t universe = list_psi(*suffixes, &level->kept, NULL) + 1;
    SAPQ_TRY(sapq_elias_fano_init(&level->psi, account, suffixes->count - level->kept.ones, universe));
    list_psi(*suffixes, &level->kept, &level->psi);
    /* The list is never searched, so it needs no select of zeros. */
    SAPQ_TRY(sapq_bitvector_index(&level->psi.high, account, SAPQ_SELECT_ONES));

    uint64_t kept = 0;
    for (uint64_t rank = 0; rank < suffixes->count; rank++) {
        if (sapq_bit(&level->kept, rank))
            sapq_slot_set(suffixes->distances, kept++, sapq_slot(suffixes->distances, rank) / base);
    }
    suffixes->count = kept;
    return SAPQ_OK;
}

static sapq_status_t build_levels(grossi_vitter_t *index, sapq_build_t *build, suffixes_t *suffixes) {
    sapq_build_phase(build, "levels");
    for (uint64_t rank = 0; rank < index->length; rank++)
        sapq_slot_set(suffixes->distances, rank, index->length - 1 - sapq_slot(suffixes->distances, rank));

    sapq_account_t *account = sapq_account_child(build->account, "levels");
    SAPQ_TRY(sapq_slots_init(&suffixes->ranks, build->scratch, index->length, index->length));
    for (uint64_t level = 0; level < index->level_count; level++)
        SAPQ_TRY(build_level(&index->levels[level], account, suffixes, index->base));

    SAPQ_TRY(sapq_ints_init(&index->distances, sapq_account_child(build->account, "samples"), suffixes->count,
                            suffixes->count));
    for (uint64_t rank = 0; rank < suffixes->count; rank++)
        sapq_int_put(index->distances, rank, sapq_slot(suffixes->distances, rank));
    return SAPQ_OK;
}

static sapq_status_t grossi_vitter_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    uint64_t levels = USUAL_LEVELS;
    SAPQ_TRY(sapq_build_parameter(build, "levels", 1, MOST_LEVELS, &levels));
    if (text->length > UINT32_MAX) /* or a list's numbers might not fit a word */
        return SAPQ_FAIL(build->error, SAPQ_ERR_LIMIT, "grossi-vitter takes up to 2^32 - 1 symbols");

    grossi_vitter_t *index = *self = sapq_alloc(build->account, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    *index = (grossi_vitter_t){
        .length = text->length, .base = base_for(text->length, levels), .level_count = levels};
    SAPQ_TRY(sapq_build_tally(build, "psi", &index->steps));

    sapq_row_source_t *source = NULL;
    suffixes_t suffixes = {.count = text->length};
    SAPQ_TRY(sapq_sorter_of_key(build, "induced", text, &source));
    SAPQ_TRY(sapq_sort_suffixes(source, build->scratch, &suffixes.distances));
    return build_levels(index, build, &suffixes);
}

static uint64_t grossi_vitter_sa(const void *self, uint64_t rank) {
    const grossi_vitter_t *index = self;
    uint64_t distance = 0;
    uint64_t unit = 1;
    for (const level_t *level = index->levels; level < index->levels + index->level_count; level++) {
        while (!sapq_bit(&level->kept, rank)) {
            const uint64_t number = rank - sapq_ones_before(&level->kept, rank);
            rank = sapq_elias_fano_at(&level->psi, number) % level->kept.length;
            distance += unit;
            sapq_tally_add(&index->steps, 1);
        }
        rank = sapq_ones_before(&level->kept, rank);
        unit *= index->base;
    }
    return index->length - 1 - distance - unit * sapq_int(index->distances, rank);
}

static sapq_status_t grossi_vitter_store(sapq_store_t *store, void **self) {
    grossi_vitter_t *index = *self = sapq_store_structs(store, *self, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    SAPQ_STORE_NUMBER(store, index->length, UINT32_MAX);
    SAPQ_STORE_NUMBER(store, index->base, 64);
    SAPQ_STORE_NUMBER(store, index->level_count, MOST_LEVELS);
    for (level_t *level = index->levels; level < index->levels + index->level_count; level++) {
        sapq_store_bitvector(store, &level->kept);
        sapq_store_elias_fano(store, &level->psi);
    }
    sapq_store_ints(store, &index->distances);
    sapq_store_tally(store, "psi", &index->steps);
    return SAPQ_OK;
}

const sapq_class_t sapq_grossi_vitter_class = {
    .name = "grossi-vitter",
    .summary = "the classical compressed suffix array: more `levels` take more space and fewer steps",
    .keys = (const char *const[]){"levels", "sorter", NULL},
    .text = &(const sapq_text_ops_t){.build = grossi_vitter_build, .sa = grossi_vitter_sa},
    .flags = SAPQ_UNPACKS_INPUT,
    .store = grossi_vitter_store,
};
