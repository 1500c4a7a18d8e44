#include "prefix/strides.h"

#include "bits/batch.h"
#include "prefix/levels.h"

/* Up to the second length, no move saves what it costs. Without pext, partitioning a level's planes costs
 * more than a move, so the least stride is best. */
#ifdef SAPQ_HAS_BMI2
enum { USUAL_STRIDE = 8, LONGEST_UNMOVED = 12 };
#else
enum { USUAL_STRIDE = 1, LONGEST_UNMOVED = 1 };
#endif

enum { CHUNK = 512, WIDEST_MOVE = 16 };

/* Of each string, some bits that end at depth `end`. */
typedef struct column {
    sapq_ints_t bits;
    uint32_t end;
    bool is_owned;
} column_t;

/* The key is recorded only where it is given: it changes the build's cost, and not the structure. */
sapq_status_t sapq_striding_read(sapq_striding_t *striding, sapq_build_t *build,
                                 const sapq_strings_t *strings, uint32_t width) {
    uint64_t stride = strings->length * strings->bits <= LONGEST_UNMOVED ? LONGEST_UNMOVED : USUAL_STRIDE;
    SAPQ_TRY(sapq_spec_size(build->spec, "stride", 1, UINT32_MAX, &stride, build->error));
    *striding = (sapq_striding_t){width, ((uint32_t)sapq_lesser(stride, 64) + width - 1) / width * width};
    return SAPQ_OK;
}

static void release(const column_t *column) {
    if (column->is_owned) sapq_free(column->bits.words);
}

/* The bits between two depths as planes. */
static sapq_status_t cut_planes(sapq_planes_t *planes, sapq_account_t *scratch, const column_t *column,
                                uint64_t count, uint32_t begin, uint32_t end) {
    column_t digits = {column->bits, end, column->bits.width != end - begin};
    if (digits.is_owned) {
        const uint64_t mask = sapq_low_mask(end - begin), shift = column->end - end;
        SAPQ_TRY(sapq_ints_init(&digits.bits, scratch, count, mask));
        sapq_writer_t writer = {.next = digits.bits.words};
        for (uint64_t first = 0, chunk[CHUNK]; first < count; first += CHUNK) {
            const uint64_t size = sapq_read_ints(column->bits, first, count, CHUNK, chunk);
            for (uint64_t at = 0; at < size; at++)
                chunk[at] = chunk[at] >> shift & mask;
            sapq_write_numbers(&writer, chunk, size, end - begin);
        }
        sapq_writer_finish(&writer);
    }
    SAPQ_TRY(
        sapq_planes_init(planes, scratch, &(sapq_strings_t){digits.bits.words, count, end - begin, 1, NULL}));
    release(&digits);
    return SAPQ_OK;
}

/* Takes the strings from the order of depth `begin` to that of `end`, and keeps their bits from there to
 * `last`. Each level sorts by its own digit, so the later of them count for more. */
static sapq_status_t move_strings(column_t *column, const sapq_build_t *build, uint64_t count, uint32_t width,
                                  uint32_t begin, uint32_t end, uint32_t last) {
    const uint64_t digits = UINT64_C(1) << (end - begin), shift = column->end - end,
                   dropped = column->end - last, kept = sapq_low_mask(last - end);
    sapq_ints_t moved;
    uint32_t *next = sapq_alloc(build->scratch, digits, sizeof *next);
    SAPQ_TRY(next ? sapq_ints_init(&moved, build->scratch, count, kept) : SAPQ_ERR_MEMORY);
    sapq_count_digits(column->bits, count, (uint32_t)shift, digits - 1, next);
    for (uint32_t rank = 0, place = 0; rank < digits; rank++) {
        uint32_t *cursor = &next[sapq_reverse_symbols(rank, (end - begin) / width, width)];
        const uint32_t size = *cursor;
        *cursor = place;
        place += size;
    }
    for (uint64_t first = 0, chunk[CHUNK]; first < count; first += CHUNK) {
        const uint64_t size = sapq_read_ints(column->bits, first, count, CHUNK, chunk);
        for (uint64_t at = 0; at < size; at++)
            sapq_int_put(moved, next[chunk[at] >> shift & (digits - 1)]++, chunk[at] >> dropped & kept);
    }
    sapq_free(next);
    release(column);
    *column = (column_t){moved, last, true};
    sapq_build_count(build, "moved strings", count);
    sapq_build_count(build, "table entries", digits);
    return SAPQ_OK;
}

static sapq_status_t add_stride(sapq_inheritance_t *tree, const sapq_build_t *build, uint32_t width,
                                const column_t *column, uint32_t depth, uint32_t length) {
    sapq_planes_t planes;
    SAPQ_TRY(cut_planes(&planes, build->scratch, column, tree->count, depth, depth + length));
    sapq_build_count(build, "digits", tree->count);
    for (uint32_t begin = 0, end = 0; begin < length; begin = end) {
        end = (uint32_t)sapq_lesser(begin + width, length);
        SAPQ_TRY(sapq_add_level(tree, build, &planes, begin, end, depth + begin));
        sapq_build_count(build, "partitioned words", sapq_planes_sort(&planes, begin, end));
        for (uint32_t plane = begin; plane < end; plane++)
            sapq_free(planes.plane[plane]);
    }
    sapq_free(planes.spare);
    return SAPQ_OK;
}

sapq_status_t sapq_add_levels(sapq_inheritance_t *tree, const sapq_build_t *build, sapq_striding_t striding,
                              sapq_ints_t strings, uint32_t begin, uint32_t end) {
    /* A move counts its digits in a table, which must not outgrow the strings. A longer stride takes several.
     */
    const uint32_t width = striding.width,
                   widest = width * (uint32_t)sapq_greater(
                                        1, sapq_lesser(WIDEST_MOVE, sapq_bit_width(tree->count / 4)) / width);
    column_t column = {strings, tree->width, false};
    while (begin < end) {
        const uint32_t stop = (uint32_t)sapq_lesser(begin + striding.stride, end);
        SAPQ_TRY(add_stride(tree, build, width, &column, begin, stop - begin));
        for (; begin < stop && stop < end; begin += widest)
            SAPQ_TRY(move_strings(&column, build, tree->count, width, begin,
                                  (uint32_t)sapq_lesser(begin + widest, stop), end));
        begin = stop;
    }
    release(&column);
    return SAPQ_OK;
}
