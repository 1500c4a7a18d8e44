#include "reductions/text_to_prefix/sampling/sample.h"

#include "core/memory.h"

enum { WORDS_AN_ENTRY = 16 };

sapq_status_t sapq_sample_take(sapq_sample_t *sample, sapq_account_t *account, const sapq_text_t *text,
                               uint64_t stride, uint64_t seed) {
    const uint64_t count = text->length / stride;
    *sample = (sapq_sample_t){text, sapq_alloc(account, count, sizeof(uint64_t)),   count, stride, seed,
                              NULL, 64 - sapq_bit_width(count / WORDS_AN_ENTRY | 1)};
    uint64_t *spare = sapq_alloc(account, count, sizeof *spare);
    if (!sample->words || !spare) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++)
        sample->words[at] =
            sapq_bits_window(text->words, sapq_sampled_position(at, stride, seed) * text->bits);
    sapq_sort_words(sample->words, spare, count, 0);
    sapq_free(spare);
    const uint64_t entries = UINT64_C(1) << (64 - sample->shift);
    sample->firsts = sapq_alloc(account, entries + 1, sizeof *sample->firsts);
    if (!sample->firsts) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++)
        sample->firsts[(sample->words[at] >> sample->shift) + 1]++;
    for (uint64_t entry = 0; entry < entries; entry++)
        sample->firsts[entry + 1] += sample->firsts[entry];
    return SAPQ_OK;
}

void sapq_sample_free(const sapq_sample_t *sample) {
    sapq_free(sample->words);
    sapq_free(sample->firsts);
}

sapq_status_t sapq_rank_symbols(const sapq_sample_t *sample, sapq_account_t *account,
                                const uint16_t **ranks) {
    const uint32_t bits = sample->text->bits;
    const uint64_t codes = UINT64_C(1) << bits;
    sapq_pair_t *by_count = sapq_alloc(account, codes, sizeof *by_count);
    uint16_t *found = sapq_alloc(account, codes, sizeof *found);
    if (!by_count || !found) return SAPQ_ERR_MEMORY;
    for (uint64_t code = 0; code < codes; code++) {
        const sapq_sample_range_t range =
            sapq_sample_narrow(sample, (sapq_sample_range_t){0, sample->count}, code << (64 - bits), bits);
        by_count[code] = (sapq_pair_t){sample->count - (range.end - range.begin), code};
    }
    SAPQ_TRY(sapq_sort_pairs(account, by_count, codes));
    for (uint64_t rank = 0; rank < codes; rank++)
        found[by_count[rank].value] = (uint16_t)rank;
    sapq_free(by_count);
    *ranks = found;
    return SAPQ_OK;
}
