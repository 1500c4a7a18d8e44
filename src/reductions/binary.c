/* Text queries over any alphabet from those over a binary one: the paper's ebin, which writes a symbol of
 * b bits as b + 1 ones, a zero, its bits and a zero. The suffixes that begin at a code then sort after all
 * others, in the order of the text's own. */
#include <inttypes.h>

#include "bits/spread.h"
#include "reductions/block_visitor.h"
#include "reductions/bounds.h"

typedef struct binary {
    sapq_structure_t *inner;
    uint64_t offset; /* the inner suffixes that do not begin at a code */
    uint32_t bits, code_bits;
    sapq_spreader_t spreader;
} binary_t;

enum { CHUNK = 64 };

static void encode(const binary_t *binary, const uint64_t *from, uint64_t length, uint64_t *to) {
    const sapq_spreader_t spreader = binary->spreader;
    const uint32_t step = spreader.per_word * spreader.symbol_bits;
    sapq_writer_t writer = {.next = to};
    uint64_t at = 0;
    for (; length > spreader.per_word; length -= spreader.per_word, at += step)
        sapq_write_codes(&writer, &spreader, sapq_bits_read(from, at, step), spreader.per_word);
    sapq_write_codes(&writer, &spreader, sapq_bits_read(from, at, (uint32_t)length * spreader.symbol_bits),
                     (uint32_t)length);
    sapq_writer_finish(&writer);
}

static uint32_t code_bits_for(const sapq_text_t *text) {
    return 2 * text->bits + 3;
}

static binary_t binary_for(const sapq_text_t *text, sapq_structure_t *inner) {
    const uint32_t code_bits = code_bits_for(text);
    const uint64_t marker = sapq_low_mask(text->bits + 1) << (text->bits + 2);
    return (binary_t){inner, text->length * (code_bits - 1), text->bits, code_bits,
                      sapq_spreader(text->bits, code_bits, 1, marker)};
}

static sapq_status_t binary_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    const uint32_t code_bits = code_bits_for(text);
    if (text->length > SAPQ_MAX_LENGTH / code_bits) {
        return SAPQ_FAIL(
            build->error, SAPQ_ERR_LIMIT,
            "the text is too long for binary: at this alphabet the largest n that works is %" PRIu64,
            SAPQ_MAX_LENGTH / code_bits);
    }
    sapq_build_phase(build, "encode");
    const uint64_t length = text->length * code_bits;
    binary_t *binary = *self = sapq_alloc(build->account, 1, sizeof *binary);
    uint64_t *words = sapq_stream_alloc(build->scratch, length);
    if (!binary || !words) return SAPQ_ERR_MEMORY;
    *binary = binary_for(text, NULL);
    encode(binary, text->words, text->length, words);
    sapq_build_count(build, "words", text->length / sapq_greater(binary->spreader.per_word, 1));
    return sapq_build_inner_text_index(build, &(sapq_text_t){words, length, 2, 1, NULL}, &binary->inner);
}

static uint64_t binary_sa(const void *self, uint64_t rank) {
    const binary_t *binary = self;
    uint64_t position = 0;
    sapq_sa(binary->inner, binary->offset + rank, &position);
    return position / binary->code_bits;
}

static void binary_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    const binary_t *binary = self;
    for (uint64_t done = 0; done < count; done += CHUNK) {
        const uint64_t size = sapq_lesser(CHUNK, count - done);
        uint64_t shifted[CHUNK];
        for (uint64_t at = 0; at < size; at++)
            shifted[at] = binary->offset + ranks[done + at];
        sapq_sa_batch(binary->inner, shifted, size, positions + done);
        for (uint64_t at = 0; at < size; at++)
            positions[done + at] /= binary->code_bits;
    }
}

static uint64_t binary_isa(const void *self, uint64_t position) {
    const binary_t *binary = self;
    uint64_t rank = 0;
    sapq_isa(binary->inner, position * binary->code_bits, &rank);
    return rank - binary->offset;
}

/* The patterns of one query in the encoding. */
typedef struct encoded {
    sapq_buffer_t buffer;
    sapq_pattern_t low, high;
} encoded_t;

/* The empty pattern becomes the bare marker: left empty, it would take in the suffixes inside codes. */
static sapq_pattern_t encode_pattern(const binary_t *binary, const sapq_string_t *string, uint64_t *words) {
    if (!string) return (sapq_pattern_t){.form = SAPQ_PATTERN_ABOVE_ALL};
    encode(binary, string->words, string->length, words);
    if (string->length > 0)
        return (sapq_pattern_t){{words, string->length * binary->code_bits}, SAPQ_PATTERN_EXACT};
    words[0] = ~sapq_low_mask(63 - binary->bits);
    return (sapq_pattern_t){{words, binary->bits + 1}, SAPQ_PATTERN_EXACT};
}

/* Close the buffer whether or not this succeeds. */
static sapq_status_t open_patterns(const binary_t *binary, const sapq_string_t *low,
                                   const sapq_string_t *high, encoded_t *encoded) {
    const uint64_t low_words = SAPQ_WORDS(low->length * binary->code_bits);
    SAPQ_TRY(
        sapq_buffer_open(&encoded->buffer, 64 * low_words + (high ? high->length * binary->code_bits : 0)));
    encoded->low = encode_pattern(binary, low, encoded->buffer.words);
    encoded->high = encode_pattern(binary, high, encoded->buffer.words + low_words);
    return SAPQ_OK;
}

