#include "sort/sampling/sample.h"

#include "core/memory.h"
#include "core/shares.h"

enum { WORDS_AN_ENTRY = 16 };

/* The words go into bins by their leading bits, so that each can be sorted in cache. Both in bits. */
enum { MOST_BINS = 9, SMALLEST_BIN = 11 };

typedef struct taker {
    const sapq_sample_t *sample;
    uint32_t bin_bits;
    uint32_t *cursors; /* by share and bin */
    uint64_t *spare;   /* NULL in the pass that only counts */
} taker_t;

static sapq_status_t take_words(void *user, sapq_share_t share) {
    const taker_t taker = *(const taker_t *)user;
    const sapq_sample_t sample = *taker.sample;
    const sapq_text_t text = *sample.text;
    const sapq_stretch_t stretch = sapq_stretch_of(share, sample.count, 1);
    uint32_t *cursors = taker.cursors + (share.number << taker.bin_bits);
    for (uint64_t at = stretch.begin; at < stretch.end; at++) {
        const uint64_t word = sapq_bits_window(
                           text.words, sapq_sampled_position(at, sample.stride, sample.seed) * text.bits),
                       place = cursors[word >> (64 - taker.bin_bits)]++;
        if (!taker.spare) continue;
        sample.words[place] = word;
        sapq_prefetch(sample.words + place + 8);
    }
    return SAPQ_OK;
}

/* A share uses only the spare words beside its first bins, so most are never touched. */
static sapq_status_t sort_bins(void *user, sapq_share_t share) {
    const taker_t *taker = user;
    const sapq_sample_t *sample = taker->sample;
    const sapq_stretch_t own = sapq_stretch_of(share, sample->count, 1);
    const uint32_t *ends = taker->cursors + ((share.count - 1) << taker->bin_bits);
    uint64_t *spare = NULL;
    for (uint64_t bin = 0, first = 0; bin >> taker->bin_bits == 0; first = ends[bin++]) {
        if (first < own.begin || first >= own.end) continue;
        if (!spare) spare = taker->spare + first;
        sapq_sort_words(sample->words + first, spare, ends[bin] - first, 0);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sample_take(sapq_sample_t *sample, sapq_account_t *account, const sapq_text_t *text,
                               uint64_t stride, uint64_t seed, uint32_t threads) {
    const uint64_t count = text->length / stride;
    *sample = (sapq_sample_t){text, sapq_alloc(account, count, sizeof(uint64_t)),   count, stride, seed,
                              NULL, 64 - sapq_bit_width(count / WORDS_AN_ENTRY | 1)};
    taker_t taker = {sample, (uint32_t)sapq_lesser(MOST_BINS, sapq_bit_width(count >> SMALLEST_BIN | 1)),
                     NULL, NULL};
    taker.cursors = sapq_alloc(account, threads << taker.bin_bits, sizeof *taker.cursors);
    if (!sample->words || !taker.cursors) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(threads, take_words, &taker));
    sapq_place_shares(taker.cursors, threads, UINT64_C(1) << taker.bin_bits);
    SAPQ_TRY(sapq_allocated(taker.spare = sapq_alloc(account, count, sizeof *taker.spare)));
    SAPQ_TRY(sapq_share_out(threads, take_words, &taker));
    SAPQ_TRY(sapq_share_out(threads, sort_bins, &taker));
    sapq_free(taker.spare);
    sapq_free(taker.cursors);
    const uint64_t entries = UINT64_C(1) << (64 - sample->shift);
    sample->firsts = sapq_alloc(account, entries + 1, sizeof *sample->firsts);
    if (!sample->firsts) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++)
        sample->firsts[(sample->words[at] >> sample->shift) + 1] = (uint32_t)at + 1;
    for (uint64_t entry = 0; entry < entries; entry++)
        sample->firsts[entry + 1] = (uint32_t)sapq_greater(sample->firsts[entry + 1], sample->firsts[entry]);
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
