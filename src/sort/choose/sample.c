/* A counting sort deals the sampled words into bins, and each bin is then sorted in cache. */
#include "sort/choose/sample.h"

#include "base/memory.h"
#include "base/shares.h"

enum { WORDS_AN_ENTRY = 16 };

/* Both in bits. */
enum { MOST_BINS = 9, SMALLEST_BIN = 11 };

typedef struct pass {
    const sapq_sample_t *sample;
    uint32_t bin_bits; /* the leading bits of a word that tell its bin */
    uint32_t *cursors; /* by share and bin */
    uint64_t *spare;   /* NULL in the pass that only counts */
} pass_t;

/* Counts each word in its bin. The second time, puts it where that count pointed. */
static sapq_status_t deal_words(void *user, sapq_share_t share) {
    const pass_t pass = *(const pass_t *)user;
    const sapq_sample_t sample = *pass.sample;
    const sapq_text_t text = *sample.text;
    const sapq_stretch_t stretch = sapq_stretch_of(share, sample.count, 1);
    uint32_t *cursors = pass.cursors + (share.number << pass.bin_bits);

    for (uint64_t at = stretch.begin; at < stretch.end; at++) {
        const uint64_t position = sapq_sampled_position(at, sample.stride, sample.seed);
        const uint64_t word = sapq_bits_window(text.words, position * text.bits);
        const uint64_t place = cursors[word >> (64 - pass.bin_bits)]++;
        if (!pass.spare) continue;
        sample.words[place] = word;
        sapq_prefetch(sample.words + place + 8);
    }
    return SAPQ_OK;
}

/* A share sorts the bins that begin in its part of the words. It uses only the spare words beside the first
 * of those, so most are never touched. */
static sapq_status_t sort_bins(void *user, sapq_share_t share) {
    const pass_t *pass = user;
    const sapq_sample_t *sample = pass->sample;
    const sapq_stretch_t own = sapq_stretch_of(share, sample->count, 1);
    const uint32_t *ends = pass->cursors + ((share.count - 1) << pass->bin_bits);

    uint64_t *spare = NULL;
    for (uint64_t bin = 0; bin < UINT64_C(1) << pass->bin_bits; bin++) {
        const uint64_t first = bin == 0 ? 0 : ends[bin - 1];
        if (first < own.begin || first >= own.end) continue;
        if (!spare) spare = pass->spare + first;
        sapq_sort_words(sample->words + first, spare, ends[bin] - first, 0);
    }
    return SAPQ_OK;
}

static sapq_status_t sort_words(const sapq_sample_t *sample, sapq_account_t *account, uint32_t threads) {
    const uint64_t bin_bits = sapq_lesser(MOST_BINS, sapq_bit_width(sample->count >> SMALLEST_BIN | 1));
    pass_t pass = {.sample = sample, .bin_bits = (uint32_t)bin_bits};
    pass.cursors = sapq_alloc(account, threads << bin_bits, sizeof *pass.cursors);
    if (!pass.cursors) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(threads, deal_words, &pass));
    sapq_place_shares(pass.cursors, threads, UINT64_C(1) << bin_bits);

    pass.spare = sapq_alloc(account, sample->count, sizeof *pass.spare);
    if (!pass.spare) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(threads, deal_words, &pass));
    SAPQ_TRY(sapq_share_out(threads, sort_bins, &pass));

    sapq_free(pass.spare);
    sapq_free(pass.cursors);
    return SAPQ_OK;
}

static sapq_status_t index_words(sapq_sample_t *sample, sapq_account_t *account) {
    const uint64_t entries = UINT64_C(1) << (64 - sample->shift);
    uint32_t *firsts = sapq_alloc(account, entries + 1, sizeof *firsts);
    if (!firsts) return SAPQ_ERR_MEMORY;
    sample->firsts = firsts;

    /* The last word of an entry ends it, and an entry without words ends where the one before does. */
    for (uint64_t at = 0; at < sample->count; at++)
        firsts[(sample->words[at] >> sample->shift) + 1] = (uint32_t)at + 1;
    for (uint64_t entry = 0; entry < entries; entry++)
        firsts[entry + 1] = (uint32_t)sapq_greater(firsts[entry + 1], firsts[entry]);
    return SAPQ_OK;
}

sapq_status_t sapq_sample_take(sapq_sample_t *sample, sapq_account_t *account, const sapq_text_t *text,
                               uint64_t stride, uint64_t seed, uint32_t threads) {
    const uint64_t count = text->length / stride;
    *sample = (sapq_sample_t){
        .text = text,
        .words = sapq_alloc(account, count, sizeof(uint64_t)),
        .count = count,
        .stride = stride,
        .seed = seed,
        .shift = 64 - sapq_bit_width(count / WORDS_AN_ENTRY | 1),
    };
    if (!sample->words) return SAPQ_ERR_MEMORY;

    SAPQ_TRY(sort_words(sample, account, threads));
    return index_words(sample, account);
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

    const sapq_sample_range_t all = {0, sample->count};
    for (uint64_t code = 0; code < codes; code++) {
        const sapq_sample_range_t range = sapq_sample_narrow(sample, all, code << (64 - bits), bits);
        const uint64_t others = sample->count - (range.end - range.begin);
        by_count[code] = (sapq_pair_t){.key = others, .value = code};
    }
    SAPQ_TRY(sapq_sort_pairs(account, by_count, codes));

    for (uint64_t rank = 0; rank < codes; rank++)
        found[by_count[rank].value] = (uint16_t)rank;
    sapq_free(by_count);
    *ranks = found;
    return SAPQ_OK;
}
