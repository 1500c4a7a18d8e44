/* Row 0 is the empty suffix, and LF leads from it through every row to the primary one. One walk would wait
 * for memory at each step, so the path is cut at every STRIDE-th row, and many pieces are walked side by
 * side: once to put them in order, and once to compare. */
#include "verify/inversion.h"

#include <sys/mman.h>
#include <unistd.h>

enum { STRIDE = 4096, SIDE_BY_SIDE = 32 };

typedef struct piece {
    uint64_t length, last_row;
    uint64_t end; /* in the text, which it spells leftwards from there */
} piece_t;

typedef struct inverter {
    const uint8_t *bwt;
    const sapq_text_t *text;
    uint64_t primary;
    uint32_t block_bits;
    uint32_t codes[256];
    uint64_t *rows; /* by block and code: where LF takes the next such symbol */
    piece_t *pieces;
} inverter_t;

static uint32_t block_bits_for(const sapq_text_t *text) {
    return (uint32_t)greater(6, text->bits + 4);
}

static uint64_t table_bytes(const sapq_text_t *text) {
    return ((text->length >> block_bits_for(text)) + 1) * text->sigma * sizeof(uint64_t);
}

uint64_t inversion_bytes(const sapq_text_t *text) {
    return table_bytes(text) + (text->length / STRIDE + 1) * sizeof(piece_t);
}

/* Returns false if the BWT has a symbol that the text's alphabet lacks. */
static bool count_symbols(inverter_t *inverter) {
    const sapq_text_t *text = inverter->text;
    uint64_t next[256] = {0};
    for (uint64_t at = 0; at < text->length; at++)
        next[inverter->bwt[at]]++;
    uint64_t row = 1;
    for (uint32_t code = 0; code < text->sigma; code++) {
        const uint32_t symbol = sapq_text_symbol(text, code);
        inverter->codes[symbol] = code;
        row += next[symbol];
        next[symbol] = row - next[symbol];
    }
    for (uint64_t at = 0; at < text->length; next[inverter->bwt[at++]]++) {
        for (uint32_t code = 0; (at & ((UINT64_C(1) << inverter->block_bits) - 1)) == 0 && code < text->sigma;
             code++)
            inverter->rows[(at >> inverter->block_bits) * text->sigma + code] =
                next[sapq_text_symbol(text, code)];
    }
    return row == text->length + 1;
}

/* The primary row has no symbol. */
static uint64_t index_of(const inverter_t *inverter, uint64_t row) {
    return row - (row > inverter->primary);
}

/* Among the first `count` of 64 bytes. It reads them all, so that it compiles to vectors without a branch. */
static inline uint8_t matches_among(const uint8_t *bytes, uint8_t count, uint8_t symbol) {
    uint8_t matches = 0;
    for (uint8_t at = 0; at < 64; at++)
        matches = (uint8_t)(matches + ((bytes[at] == symbol) & (at < count)));
    return matches;
}

static uint64_t step_left(const inverter_t *inverter, uint64_t row) {
    const uint64_t index = index_of(inverter, row), block = index >> inverter->block_bits;
    const uint8_t symbol = inverter->bwt[index];
    uint64_t earlier = 0, at = block << inverter->block_bits;
    for (; at <= index && at + 64 <= inverter->text->length; at += 64)
        earlier += matches_among(inverter->bwt + at, (uint8_t)lesser(64, index - at), symbol);
    for (; at < index; at++)
        earlier += inverter->bwt[at] == symbol;
    return inverter->rows[block * inverter->text->sigma + inverter->codes[symbol]] + earlier;
}

typedef struct walker {
    piece_t *piece;
    uint64_t row, steps;
} walker_t;

/* Measures every piece, or compares it. LF is one to one, so no two pieces meet. */
static bool walk_pieces(const inverter_t *inverter, bool compares) {
    const sapq_text_t *text = inverter->text;
    walker_t walkers[SIDE_BY_SIDE];
    for (uint64_t next = 0, count = 0; next <= text->length || count > 0;) {
        for (; count < SIDE_BY_SIDE && next <= text->length; next += STRIDE) {
            if (next != inverter->primary)
                walkers[count++] = (walker_t){&inverter->pieces[next / STRIDE], next, 0};
        }
        for (uint64_t at = count; at-- > 0;) {
            walker_t *walker = &walkers[at];
            walker->steps++;
            if (compares &&
                inverter->bwt[index_of(inverter, walker->row)] !=
                    sapq_text_symbol(text, sapq_text_at(text, walker->piece->end - walker->steps)))
                return false;
            walker->row = step_left(inverter, walker->row);
            const uint64_t block = index_of(inverter, walker->row) >> inverter->block_bits;
            __builtin_prefetch(inverter->bwt + (block << inverter->block_bits));
            __builtin_prefetch(inverter->bwt + index_of(inverter, walker->row));
            __builtin_prefetch(inverter->rows + block * text->sigma);
            __builtin_prefetch(inverter->rows + (block + 1) * text->sigma - 1);
            if (walker->row % STRIDE != 0 && walker->row != inverter->primary) continue;
            walker->piece->length = walker->steps;
            walker->piece->last_row = walker->row;
            *walker = walkers[--count];
        }
    }
    return true;
}

/* Whether the path from row 0 has n steps. It then holds every piece. */
static bool order_pieces(const inverter_t *inverter) {
    uint64_t end = inverter->text->length;
    for (uint64_t row = 0; row != inverter->primary; row = inverter->pieces[row / STRIDE].last_row) {
        inverter->pieces[row / STRIDE].end = end;
        end -= inverter->pieces[row / STRIDE].length;
    }
    return end == 0;
}

bool inverts_to(const uint8_t *bwt, uint64_t primary, const sapq_text_t *text) {
    if (primary == 0 || primary > text->length) return primary == 0 && text->length == 0;
    g_autofree uint64_t *rows = allocate(table_bytes(text), 1);
    /* On small pages, every step would also miss the page tables. */
    madvise((char *)rows - (uintptr_t)rows % (uintptr_t)sysconf(_SC_PAGESIZE), table_bytes(text),
            MADV_HUGEPAGE);
    g_autofree piece_t *pieces = allocate(text->length / STRIDE + 1, sizeof *pieces);
    inverter_t inverter = {bwt, text, primary, block_bits_for(text), {0}, rows, pieces};
    return count_symbols(&inverter) && walk_pieces(&inverter, false) && order_pieces(&inverter) &&
           walk_pieces(&inverter, true);
}
