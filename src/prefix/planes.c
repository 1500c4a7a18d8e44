#include "prefix/planes.h"

#include "base/memory.h"
#include "base/word.h"

static uint64_t plane_words(uint64_t count) {
    return count / 64 + 2;
}

/* Transposes 64 strings from `first` on, taking as many as a word holds at once. */
static void transpose_group(const sapq_planes_t *planes, const sapq_strings_t *strings, uint64_t first,
                            uint64_t first_bits) {
    const uint32_t width = planes->width, per_word = 64 / width;
    const uint32_t size = (uint32_t)sapq_lesser(64, strings->count - first);
    uint64_t windows[64];
    uint32_t count = 0;
    /* Reversed, a window has its first string's first bit lowest. */
    for (uint32_t done = 0; done < size; done += per_word) {
        windows[count++] =
            sapq_reverse_symbols(sapq_bits_window(strings->words, (first + done) * width), 64, 1);
    }
    for (uint32_t plane = 0; plane < width; plane++) {
        uint64_t word = 0;
        for (uint32_t at = 0; at < count; at++)
            word |= sapq_gather_bits(windows[at], first_bits << plane) << (at * per_word);
        planes->plane[plane][first / 64] = word & sapq_low_mask(size);
    }
}

sapq_status_t sapq_planes_init(sapq_planes_t *planes, sapq_account_t *scratch,
                               const sapq_strings_t *strings) {
    *planes = (sapq_planes_t){.count = strings->count, .width = strings->length * strings->bits};
    if (planes->width == 0) return SAPQ_OK;
    for (uint32_t at = 0; at <= planes->width; at++) {
        uint64_t **plane = at < planes->width ? &planes->plane[at] : &planes->spare;
        *plane = sapq_alloc(scratch, plane_words(planes->count), sizeof **plane);
        if (!*plane) return SAPQ_ERR_MEMORY;
    }
    uint64_t first_bits = 0;
    for (uint32_t at = 0; at + planes->width <= 64; at += planes->width)
        first_bits |= UINT64_C(1) << at;
    for (uint64_t first = 0; first < strings->count; first += 64)
        transpose_group(planes, strings, first, first_bits);
    return SAPQ_OK;
}

/* Appends the bits of `from` where `key ^ flip` is set to `to`, which holds `filled` bits. Returns the new
 * total. */
static uint64_t append_where(const uint64_t *from, const uint64_t *key, uint64_t flip, uint64_t count,
                             uint64_t *to, uint64_t filled) {
    uint64_t pending = filled % 64 == 0 ? 0 : to[filled / 64];
    for (uint64_t word = 0; word <= count / 64; word++) {
        const uint64_t mask =
            (key[word] ^ flip) & (word < count / 64 ? UINT64_MAX : sapq_low_mask(count % 64));
        const uint64_t bits = sapq_gather_bits(from[word], mask), used = filled % 64,
                       added = sapq_popcount(mask);
        pending |= bits << used;
        to[filled / 64] = pending;
        /* All ones while the word has room: a branch here would be mispredicted every other time. */
        const uint64_t unfinished = (used + added) / 64 - 1;
        pending = (pending & unfinished) | bits >> 1 >> (63 - used);
        filled += added;
    }
    to[filled / 64] = pending;
    return filled;
}

uint64_t sapq_planes_sort(sapq_planes_t *planes, uint32_t begin, uint32_t end) {
    uint64_t words = 0;
    for (uint32_t key = end; key-- > begin && end < planes->width;) {
        for (uint32_t plane = begin; plane < planes->width; plane++) {
            if (plane >= key && plane < end) continue;
            uint64_t *from = planes->plane[plane], *to = planes->spare;
            const uint64_t zeros = append_where(from, planes->plane[key], UINT64_MAX, planes->count, to, 0);
            append_where(from, planes->plane[key], 0, planes->count, to, zeros);
            planes->plane[plane] = to;
            planes->spare = from;
            words += planes->count / 64 + 1;
        }
    }
    return words;
}
