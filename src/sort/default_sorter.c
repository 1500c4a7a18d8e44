/* Sampling pays on a long text, unless that is made of few different stretches. libdivsufsort is then at its
 * fastest, since it sorts few suffixes or reads little memory, and the anchors all tie. */
#include "sort/default_sorter.h"

#include "sort/sampling/sample.h"

enum { SHORTEST_TEXT = 1 << 20, SAMPLED = 1024, STRETCH = 32 };

/* The symbols are `bytes`, or without those the codes of `text`. Only their equality matters. */
static bool sampling_suits(const uint8_t *bytes, const sapq_text_t *text, uint64_t length) {
    if (length < SHORTEST_TEXT) return false;
    uint64_t hashes[SAMPLED], spare[SAMPLED], repeats = 0;
    for (uint64_t sample = 0; sample < SAMPLED; sample++) {
        const uint64_t first = sapq_sampled_position(sample, (length - STRETCH) / SAMPLED, 0);
        hashes[sample] = 0;
        for (uint64_t at = first; at < first + STRETCH; at++)
            hashes[sample] = sapq_scramble(hashes[sample] + 1 + (bytes ? bytes[at] : sapq_text_at(text, at)));
    }
    sapq_sort_words(hashes, spare, SAMPLED, 0);
    for (uint64_t sample = 1; sample < SAMPLED; sample++)
        repeats += hashes[sample] == hashes[sample - 1];
    return 2 * repeats < SAMPLED;
}

bool sapq_sampling_suits_bytes(const uint8_t *bytes, uint64_t length) {
    return sampling_suits(bytes, NULL, length);
}

const char *sapq_default_sorter(const sapq_text_t *text) {
    if (!text) return NULL;
    return sampling_suits(NULL, text, text->length) ? "minimizer" : "divsufsort";
}
