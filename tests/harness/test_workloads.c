/* The harness's workloads and the library's structures against each other, on inputs too large for the
 * definitions. */
#include "bench/cell/cell.h"
#include "bench/measure/runner.h"
#include "test.h"

/* Puts a whole workload to `spec`, whose answers come from the harness's own reference. */
static void check_workload(bench_t *bench, const char *spec, sapq_query_t query, pattern_kind_t patterns) {
    const cell_t cell = {.workload = {query, patterns, 70, NULL,
                                      query == SAPQ_MIN || query == SAPQ_PREFIX_MIN ? 3000 : SAPQ_NONE, 1},
                         .settings = {.reference_limit = REFERENCE_LIMIT}};
    workload_t workload;
    assert_ok(bench_workload(bench, &cell, &workload, NULL));
    sapq_structure_t *structure =
        built(&bench->data, spec,
              SAPQ_SET(query) | (query == SAPQ_ISA && patterns % 2 == 1 ? SAPQ_SET(SAPQ_SA) : 0));
    AUTO_RUNNER runner = new_runner(structure, &workload);
    run_checked(&runner, lesser(workload.count, 2000));
    runner.pace = PACE_BATCHED;
    if (has_batch_call(query)) run_checked(&runner, lesser(workload.count, 2000));
    if (runner.mistake) fail_msg("%s: %s", spec, runner.mistake);
    sapq_structure_free(structure);
    workload_free(&workload);
}

/* Each structure gets half of the queries on each list. */
static void check_lists(const char *const *lists, size_t list_count, const char *const *specs,
                        size_t spec_count) {
    for (size_t at = 0; at < list_count; at++) {
        AUTO_BENCH bench = {0};
        assert_ok(bench_load(&bench, &(data_request_t){lists[at], SAPQ_PREFIX_STRUCTURE, .length = SAPQ_NONE},
                             NULL));
        for (sapq_query_t query = SAPQ_PREFIX_SELECT; query < SAPQ_QUERY_COUNT; query++) {
            for (size_t spec = (query + at) % 2; spec < spec_count; spec += 2)
                check_workload(&bench, specs[spec], query, PATTERNS_LONG);
        }
    }
}

/* Large enough for the tables of keys, several sections of a wavelet level and every way of breaking ties. */
TEST(larger_generated_inputs) {
    const char *const texts[] = {
        "random(n=150k,sigma=2)",       "skewed(n=80k,sigma=20)", "repetitive(n=90k,copies=300)",
        "run-rich(n=90k,sigma=3)",      "fibonacci(n=90k)",       "all-equal(n=70k)",
        "periodic(n=70k,root=ACGTTGA)", "gap(n=70k,run=9k)",      "random(n=70k,sigma=65536)"};
    for (size_t at = 0; at < G_N_ELEMENTS(texts); at++) {
        AUTO_BENCH bench = {0};
        assert_ok(
            bench_load(&bench, &(data_request_t){texts[at], SAPQ_TEXT_INDEX, .length = SAPQ_NONE}, NULL));
        for (sapq_query_t query = SAPQ_SA; query <= SAPQ_MIN; query++) {
            check_workload(&bench, "minimizer", query, (pattern_kind_t)(at % 4));
            check_workload(&bench, query % 2 == at % 2 ? "sync" : "plain", query,
                           (pattern_kind_t)((at + 1) % 4));
        }
        for (sapq_query_t query = SAPQ_SA; query < SAPQ_QUERY_END; query++) {
            if (!(SAPQ_SET(query) & SAPQ_INDEX_QUERIES) || (query == SAPQ_LOCATE && at > 1)) continue;
            const bool takes_fm = bench.data.text->sigma <= 256 && (query + at) % 3 != 0;
            check_workload(&bench, takes_fm ? "fm(sample=3)" : "packed", query, (pattern_kind_t)(at % 4));
        }
    }
    const char *const lists[] = {"words(n=40k)", "skewed(n=30k,sigma=7)", "repetitive(n=20k,copies=3000)"};
    const char *const specs[] = {"wavelet", "wavelet(width=1)", "wavelet(width=8)", "jump", "lists",
                                 "trie",    "trie(block=1024)"};
    check_lists(lists, G_N_ELEMENTS(lists), specs, G_N_ELEMENTS(specs));
}

/* Strings of up to 64 bits take every scale of jump, and several moves in one stride. */
TEST(long_strings_at_every_stride_and_scale) {
    const char *const lists[] = {"words(n=3000,length=64)", "words(n=700,sigma=7,length=21)",
                                 "words(n=1500,sigma=4,length=15)", "words(n=600,sigma=200,length=8)"};
    const char *const specs[] = {"wavelet",
                                 "wavelet(stride=1)",
                                 "wavelet(stride=24)",
                                 "wavelet(width=3,stride=64)",
                                 "wavelet(width=1,stride=7)",
                                 "jump(levels=1)",
                                 "jump",
                                 "jump(stride=4)",
                                 "jump(levels=3)",
                                 "jump(levels=4)",
                                 "jump(levels=5)",
                                 "jump(levels=6)"};
    check_lists(lists, G_N_ELEMENTS(lists), specs, G_N_ELEMENTS(specs));
}

RUN_TESTS(CASE(larger_generated_inputs), CASE(long_strings_at_every_stride_and_scale))
