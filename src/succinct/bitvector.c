#include "succinct/bitvector.h"

#include "base/bisect.h"

enum { SAMPLE_RATE = 128, SCANNED_BITS = 1024 };

sapq_status_t sapq_bitvector_init(sapq_bitvector_t *vector, sapq_account_t *account, uint64_t length) {
    *vector = (sapq_bitvector_t){.length = length};
    vector->words = sapq_alloc(account, length / 256 * 4 + 5, sizeof *vector->words);
    return sapq_allocated(vector->words);
}

static sapq_status_t sample(sapq_bitvector_t *vector, sapq_account_t *account, bool bit) {
    const uint64_t total = bit ? vector->ones : vector->length - vector->ones;
    sapq_ints_t *samples = &vector->samples[bit];
    SAPQ_TRY(sapq_ints_init(samples, account, total / SAMPLE_RATE + 2, vector->length));
    uint64_t wanted = 0;
    for (uint64_t word = 0, seen = 0; wanted < total; word++) {
        const uint64_t matches = bit ? vector->words[word] : ~vector->words[word];
        if (wanted < seen + sapq_popcount(matches)) {
            sapq_int_put(*samples, wanted / SAMPLE_RATE,
                         64 * word + sapq_select_bit(matches, (uint32_t)(wanted - seen)));
            wanted += SAMPLE_RATE;
        }
        seen += sapq_popcount(matches);
    }
    sapq_int_put(*samples, wanted / SAMPLE_RATE, vector->length);
    return SAPQ_OK;
}

sapq_status_t sapq_bitvector_index(sapq_bitvector_t *vector, sapq_account_t *account, uint32_t selects) {
    const uint64_t blocks = vector->length / 256 + 1;
    vector->counts = sapq_alloc(account, blocks, sizeof *vector->counts);
    if (!vector->counts) return SAPQ_ERR_MEMORY;
    uint64_t ones = 0;
    for (uint64_t block = 0; block < blocks; block++) {
        const uint64_t *words = vector->words + 4 * block;
        const uint64_t first = sapq_popcount(words[0]), second = first + sapq_popcount(words[1]),
                       third = second + sapq_popcount(words[2]);
        vector->counts[block] = ones << 24 | third << 16 | second << 8 | first;
        ones += third + sapq_popcount(words[3]);
    }
    vector->ones = ones;
    if (selects & SAPQ_SELECT_ZEROS) SAPQ_TRY(sample(vector, account, false));
    if (selects & SAPQ_SELECT_ONES) SAPQ_TRY(sample(vector, account, true));
    return SAPQ_OK;
}

void sapq_bitvector_free(sapq_bitvector_t *vector) {
    sapq_free(vector->words);
    sapq_free(vector->counts);
    sapq_free(vector->samples[0].words);
    sapq_free(vector->samples[1].words);
    *vector = (sapq_bitvector_t){0};
}

static inline uint64_t before_block(const sapq_bitvector_t *vector, bool bit, uint64_t block) {
    return bit ? vector->counts[block] >> 24 : 256 * block - (vector->counts[block] >> 24);
}

static inline uint64_t select_bit(const sapq_bitvector_t *vector, bool bit, uint64_t rank) {
    uint64_t from = sapq_int(vector->samples[bit], rank / SAMPLE_RATE), skip = rank % SAMPLE_RATE;
    const uint64_t to = sapq_int(vector->samples[bit], rank / SAMPLE_RATE + 1);
    if (to - from > SCANNED_BITS) {
        const uint64_t blocks = to / 256 - from / 256 + 1;
        const uint64_t block = SAPQ_LAST_WHERE(at, from / 256, blocks, before_block(vector, bit, at) <= rank);
        from = 256 * block;
        skip = rank - before_block(vector, bit, block);
    }
    const uint64_t flip = bit ? 0 : UINT64_MAX;
    uint64_t word = from / 64, matches = (vector->words[word] ^ flip) & ~sapq_low_mask(from % 64);
    while (skip >= sapq_popcount(matches)) {
        skip -= sapq_popcount(matches);
        matches = vector->words[++word] ^ flip;
    }
    return 64 * word + sapq_select_bit(matches, (uint32_t)skip);
}

uint64_t sapq_select_one(const sapq_bitvector_t *vector, uint64_t rank) {
    return select_bit(vector, true, rank);
}

uint64_t sapq_select_zero(const sapq_bitvector_t *vector, uint64_t rank) {
    return select_bit(vector, false, rank);
}

void sapq_select_one_prefetch(const sapq_bitvector_t *vector, uint64_t rank) {
    const uint64_t from = sapq_int(vector->samples[1], rank / SAMPLE_RATE);
    sapq_prefetch(vector->words + from / 64);
    sapq_prefetch(vector->words + sapq_lesser(from + 2 * (rank % SAMPLE_RATE), vector->length) / 64);
}
