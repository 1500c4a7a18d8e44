#include "bench/workload/reference.h"

#include <divsufsort.h>

#include "base/lists.h"
#include "base/machine.h"

enum { BLOCK = 1024 };

sapq_status_t reference_build(reference_t *reference, sapq_error_t *error) {
    if (reference->suffixes) return SAPQ_OK;
    const sapq_text_t *text = reference->text;
    /* A wide symbol is two bytes, the high one first. The suffixes at even bytes are then in the text's
     * order. */
    const uint64_t width = text->bits > 8 ? 2 : 1, length = text->length * width;
    const uint64_t needed = length * (1 + sizeof *reference->suffixes), left = spare_memory();
    if (needed > left)
        return SAPQ_FAIL(
            error, SAPQ_ERR_LIMIT,
            "too little memory: the reference needs %s; a lower reference-limit checks by neighbours",
            shortage(needed, left));
    g_autofree uint8_t *bytes = allocate(length, 1);
    for (uint64_t at = 0; at < length; at++)
        bytes[at] = (uint8_t)(sapq_text_at(text, at >> (width - 1)) >> (width == 2 && at % 2 == 0 ? 8 : 0));
    int32_t *suffixes = allocate(length, sizeof *suffixes);
    if (divsufsort(bytes, suffixes, (saidx_t)length) != 0 ||
        sufcheck(bytes, suffixes, (saidx_t)length, 0) != 0) {
        free(suffixes);
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "libdivsufsort could not make the reference suffix array");
    }
    for (uint64_t at = 0, kept = 0; width == 2 && at < length; at++) {
        if (suffixes[at] % 2 == 0) suffixes[kept++] = suffixes[at] / 2;
    }
    reference->suffixes = suffixes;
    reference->minima = allocate(text->length / BLOCK + 1, sizeof *reference->minima);
    for (uint64_t rank = 0; rank < text->length; rank++) {
        if (rank % BLOCK == 0 || suffixes[rank] < reference->minima[rank / BLOCK])
            reference->minima[rank / BLOCK] = suffixes[rank];
    }
    return SAPQ_OK;
}

void reference_free(reference_t *reference) {
    free(reference->suffixes);
    free(reference->minima);
    reference->suffixes = reference->minima = NULL;
}

/* The first of `most` symbols at which two streams differ, or `most`. */
static uint64_t first_difference(const uint64_t *left, uint64_t left_at, const uint64_t *right,
                                 uint64_t right_at, uint32_t bits, uint64_t most) {
    uint64_t at = 0;
    for (uint64_t stride = 64 / bits;; stride = 1) {
        const uint32_t width = (uint32_t)stride * bits;
        while (at + stride <= most && sapq_bits_read(left, (left_at + at) * bits, width) ==
                                          sapq_bits_read(right, (right_at + at) * bits, width))
            at += stride;
        if (stride == 1) return at;
    }
}

int compare_suffix(const sapq_text_t *text, uint64_t position, const sapq_string_t *pattern) {
    const uint64_t same = first_difference(text->words, position, pattern->words, 0, text->bits,
                                           lesser(text->length - position, pattern->length));
    if (same == pattern->length) return 0;
    return position + same == text->length ||
                   sapq_text_at(text, position + same) <
                       sapq_bits_read(pattern->words, same * text->bits, text->bits)
               ? -1
               : 1;
}

uint64_t common_prefix(const sapq_text_t *text, uint64_t left, uint64_t right, uint64_t most) {
    return first_difference(text->words, left, text->words, right, text->bits,
                            lesser(most, text->length - greater(left, right)));
}

uint64_t reference_rank(const reference_t *reference, const sapq_string_t *pattern, bool inclusive) {
    uint64_t rank = 0;
    for (uint64_t step = UINT64_C(1) << sapq_bit_width(reference->text->length); step > 0; step /= 2) {
        if (rank + step <= reference->text->length &&
            compare_suffix(reference->text, (uint64_t)reference->suffixes[rank + step - 1], pattern) <
                (int)inclusive)
            rank += step;
    }
    return rank;
}

uint64_t reference_min(const reference_t *reference, uint64_t begin, uint64_t end) {
    uint64_t least = SAPQ_NONE;
    while (begin < end) {
        const bool whole = begin % BLOCK == 0 && begin + BLOCK <= end;
        least =
            lesser(least, (uint64_t)(whole ? reference->minima[begin / BLOCK] : reference->suffixes[begin]));
        begin += whole ? BLOCK : 1;
    }
    return least;
}
