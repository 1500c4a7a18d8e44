/* Structures with planted faults. `faulty(fault=N)` is `plain` for sa, but for fault number N. */
#include <sapq/plugin.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { NO_FAULT, WRONG, CRASH, HANG, HOG, GREEDY, CHATTY, WRONG_BATCH, SWAPPED };

typedef struct faulty {
    sapq_structure_t *inner;
    uint64_t fault, length;
} faulty_t;

static sapq_status_t build_faulty(sapq_build_t *build, const sapq_text_t *text, void **self) {
    faulty_t *faulty = *self = sapq_alloc(build->account, 1, sizeof *faulty);
    if (!faulty) return SAPQ_ERR_MEMORY;
    faulty->length = text->length;
    SAPQ_TRY(sapq_build_parameter(build, "fault", 0, SWAPPED, &faulty->fault));
    while (faulty->fault == HANG)
        pause();
    if (faulty->fault == CHATTY) puts("chatter");
    if (faulty->fault == HOG && !sapq_alloc(build->scratch, 1024, 1 << 20)) return SAPQ_ERR_MEMORY;
    if (faulty->fault == GREEDY) {
        char *brief = sapq_alloc(build->scratch, 64, 1 << 20);
        if (!brief || !sapq_alloc(build->account, 1, 1 << 20)) return SAPQ_ERR_MEMORY;
        memset(brief, 1, 64 << 20);
    }
    return sapq_build_inner_text_index(build, text, &faulty->inner);
}

/* The faults need a text of at least five symbols, which gives shrinking something to find. */
static uint64_t faulty_sa(const void *self, uint64_t rank) {
    const faulty_t *faulty = self;
    uint64_t position = 0;
    if (faulty->fault == CRASH && rank == 4) raise(SIGABRT);
    sapq_sa(faulty->inner, faulty->fault == SWAPPED && (rank ^ 1) < faulty->length ? rank ^ 1 : rank,
            &position);
    return position + (faulty->fault == WRONG && rank == 4);
}

static uint64_t faulty_isa(const void *self, uint64_t position) {
    const faulty_t *faulty = self;
    uint64_t rank = 0;
    sapq_isa(faulty->inner, position, &rank);
    return faulty->fault == SWAPPED && (rank ^ 1) < faulty->length ? rank ^ 1 : rank;
}

static void faulty_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    for (uint64_t at = 0; at < count; at++)
        positions[at] = faulty_sa(self, ranks[at]) + (((const faulty_t *)self)->fault == WRONG_BATCH);
}

/* It offers min alone, and gives the rightmost of equal values. */
static sapq_status_t build_rightmost(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    sapq_strings_t *copy = *self = sapq_alloc(build->account, 1, sizeof *copy);
    const uint64_t word_count = SAPQ_WORDS(strings->count * strings->length * strings->bits);
    uint64_t *words = sapq_alloc(build->account, word_count + strings->count, sizeof *words);
    if (!copy || !words) return SAPQ_ERR_MEMORY;
    memcpy(words, strings->words, word_count * sizeof *words);
    for (uint64_t at = 0; at < strings->count; at++)
        words[word_count + at] = strings->values[at];
    *copy = (sapq_strings_t){words, strings->count, strings->length, strings->bits, words + word_count};
    return SAPQ_OK;
}

static sapq_status_t rightmost_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                   uint64_t *index) {
    const sapq_strings_t *strings = self;
    *index = SAPQ_NONE;
    for (uint64_t at = begin; at < end; at++) {
        if (sapq_bits_read(strings->words, at * strings->length * strings->bits,
                           prefix.length * strings->bits) != prefix.code)
            continue;
        if (*index == SAPQ_NONE || strings->values[at] <= strings->values[*index]) *index = at;
    }
    return SAPQ_OK;
}

static const char *const keys[] = {"fault", "inner", NULL};
static const sapq_text_ops_t ops = {
    .build = build_faulty, .sa = faulty_sa, .isa = faulty_isa, .sa_batch = faulty_batch};
static const sapq_class_t faulty = {
    .name = "faulty", .keys = keys, .text = &ops, .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL}};
static const sapq_class_t hostile = {.name = "@`touch${IFS}PWNED`<img/src>'\"&\\",
                                     .keys = keys,
                                     .text = &ops,
                                     .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL}};
static const sapq_class_t rightmost = {
    .name = "rightmost",
    .prefix = &(const sapq_prefix_ops_t){.build = build_rightmost, .min = rightmost_min}};

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&faulty, &hostile, &rightmost, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
