/* The anchors win on a long text over few symbols, where they are sparse, unless they would tie in large
 * groups. With threads they win on more texts, since induction uses only one. A sample of the text tells. */
#include "sort/output/default_sorter.h"

#include <string.h>

#include "sort/output/anchored.h"

enum { STRETCH = 32, FEW_SYMBOLS = 10 };

/* The stretches that are sampled, and the symbols. */
enum { SAMPLED = 4096, SEARCHED = 512 };

/* A run of one symbol that is still there so far on is a gap, such as one of N. The anchors skip those. */
enum { GAP = 1 << 14 };

/* The anchors suit a text that meets any of these. */
typedef struct rule {
    uint32_t fewest_threads;
    bool needs_few_symbols;
    uint64_t shortest_text;
    uint64_t most_repeats; /* among the sampled stretches */
} rule_t;

static const rule_t rules[] = {
    {.fewest_threads = 1, .shortest_text = 1 << 21, .needs_few_symbols = true, .most_repeats = SAMPLED / 9},
    {.fewest_threads = 2, .shortest_text = 1 << 20, .needs_few_symbols = true, .most_repeats = SAMPLED / 4},
    {.fewest_threads = 2, .shortest_text = 1 << 25, .most_repeats = SAMPLED / 9},
    {.fewest_threads = 2, .shortest_text = 1 << 23, .most_repeats = SAMPLED / 48},
    {.fewest_threads = 2, .shortest_text = 1 << 22, .most_repeats = SAMPLED / 200},
};

/* The symbols are `bytes`, or without those the codes of `text`. Only their order matters. */
typedef struct symbols {
    const uint8_t *bytes;
    const sapq_text_t *text;
    uint64_t length;
} symbols_t;

static inline uint16_t symbol_at(symbols_t symbols, uint64_t at) {
    return (uint16_t)(symbols.bytes ? symbols.bytes[at] : sapq_text_at(symbols.text, at));
}

static uint64_t sampled_position(symbols_t symbols, uint64_t number, uint64_t samples) {
    return sapq_sampled_position(number, (symbols.length - GAP - STRETCH) / samples, 0);
}

/* Rare ones, such as the separator of records, are most likely not in the sample. */
static bool has_few_symbols(symbols_t symbols) {
    uint16_t seen[FEW_SYMBOLS];
    uint64_t count = 0;
    for (uint64_t sample = 0; sample < SEARCHED; sample++) {
        const uint16_t symbol = symbol_at(symbols, sampled_position(symbols, sample, SEARCHED));
        uint64_t at = 0;
        while (at < count && seen[at] != symbol)
            at++;
        if (at == FEW_SYMBOLS) return false;
        if (at == count) seen[count++] = symbol;
    }
    return true;
}

static bool is_in_gap(symbols_t symbols, uint64_t first) {
    const uint16_t symbol = symbol_at(symbols, first);
    for (uint64_t at = first; at < first + STRETCH; at++) {
        if (symbol_at(symbols, at) != symbol || symbol_at(symbols, at + GAP) != symbol) return false;
    }
    return true;
}

static uint64_t hash_stretch(symbols_t symbols, uint64_t first) {
    uint64_t hash = 0;
    for (uint64_t at = first; at < first + STRETCH; at++)
        hash = (hash + symbol_at(symbols, at)) * UINT64_C(0x9e3779b97f4a7c15);
    return hash;
}

/* The sampled stretches that equal an earlier one. Those in gaps count only if they are most of the text. */
static uint64_t count_repeats(symbols_t symbols) {
    uint64_t hashes[SAMPLED] = {0};
    uint64_t spare[SAMPLED];
    uint64_t count = 0;
    for (uint64_t sample = 0; sample < SAMPLED; sample++) {
        const uint64_t first = sampled_position(symbols, sample, SAMPLED);
        if (!is_in_gap(symbols, first)) hashes[count++] = hash_stretch(symbols, first);
    }
    if (count < SAMPLED / 2) return SAMPLED - count;

    uint64_t repeats = 0;
    sapq_sort_words(hashes, spare, count, 0);
    for (sapq_groups_t group = {hashes, count, .ignored = 0}; sapq_next_group(&group);)
        repeats += group.end - group.begin - 1;
    return repeats;
}

/* Whether most stretches come again soon. In a tandem array that drifts they do, and seldom anywhere else. */
static bool repeats_nearby(symbols_t symbols) {
    enum { NEARBY = 1024, TRIED = 32 };
    uint64_t repeats = 0;
    for (uint64_t sample = 0; sample < TRIED; sample++) {
        const uint64_t first = sampled_position(symbols, sample, TRIED);
        if (is_in_gap(symbols, first)) continue;

        uint16_t nearby[NEARBY];
        for (uint64_t at = 0; at < NEARBY; at++)
            nearby[at] = symbol_at(symbols, first + at);
        repeats +=
            memmem(nearby + 1, sizeof nearby - sizeof *nearby, nearby, STRETCH * sizeof *nearby) != NULL;
    }
    return 2 * repeats > TRIED;
}

static bool anchors_suit(symbols_t symbols, uint32_t threads) {
    uint64_t most_repeats = 0;
    for (const rule_t *rule = rules; rule < rules + sizeof rules / sizeof *rules; rule++) {
        if (threads < rule->fewest_threads || symbols.length < rule->shortest_text) continue;
        if (rule->needs_few_symbols && !has_few_symbols(symbols)) continue;
        most_repeats = sapq_greater(most_repeats, rule->most_repeats);
    }
    return most_repeats > 0 && count_repeats(symbols) <= most_repeats && !repeats_nearby(symbols);
}

bool sapq_anchors_suit_bytes(const uint8_t *bytes, uint64_t length, uint32_t threads) {
    return anchors_suit((symbols_t){.bytes = bytes, .length = length}, threads);
}

bool sapq_anchors_suit_text(const sapq_text_t *text, uint32_t threads) {
    return anchors_suit((symbols_t){.text = text, .length = text->length}, threads);
}

const char *sapq_default_sorter(const sapq_text_t *text) {
    if (!text) return NULL;
    return sapq_anchors_suit_text(text, 1) ? "minimizer" : "induced";
}

sapq_status_t sapq_try_anchors(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out) {
    /* What the anchors choose for themselves is no part of the spec `auto`. */
    sapq_task_t attempt = *task;
    attempt.full_spec = NULL;
    attempt.account = sapq_account_child(task->account, "attempt");
    attempt.scratch = sapq_account_child(attempt.account, "scratch");
    if (!attempt.scratch) return SAPQ_ERR_MEMORY;

    /* The last ways of breaking ties take longer than induction from the start. */
    const uint32_t shunned = SAPQ_BY_INDUCTION | SAPQ_BY_COVER;
    const sapq_status_t status = sapq_open_anchors(&attempt, SAPQ_MINIMIZER, shunned, text, out);
    if (status != SAPQ_STOPPED && status != SAPQ_ERR_LIMIT) return status;
    sapq_account_destroy(attempt.account);
    return sapq_open_unpacked(task, true, text, out);
}
