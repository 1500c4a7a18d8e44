/* A plug-in: a reduction that declares its bounds, counts its operations, and breaks a bound on request. It
 * shows that the report's verdicts can fail.
 *
 *     cc -O2 -shared -fPIC controls.c $(pkg-config --cflags --libs sapq) -o controls.so
 *     sapq sweep controls.ini --out results && sapq report results */
#include <sapq/plugin.h>

typedef enum fault { NONE, LOG_IN_QUERY, PASS_OVER_BITS, WORD_A_SYMBOL, LOG_IN_BUILD } fault_t;

typedef struct planted {
    sapq_structure_t *inner;
    uint64_t *words;
    uint64_t length, checksum;
    uint32_t steps;
    sapq_tally_t tally;
} planted_t;

static uint64_t stirred(uint64_t checksum, uint64_t word) {
    return (checksum ^ checksum >> 29) * 31 + word;
}

/* Reads the text at every `step`-th bit, and returns how often. */
static uint64_t read_text(planted_t *planted, const sapq_text_t *text, uint64_t step) {
    uint64_t count = 0;
    for (uint64_t at = 0; at < text->length * text->bits; at += step, count++)
        planted->words[at / 64] = planted->checksum =
            stirred(planted->checksum, sapq_bits_window(text->words, at));
    return count;
}

static sapq_status_t planted_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    static const char *const faults[] = {"none",          "log-in-query", "pass-over-bits",
                                         "word-a-symbol", "log-in-build", NULL};
    uint32_t fault = NONE;
    uint64_t tau = 8;
    SAPQ_TRY(sapq_build_word(build, "fault", faults, &fault));
    SAPQ_TRY(sapq_build_parameter(build, "tau", 1, 64, &tau));
    /* As in the paper, a word has log N bits. */
    const uint64_t bits = text->length * text->bits;
    const uint32_t log_n = sapq_bit_width(bits);
    planted_t *planted = *self = sapq_alloc(build->account, 1, sizeof *planted);
    if (!planted) return SAPQ_ERR_MEMORY;
    planted->length = SAPQ_WORDS(fault == WORD_A_SYMBOL ? text->length * log_n + bits : bits);
    planted->words = sapq_alloc(build->account, planted->length, sizeof *planted->words);
    planted->steps = fault == LOG_IN_QUERY ? log_n : 1;
    if (!planted->words) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_build_tally(build, "steps", &planted->tally));
    sapq_build_phase(build, "read");
    sapq_build_count(build, "anchors", read_text(planted, text, tau));
    for (uint32_t passes = fault == LOG_IN_BUILD ? log_n : fault == PASS_OVER_BITS; passes > 0; passes--)
        sapq_build_count(build, "positions", read_text(planted, text, 1));
    return sapq_build_inner_text_index(build, text, &planted->inner);
}

static uint64_t planted_sa(const void *self, uint64_t rank) {
    const planted_t *planted = self;
    volatile uint64_t place = rank;
    for (uint64_t step = 0; step < planted->steps; step++)
        place = stirred(place, planted->words[place % planted->length]);
    sapq_tally_add(&planted->tally, planted->steps);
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
    .keys = (const char *const[]){"fault", "tau", "inner", NULL},
    .text = &(const sapq_text_ops_t){.build = planted_build, .sa = planted_sa},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL},
    .bounds = bounds,
};

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&planted, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
