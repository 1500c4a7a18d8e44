/* Sampling pays on a long text, unless libdivsufsort is at its fastest there. A sample looks for the three
 * reasons why it may be. */
#include "sort/output/default_sorter.h"

#include <string.h>

#include "sort/output/anchored.h"

enum { SHORTEST_TEXT = 1 << 20, SHORTEST_OVER_MANY = 1 << 22, STRETCH = 32, NEARBY = 1024, FEW_SYMBOLS = 8 };

/* The stretches that are sampled, and those of them that are also looked for nearby. */
enum { SAMPLED = 4096, SEARCHED = 128 };

/* The symbols are `bytes`, or without those the codes of `text`. Only their order matters. */
typedef struct symbols {
    const uint8_t *bytes;
    const sapq_text_t *text;
    uint64_t length;
} symbols_t;

/* Reads `count` symbols for sample `number` of `samples`. */
static void read_sample(symbols_t symbols, uint64_t number, uint64_t samples, uint64_t count, uint16_t *out) {
    const uint64_t first = sapq_sampled_position(number, (symbols.length - count) / samples, 0);
    for (uint64_t at = 0; at < count; at++)
        out[at] =
            (uint16_t)(symbols.bytes ? symbols.bytes[first + at] : sapq_text_at(symbols.text, first + at));
}

/* It sorts only the suffixes at the end of a rise, and derives the others. */
static bool has_few_rises(symbols_t symbols) {
    enum { SYMBOLS_A_RISE = 8 };
    uint64_t rises = 0;
    for (uint64_t sample = 0; sample < SEARCHED; sample++) {
        uint16_t stretch[STRETCH];
        read_sample(symbols, sample, SEARCHED, STRETCH, stretch);
        for (uint64_t at = 1, is_rising = false; at < STRETCH; at++) {
            rises += is_rising && stretch[at] < stretch[at - 1];
            if (stretch[at] != stretch[at - 1]) is_rising = stretch[at] > stretch[at - 1];
        }
    }
    return rises * SYMBOLS_A_RISE < (uint64_t)SEARCHED * STRETCH;
}

/* The chance that two symbols are equal says how many there are in effect. */
static bool has_few_symbols(symbols_t symbols) {
    uint16_t firsts[SEARCHED];
    uint64_t equal_pairs = 0;
    for (uint64_t sample = 0; sample < SEARCHED; sample++) {
        read_sample(symbols, sample, SEARCHED, 1, firsts + sample);
        for (uint64_t other = 0; other < sample; other++)
            equal_pairs += firsts[other] == firsts[sample];
    }
    return 2 * equal_pairs * FEW_SYMBOLS > (uint64_t)SEARCHED * SEARCHED;
}

/* The text is made of few different stretches, so the anchors tie in large groups. That is so if many of the
 * sample come twice, and more strictly also if a few different ones do. */
static bool has_few_stretches(symbols_t symbols, bool is_strict) {
    enum { SAMPLES_A_REPEAT = 4, SAMPLES_A_REPEATED_STRETCH = 24 };
    uint64_t hashes[SAMPLED] = {0}, spare[SAMPLED], repeats = 0, repeated = 0;
    for (uint64_t sample = 0; sample < SAMPLED; sample++) {
        uint16_t stretch[STRETCH];
        read_sample(symbols, sample, SAMPLED, STRETCH, stretch);
        for (uint64_t at = 0, four = 0; at < STRETCH; at += 4) {
            memcpy(&four, stretch + at, sizeof four);
            hashes[sample] = sapq_scramble(hashes[sample] + four);
        }
    }
    sapq_sort_words(hashes, spare, SAMPLED, 0);
    for (sapq_groups_t group = {hashes, SAMPLED, .ignored = 0}; sapq_next_group(&group); repeated++)
        repeats += group.end - group.begin - 1;
    return repeats * SAMPLES_A_REPEAT > SAMPLED ||
           (is_strict && repeated * SAMPLES_A_REPEATED_STRETCH > SAMPLED);
}

/* Most stretches come again at once, so it seldom misses the cache. */
static bool repeats_nearby(symbols_t symbols) {
    uint64_t repeats = 0;
    for (uint64_t sample = 0; sample < SEARCHED; sample++) {
        uint16_t nearby[NEARBY];
        read_sample(symbols, sample, SEARCHED, NEARBY, nearby);
        repeats +=
            memmem(nearby + 1, sizeof nearby - sizeof *nearby, nearby, STRETCH * sizeof *nearby) != NULL;
    }
    return 2 * repeats > SEARCHED;
}

/* Over few symbols the anchors are sparse and the text is short in words, so they win on more texts. */
static bool sampling_suits(symbols_t symbols) {
    if (symbols.length < SHORTEST_TEXT || has_few_rises(symbols)) return false;
    if (has_few_symbols(symbols)) return !has_few_stretches(symbols, false);
    return symbols.length >= SHORTEST_OVER_MANY && !has_few_stretches(symbols, true) &&
           !repeats_nearby(symbols);
}

bool sapq_sampling_suits_bytes(const uint8_t *bytes, uint64_t length) {
    return sampling_suits((symbols_t){bytes, NULL, length});
}

sapq_status_t sapq_open_default(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    if (!sapq_same_word(task->spec->name, "minimizer")) return sapq_open_divsufsort(task, text, out);
    sapq_task_t attempt = *task;
    attempt.account = sapq_account_child(task->account, "attempt");
    attempt.scratch = sapq_account_child(attempt.account, "scratch");
    /* The cover takes several times as long as libdivsufsort. */
    const sapq_status_t status = attempt.scratch
                                     ? sapq_open_anchors(&attempt, SAPQ_MINIMIZER, SAPQ_BY_COVER, text, out)
                                     : SAPQ_ERR_MEMORY;
    if (status != SAPQ_STOPPED && status != SAPQ_ERR_LIMIT) return status;
    sapq_account_destroy(attempt.account);
    return sapq_open_divsufsort(task, text, out);
}

const char *sapq_default_sorter(const sapq_text_t *text) {
    if (!text) return NULL;
    return sampling_suits((symbols_t){NULL, text, text->length}) ? "minimizer" : "divsufsort";
}
