#include "bits/pack.h"

#include <string.h>

#include "base/shares.h"
#include "base/vector.h"
#include "bits/stream.h"

/* 64 symbols fill whole words. */
enum { VECTOR = 32, UNIT = 64, BLOCK = 16 * UNIT };

typedef struct packer {
    const uint8_t *bytes;
    uint64_t length;
    uint64_t *words;
    uint32_t bits;
    uint8_t occurs[256], code_of[256];
} packer_t;

#ifdef SAPQ_HAS_AVX2
static inline __m256i table_at(const uint8_t *sixteen) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)sixteen));
}

/* Marks the bytes of whole vectors, and returns how many those are. Nearly every vector has only bytes that
 * were seen, which a bit for each pair of hexadecimal digits tells. */
static uint64_t mark_vectors(const uint8_t *bytes, uint64_t length, uint8_t *occurs) {
    uint8_t seen[2][16] = {{0}};
    const __m256i bit_of_digit = _mm256_set1_epi64x((int64_t)UINT64_C(0x8040201008040201));
    for (uint64_t at = 0; at + VECTOR <= length; at += VECTOR) {
        const __m256i vector = _mm256_loadu_si256((const __m256i *)(bytes + at)),
                      rows = _mm256_or_si256(
                          _mm256_shuffle_epi8(table_at(seen[0]), vector),
                          _mm256_shuffle_epi8(table_at(seen[1]),
                                              _mm256_xor_si256(vector, _mm256_set1_epi8(INT8_MIN)))),
                      wanted = _mm256_shuffle_epi8(
                          bit_of_digit, _mm256_and_si256(_mm256_srli_epi16(vector, 4), _mm256_set1_epi8(7)));
        if (_mm256_testc_si256(rows, wanted)) continue;
        for (const uint8_t *byte = bytes + at; byte < bytes + at + VECTOR; byte++) {
            occurs[*byte] = 1;
            seen[*byte / 128][*byte % 16] |= (uint8_t)(1 << (*byte / 16 % 8));
        }
    }
    return length - length % VECTOR;
}

/* Joins each eight codes into a number, the first highest. */
static inline __m256i join_codes(__m256i codes, uint32_t bits) {
    const __m256i pairs = _mm256_maddubs_epi16(_mm256_set1_epi16((int16_t)(1 << 8 | 1 << bits)), codes),
                  fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 1 << 2 * bits));
    return _mm256_or_si256(_mm256_mul_epu32(fours, _mm256_set1_epi64x(1LL << 4 * bits)),
                           _mm256_srli_epi64(fours, 32));
}

/* Packs whole blocks from `first`, and returns where they end. Eight symbols make `bits` bytes. */
static uint64_t pack_blocks(const packer_t *packer, uint64_t first, uint64_t end) {
    const uint32_t bits = packer->bits;
    uint32_t row_count = 0;
    uint8_t rows[16], order[16] = {0}, stream[BLOCK + 16];
    for (uint8_t row = 0; row < 16; row++) {
        rows[row_count] = (uint8_t)(16 * row);
        row_count += memchr(packer->occurs + rows[row_count], 1, 16) != NULL;
    }
    for (uint32_t byte = 0; byte < 2 * bits; byte++)
        order[byte] = (uint8_t)(bits == 8 ? byte : byte / bits * 8 + bits - 1 - byte % bits);
    for (; first + BLOCK <= end; first += BLOCK) {
        uint8_t *out = stream;
        for (uint64_t at = first; at < first + BLOCK; at += VECTOR, out += 4 * (uint64_t)bits) {
            const __m256i vector = _mm256_loadu_si256((const __m256i *)(packer->bytes + at));
            __m256i codes = _mm256_setzero_si256();
            /* A byte of another row gets its high bit set, and so is looked up as 0. */
            for (const uint8_t *row = rows; row < rows + row_count; row++)
                codes = _mm256_or_si256(
                    codes, _mm256_shuffle_epi8(
                               table_at(packer->code_of + *row),
                               _mm256_adds_epu8(_mm256_xor_si256(vector, _mm256_set1_epi8((char)*row)),
                                                _mm256_set1_epi8(0x70))));
            const __m256i packed =
                _mm256_shuffle_epi8(bits == 8 ? codes : join_codes(codes, bits), table_at(order));
            _mm_storeu_si128((__m128i *)out, _mm256_castsi256_si128(packed));
            _mm_storeu_si128((__m128i *)(out + 2 * (uint64_t)bits), _mm256_extracti128_si256(packed, 1));
        }
        uint64_t *words = packer->words + first / UNIT * bits;
        for (uint64_t word = 0, bytes = 0; word < (uint64_t)BLOCK / UNIT * bits; word++) {
            memcpy(&bytes, stream + 8 * word, sizeof bytes);
            words[word] = __builtin_bswap64(bytes);
        }
    }
    return first;
}
#endif

static sapq_status_t find_alphabet(void *user, sapq_share_t share) {
    packer_t *packer = user;
    sapq_stretch_t own = sapq_stretch_of(share, packer->length, BLOCK);
    uint8_t occurs[256] = {0};
#ifdef SAPQ_HAS_AVX2
    if (own.begin < own.end)
        own.begin += mark_vectors(packer->bytes + own.begin, own.end - own.begin, occurs);
#endif
    for (uint64_t at = own.begin; at < own.end; at++)
        occurs[packer->bytes[at]] = 1;
    for (uint32_t byte = 0; byte < 256; byte++) {
        if (occurs[byte]) __atomic_store_n(packer->occurs + byte, 1, __ATOMIC_RELAXED);
    }
    return SAPQ_OK;
}

static sapq_status_t pack_share(void *user, sapq_share_t share) {
    const packer_t *packer = user;
    const uint32_t bits = packer->bits;
    sapq_stretch_t own = sapq_stretch_of(share, packer->length, BLOCK);
#ifdef SAPQ_HAS_AVX2
    own.begin = pack_blocks(packer, own.begin, own.end);
#endif
    sapq_writer_t writer = {.next = packer->words + own.begin / UNIT * bits};
    for (; own.begin + 8 <= own.end; own.begin += 8) {
        uint64_t eight = 0;
        for (uint64_t at = own.begin; at < own.begin + 8; at++)
            eight = eight << bits | packer->code_of[packer->bytes[at]];
        sapq_write(&writer, eight, 8 * bits);
    }
    for (; own.begin < own.end; own.begin++)
        sapq_write(&writer, packer->code_of[packer->bytes[own.begin]], bits);
    if (writer.used > 0) sapq_writer_finish(&writer);
    return SAPQ_OK;
}

sapq_status_t sapq_pack_bytes(const uint8_t *bytes, uint64_t length, uint32_t threads, sapq_text_t **out,
                              sapq_error_t *error) {
    packer_t packer = {.bytes = bytes, .length = length};
    SAPQ_TRY(sapq_share_out(threads, find_alphabet, &packer));
    uint16_t alphabet[256] = {0};
    uint32_t sigma = 0;
    for (uint16_t byte = 0; byte < 256; byte++) {
        if (!packer.occurs[byte]) continue;
        alphabet[sigma] = byte;
        packer.code_of[byte] = (uint8_t)sigma++;
    }
    SAPQ_TRY(sapq_text_create(length, sigma > 0 ? sigma : 1, alphabet, out, &packer.words, error));
    packer.bits = (*out)->bits;
    return sapq_share_out(threads, pack_share, &packer);
}
