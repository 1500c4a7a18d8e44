/* Structures with planted faults. `faulty(fault=N)` is `plain` for sa, but for fault number N. */
#include <sapq/plugin.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    NO_FAULT,
    WRONG,
    CRASH,
    HANG,
    HOG,
    GREEDY,
    CHATTY,
    WRONG_BATCH,
    SWAPPED,
    SHORT_COUNTER,
    SLEEPY,
    TELLS,
    REFUSES,
    ERRATIC
};

typedef struct faulty {
    sapq_structure_t *inner;
    uint64_t fault, length;
} faulty_t;

/* Appends a line to the file "told" for each process: the inner index and the number of CPUs that it may use.
 * The one that would make as many lines as HANG_AT says waits for ever. Returns the number of its line. */
static long tell(const sapq_build_t *build) {
    static long lines;
    if (lines > 0) return lines;
    cpu_set_t cpus;
    FILE *file = fopen("told", "a+");
    if (!file || sched_getaffinity(0, sizeof cpus, &cpus) != 0) abort();
    lines = 1;
    for (int letter = 0; (letter = fgetc(file)) != EOF;)
        lines += letter == '\n';
    const sapq_spec_t *inner = sapq_spec_find(build->spec, "inner");
    fprintf(file, "%s %d\n", inner ? inner->name : "plain", CPU_COUNT(&cpus));
    fclose(file);
    const char *hang_at = getenv("HANG_AT");
    while (hang_at && strtol(hang_at, NULL, 10) == lines)
        pause();
    return lines;
}

static sapq_status_t build_faulty(sapq_build_t *build, const sapq_text_t *text, void **self) {
    faulty_t *faulty = *self = sapq_alloc(build->account, 1, sizeof *faulty);
    if (!faulty) return SAPQ_ERR_MEMORY;
    faulty->length = text->length;
    SAPQ_TRY(sapq_build_parameter(build, "fault", 0, ERRATIC, &faulty->fault));
    while (faulty->fault == HANG)
        pause();
    if (faulty->fault == SLEEPY) usleep(20000);
    if (faulty->fault == TELLS) tell(build);
    if (faulty->fault == ERRATIC) usleep((useconds_t)(30000 * tell(build)));
    if (faulty->fault == REFUSES)
        return SAPQ_FAIL(build->error, SAPQ_ERR_UNSUPPORTED, "it dislikes %d symbols", (int)text->length);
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
    return position + (faulty->fault == WRONG && rank == 4) +
           (faulty->fault == SHORT_COUNTER && faulty->length == 65535 && rank == 40000);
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

/* It keeps `plain`'s array in memory from malloc, and counts none of it. Its other keys mean nothing. */
static sapq_status_t build_uncounted(sapq_build_t *build, const sapq_text_t *text, void **self) {
    sapq_structure_t *plain = NULL;
    SAPQ_TRY(sapq_build_text_index("plain", text, SAPQ_SET(SAPQ_SA), NULL, &plain, build->error));
    uint64_t *suffixes = *self = calloc(text->length + 1, sizeof *suffixes);
    for (uint64_t rank = 0; suffixes && rank < text->length; rank++)
        sapq_sa(plain, rank, &suffixes[rank]);
    sapq_structure_free(plain);
    return suffixes ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

static uint64_t uncounted_sa(const void *self, uint64_t rank) {
    return ((const uint64_t *)self)[rank];
}

static const sapq_class_t uncounted = {
    .name = "uncounted",
    .keys = (const char *const[]){"mode", "fill_rate", NULL},
    .text = &(const sapq_text_ops_t){.build = build_uncounted, .sa = uncounted_sa},
    .destroy = free};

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
    static const sapq_class_t *const classes[] = {&faulty, &hostile, &rightmost, &uncounted, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    return &plugin;
}
