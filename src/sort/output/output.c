#include "sort/output/output.h"

#include "base/vector.h"

enum { LOOK_AHEAD = 16 };

SAPQ_INLINE void encode_positions(sapq_rows_t rows, bool wide, sapq_target_t target) {
    rows.slots.wide = wide;
#pragma GCC unroll 4
    for (uint64_t at = 0; at < rows.count; at++)
        sapq_number_put(target, at, sapq_row_position(&rows, at));
}

/* Returns how many it took. Up to 16 bytes are looked up by a shuffle. */
static uint64_t encode_few_symbols(const sapq_text_t *text, const sapq_rows_t *rows, uint8_t *bytes) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
    if (text->sigma > 16 || rows->count < 16) return 0;
    uint8_t letters[16] = {0};
    for (uint32_t code = 0; code < text->sigma; code++)
        letters[code] = (uint8_t)sapq_text_symbol(text, code);
    const __m128i table = _mm_loadu_si128((const __m128i *)letters),
                  shift = _mm_cvtsi32_si128((int32_t)rows->shift);
    const __m256i mask = _mm256_set1_epi32((int32_t)rows->mask);
    for (; at + 16 <= rows->count; at += 16) {
        const __m256i *items = (const __m256i *)(rows->items + at),
                      codes = _mm256_packus_epi32(
                          _mm256_and_si256(_mm256_srl_epi32(_mm256_loadu_si256(items), shift), mask),
                          _mm256_and_si256(_mm256_srl_epi32(_mm256_loadu_si256(items + 1), shift), mask));
        const __m128i mixed =
            _mm_packus_epi16(_mm256_castsi256_si128(codes), _mm256_extracti128_si256(codes, 1));
        _mm_storeu_si128((__m128i *)(bytes + at), _mm_shuffle_epi8(table, _mm_shuffle_epi32(mixed, 0xd8)));
    }
#else
    (void)text, (void)rows, (void)bytes;
#endif
    return at;
}

void sapq_encode(const sapq_encoder_t *encoder, const sapq_rows_t *rows, sapq_piece_t piece, uint8_t *bytes) {
    const sapq_text_t text = *encoder->text;
    const sapq_target_t target = {bytes, encoder->width};
    sapq_rows_t part = *rows;
    part.items += piece.first;
    part.count = piece.count;
    if (encoder->is_bwt && target.width == 1) {
        for (uint64_t at = encode_few_symbols(encoder->text, &part, bytes); at < piece.count; at++)
            bytes[at] = (uint8_t)sapq_text_symbol(&text, sapq_row_code(&part, at));
    } else if (encoder->is_bwt) {
        for (uint64_t at = 0; at < piece.count; at++)
            sapq_number_put(target, at, sapq_text_symbol(&text, sapq_row_code(&part, at)));
    } else if (target.width == 4 && !part.slots.wide) {
        encode_positions(part, false, (sapq_target_t){bytes, 4});
    } else if (target.width == 8) {
        encode_positions(part, part.slots.wide, (sapq_target_t){bytes, 8});
    } else {
        encode_positions(part, part.slots.wide, target);
    }
}

static void take_for_encoder(void *user, const sapq_rows_t *rows) {
    sapq_encoder_t *encoder = user;
    uint64_t done = 0;
    if (encoder->is_bwt && rows->rank <= rows->whole_text) {
        done = sapq_lesser(rows->count, rows->whole_text - rows->rank);
        encoder->put(encoder, rows, (sapq_piece_t){0, done, rows->rank + 1});
        if (done == rows->count) return;
        encoder->primary = rows->whole_text + 1;
        encoder->put(encoder, rows, (sapq_piece_t){done++, 1, 0});
    }
    encoder->put(encoder, rows, (sapq_piece_t){done, rows->count - done, rows->rank + done});
}

sapq_status_t sapq_encode_rows(sapq_row_source_t *source, sapq_encoder_t *encoder) {
    return source->ops->give(source,
                             &(sapq_taker_t){take_for_encoder, encoder, encoder->is_bwt, encoder->is_shared});
}

typedef struct in_memory {
    sapq_encoder_t encoder;
    uint8_t *bytes;
} in_memory_t;

static void put_in_memory(sapq_encoder_t *encoder, const sapq_rows_t *rows, sapq_piece_t piece) {
    sapq_encode(encoder, rows, piece, ((const in_memory_t *)encoder)->bytes + piece.index * encoder->width);
}

sapq_status_t sapq_array_from_rows(sapq_row_source_t *source, sapq_target_t target) {
    in_memory_t array = {{source->text, false, target.width, put_in_memory, true, 0}, target.bytes};
    return sapq_encode_rows(source, &array.encoder);
}

sapq_status_t sapq_bwt_from_rows(sapq_row_source_t *source, sapq_target_t target, uint64_t *primary) {
    in_memory_t bwt = {{source->text, true, target.width, put_in_memory, true, 0}, target.bytes};
    SAPQ_TRY(sapq_encode_rows(source, &bwt.encoder));
    *primary = bwt.encoder.primary;
    return SAPQ_OK;
}

sapq_status_t sapq_array_into_slots(sapq_row_source_t *source, sapq_slots_t suffixes) {
    SAPQ_TRY(source->ops->write_array(source,
                                      (sapq_target_t){suffixes.items, (uint32_t)sapq_slot_bytes(suffixes)}));
    for (uint64_t rank = 0; sapq_little_endian(1) != 1 && rank < source->text->length; rank++)
        sapq_slot_set(suffixes, rank,
                      sapq_little_endian(sapq_slot(suffixes, rank)) >> (suffixes.wide ? 0 : 32));
    return SAPQ_OK;
}

static void take_ranks(void *user, const sapq_rows_t *rows) {
    const sapq_slots_t ranks = *(const sapq_slots_t *)user;
    for (uint64_t at = 0; at < rows->count; at++) {
        sapq_slot_prefetch(ranks, sapq_row_position(rows, sapq_lesser(at + LOOK_AHEAD, rows->count - 1)));
        sapq_slot_set(ranks, sapq_row_position(rows, at), rows->rank + at);
    }
}

sapq_status_t sapq_inverse_into_slots(sapq_row_source_t *source, sapq_slots_t ranks) {
    return source->ops->give(source, &(sapq_taker_t){take_ranks, &ranks, false, true});
}
