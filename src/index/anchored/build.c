#include "index/anchored/index.h"
#include "succinct/stores.h"

enum { USUAL_WINDOW = 100 };

static sapq_status_t build_tables(sapq_build_t *build, const sapq_text_t *text, sapq_anchored_t *index) {
    sapq_findings_t findings;
    sapq_build_phase(build, "scan");
    SAPQ_TRY(sapq_scan_windows(&index->seeding, text, build->scratch, &findings));
    sapq_build_count(build, "positions", text->length);
    sapq_build_phase(build, "fill lines");
    sapq_build_count(build, "anchors", findings.anchor_count);
    SAPQ_TRY(sapq_lines_build(&index->lines, &index->seeding, text, &findings,
                              sapq_account_child(build->account, "lines"), build->scratch));
    sapq_build_phase(build, "fill buckets");
    sapq_build_count(build, "anchors", findings.anchor_count);
    SAPQ_TRY(sapq_anchor_buckets_build(&index->buckets, &index->seeding, text, &findings,
                                       sapq_account_child(build->account, "buckets"), build->scratch));
    sapq_build_phase(build, "sort runs");
    sapq_build_count(build, "runs", findings.run_count);
    return sapq_long_runs_build(&index->runs, text, &findings, sapq_account_child(build->account, "runs"),
                                build->scratch);
}

sapq_status_t sapq_anchored_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    sapq_anchored_t *index = *self = sapq_alloc(build->account, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    uint64_t window = USUAL_WINDOW;
    SAPQ_TRY(sapq_build_parameter(build, "length", 1, SAPQ_LONGEST_WINDOW, &window));
    SAPQ_TRY(sapq_build_tally(build, "comparisons", &index->comparisons));
    index->seeding = sapq_seeding(text->bits, (uint32_t)window);
    if (build->queries != SAPQ_SET(SAPQ_EXTRACT)) {
        sapq_structure_t *shorter = NULL;
        sapq_text_t codes = *text;
        codes.symbols = NULL;
        if (sapq_spec_find(build->spec, "short"))
            SAPQ_TRY(sapq_build_inner_text_index(build, &codes, &shorter));
        index->shorter = shorter;
        sapq_build_limit_patterns(build,
                                  shorter ? sapq_lesser(window, sapq_shortest_pattern(shorter)) : window);
        SAPQ_TRY(build_tables(build, text, index));
    }
    /* Last, when the scratch is gone. */
    sapq_build_phase(build, "copy text");
    return sapq_text_copy(build->account, text, &index->text);
}

static void store_runs(sapq_store_t *store, sapq_long_runs_t *runs) {
    sapq_store_block(store, &runs->families);
    SAPQ_STORE_NUMBER(store, runs->family_count, SAPQ_MAX_LENGTH);
    sapq_store_ints(store, &runs->roots);
    sapq_store_ints(store, &runs->reaches);
    sapq_store_ints(store, &runs->heads);
    sapq_store_ints(store, &runs->periods_before);
    sapq_store_grid(store, &runs->head_grid);
    sapq_store_grid(store, &runs->tail_grid);
}

sapq_status_t sapq_anchored_store(sapq_store_t *store, void **self) {
    sapq_anchored_t *index = *self = sapq_store_structs(store, *self, 1, sizeof *index);
    if (!index) return SAPQ_ERR_MEMORY;
    sapq_store_text(store, &index->text);
    SAPQ_STORE_NUMBER(store, index->seeding.window, SAPQ_LONGEST_WINDOW);
    SAPQ_STORE_NUMBER(store, index->lines.count, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, index->lines.width, sapq_bit_width(SAPQ_MAX_LENGTH));
    SAPQ_STORE_NUMBER(store, index->lines.room, SAPQ_MOST_CANDIDATES);
    sapq_store_array(store, &index->lines.lines, index->lines.count, sizeof *index->lines.lines);
    SAPQ_STORE_NUMBER(store, index->buckets.count, SAPQ_MAX_LENGTH);
    sapq_store_ints(store, &index->buckets.starts);
    sapq_store_ints(store, &index->buckets.slots);
    sapq_store_grid(store, &index->buckets.grid);
    store_runs(store, &index->runs);
    sapq_store_tally(store, "comparisons", &index->comparisons);
    if (!sapq_store_is_loading(store)) return SAPQ_OK;
    if (index->seeding.window == 0) return SAPQ_ERR_ARGUMENT;
    index->seeding = sapq_seeding(index->text.bits, index->seeding.window);
    index->shorter = sapq_structure_inner(sapq_store_structure(store));
    return SAPQ_OK;
}
