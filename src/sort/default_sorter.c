/* Sampling pays on a long text whose suffixes a word mostly tells apart. Over many symbols a word holds few,
 * so the text must then be longer, and nearly without repeats. Elsewhere sampling gains little or can
 * lose by far. */
#include <sapq/suffix_array.h>

#include "sort/sampling/sample.h"

enum { SAMPLED = 2048, MOST_SYMBOLS = 8 };
enum {
    SHORTEST_TEXT = 1 << 20,
    WORDS_A_REPEAT = 10,
    SHORTEST_OVER_MANY = 1 << 22,
    WORDS_A_REPEAT_OVER_MANY = 200
};

const char *sapq_default_sorter(const sapq_text_t *text) {
    if (!text) return NULL;
    if (text->length < SHORTEST_TEXT) return "divsufsort";
    uint64_t words[SAMPLED], spare[SAMPLED], repeats = 0, equal_pairs = 0;
    for (uint64_t at = 0; at < SAMPLED; at++)
        words[at] =
            sapq_bits_window(text->words, sapq_sampled_position(at, text->length / SAMPLED, 0) * text->bits);
    sapq_sort_words(words, spare, SAMPLED, 0);
    for (uint64_t at = 1, first = 0; at < SAMPLED; at++) {
        repeats += words[at] == words[at - 1];
        if ((words[at] ^ words[first]) >> (64 - text->bits) != 0) first = at;
        equal_pairs += 2 * (at - first);
    }
    /* The chance that two symbols are equal says how many there are in effect. */
    const bool has_few_symbols = equal_pairs * MOST_SYMBOLS > (uint64_t)SAMPLED * SAMPLED;
    const bool pays =
        has_few_symbols ? repeats * WORDS_A_REPEAT < SAMPLED
                        : text->length >= SHORTEST_OVER_MANY && repeats * WORDS_A_REPEAT_OVER_MANY < SAMPLED;
    return pays ? "minimizer" : "divsufsort";
}