static sapq_status_t binary_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    const binary_t *binary = self;
    encoded_t encoded;
    sapq_status_t status = open_patterns(binary, pattern, NULL, &encoded);
    if (status == SAPQ_OK) status = sapq_rank(binary->inner, &encoded.low, rank);
    if (status == SAPQ_OK) *rank -= binary->offset;
    sapq_buffer_close(&encoded.buffer);
    return status;
}

static sapq_status_t binary_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                     uint64_t *end) {
    const binary_t *binary = self;
    encoded_t encoded;
    sapq_status_t status = open_patterns(binary, pattern, NULL, &encoded);
    if (status == SAPQ_OK) status = sapq_interval(binary->inner, &encoded.low, begin, end);
    if (status == SAPQ_OK) {
        *begin -= binary->offset;
        *end -= binary->offset;
    }
    sapq_buffer_close(&encoded.buffer);
    return status;
}

static sapq_status_t binary_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                   sapq_visit_t visit, void *user) {
    const binary_t *binary = self;
    sapq_block_visitor_t visitor = {.visit = visit, .user = user, .block_length = binary->code_bits};
    encoded_t encoded;
    sapq_status_t status = open_patterns(binary, low, high, &encoded);
    if (status == SAPQ_OK)
        status = sapq_report(binary->inner, &encoded.low, &encoded.high, sapq_visit_block, &visitor);
    sapq_buffer_close(&encoded.buffer);
    return status;
}

static sapq_status_t binary_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  bool *empty) {
    const binary_t *binary = self;
    encoded_t encoded;
    sapq_status_t status = open_patterns(binary, low, high, &encoded);
    if (status == SAPQ_OK) status = sapq_empty(binary->inner, &encoded.low, &encoded.high, empty);
    sapq_buffer_close(&encoded.buffer);
    return status;
}

static sapq_status_t binary_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                uint64_t *position) {
    const binary_t *binary = self;
    encoded_t encoded;
    sapq_status_t status = open_patterns(binary, low, high, &encoded);
    if (status == SAPQ_OK) status = sapq_min(binary->inner, &encoded.low, &encoded.high, position);
    if (status == SAPQ_OK && *position != SAPQ_NONE) *position /= binary->code_bits;
    sapq_buffer_close(&encoded.buffer);
    return status;
}

static sapq_status_t binary_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    enum { CODED_BITS = 8192 };
    const binary_t *binary = self;
    const uint32_t bits = binary->bits, code_bits = binary->code_bits;
    uint64_t codes[SAPQ_WORDS(CODED_BITS)];
    sapq_writer_t writer = {.next = words};
    for (uint64_t done = 0, size = 0; done < length; done += size) {
        size = sapq_lesser(CODED_BITS / code_bits, length - done);
        SAPQ_TRY(sapq_extract(binary->inner, (position + done) * code_bits, size * code_bits, codes));
        for (uint64_t at = 0; at < size; at++)
            sapq_write(&writer, sapq_bits_read(codes, at * code_bits + bits + 2, bits), bits);
    }
    sapq_writer_finish(&writer);
    return SAPQ_OK;
}

static sapq_status_t binary_store(sapq_store_t *store, void **self) {
    binary_t *binary = *self = sapq_store_structs(store, *self, 1, sizeof *binary);
    if (!binary) return SAPQ_ERR_MEMORY;
    const sapq_structure_t *structure = sapq_store_structure(store);
    const sapq_text_t shape = sapq_structure_text(structure);
    if (sapq_store_is_loading(store)) *binary = binary_for(&shape, sapq_structure_inner(structure));
    return SAPQ_OK;
}

static const sapq_bounds_t bounds[] = {
    SAPQ_THEOREM(SAPQ_SA, "4.2", 0, 0),
    SAPQ_THEOREM(SAPQ_ISA, "5.2", 0, 0),
    SAPQ_THEOREM(SAPQ_RANK, "6.2", 0, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_REPORT, "7.2", 0, SAPQ_ADDS_PATTERN | SAPQ_ADDS_OUTPUT),
    SAPQ_THEOREM(SAPQ_EMPTY, "8.2", 0, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_MIN, "9.2", 0, SAPQ_ADDS_PATTERN),
    SAPQ_THEOREM(SAPQ_INTERVAL, "6.2 with 10", 0, SAPQ_ADDS_PATTERN),
    {0},
};

const sapq_class_t sapq_binary_class = {
    .name = "binary",
    .summary = "any alphabet, from a text index over a binary encoding of the text",
    .keys = (const char *const[]){"inner", NULL},
    .text = &(const sapq_text_ops_t){.build = binary_build,
                                     .sa = binary_sa,
                                     .isa = binary_isa,
                                     .rank = binary_rank,
                                     .interval = binary_interval,
                                     .report = binary_report,
                                     .empty = binary_empty,
                                     .min = binary_min,
                                     .sa_batch = binary_sa_batch,
                                     .extract = binary_extract},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL},
    .bounds = bounds,
    .store = binary_store,
};
