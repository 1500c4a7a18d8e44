/* A plug-in: a reduction that declares its bounds, and breaks one on request. It shows that the report's
 * verdicts can fail.
 *
 *     cc -O2 -shared -fPIC controls.c $(pkg-config --cflags --libs sapq) -o controls.so
 *     sapq sweep controls.ini --out results && sapq report results */
#include <sapq/plugin.h>

typedef enum fault { NONE, LOG_IN_QUERY, PASS_OVER_BITS, WORD_A_SYMBOL } fault_t;

typedef struct planted {
    sapq_structure_t *inner;
    const uint64_t *words; /* of the text, or one for each of its symbols */
    uint64_t length, steps, checksum;
} planted_t;

static uint64_t stirred(uint64_t checksum, uint64_t word) {
    return (checksum ^ checksum >> 29) * 31 + word;
}

static sapq_status_t planted_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    static const char *const faults[] = {"none", "log-in-query", "pass-over-bits", "word-a-symbol", NULL};
    uint32_t fault = NONE;
    SAPQ_TRY(sapq_build_word(build, "fault", faults, &fault));
    const uint64_t bits = text->length * text->bits,
                   length = fault == WORD_A_SYMBOL ? text->length + 1 : SAPQ_WORDS(bits);
    planted_t *planted = *self = sapq_alloc(build->account, 1, sizeof *planted);
    uint64_t *words = sapq_alloc(build->account, length, sizeof *words);
    if (!planted || !words) return SAPQ_ERR_MEMORY;
    *planted = (planted_t){NULL, words, length, fault == LOG_IN_QUERY ? sapq_bit_width(bits) : 1, 0};
    for (uint64_t at = 0; at < bits; at += fault == PASS_OVER_BITS ? 1 : 64)
        words[at / 64] = planted->checksum = stirred(planted->checksum, sapq_bits_window(text->words, at));
    return sapq_build_inner_text_index(build, text, &planted->inner);
}

static uint64_t planted_sa(const void *self, uint64_t rank) {
    const planted_t *planted = self;
    volatile uint64_t place = rank;
    for (uint64_t step = 0; step < planted->steps; step++)
        place = stirred(place, planted->words[place % planted->length]);
    uint64_t position = 0;
    sapq_sa(planted->inner, rank, &position);
    return position;
}

/* O(N / log N) words and operations for the build. What is left out is a constant. */
static const sapq_bounds_t bounds[] = {
    {.queries = SAPQ_SET(SAPQ_SA),
     .source = "controls.c",
     .space = {.power = 1, .logs = -1},
     .build_time = {.power = 1, .logs = -1},
     .build_space = {.power = 1, .logs = -1}},
    {0},
};

static const sapq_class_t planted = {
    .name = "planted",
    .summary = "sa from sa, at a cost that `fault` chooses",
    .keys = (const char *const[]){"fault", "inner", NULL},
    .text = &(const sapq_text_ops_t){.build = planted_build, .sa = planted_sa},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL},
    .bounds = bounds,
};

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&planted, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
