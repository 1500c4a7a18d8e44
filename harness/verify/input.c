#include "verify/input.h"

enum { SEEDED_INPUTS = 120, DNA_INPUTS = 30 };

input_t input_create(sapq_kind_t kind, uint64_t count, uint32_t length) {
    return (input_t){
        kind, count, length, allocate(count * length, sizeof(uint16_t)), allocate(count, sizeof(uint64_t)),
        NULL, NULL};
}

input_t input_from_text(const char *text) {
    const input_t input = input_create(SAPQ_TEXT_INDEX, strlen(text), 1);
    for (uint64_t at = 0; at < input.count; at++)
        input.symbols[at] = (uint8_t)text[at];
    return input;
}

void input_free(input_t *input) {
    free(input->symbols);
    free(input->values);
    free(input->suffixes);
    *input = (input_t){0};
}

sapq_status_t input_pack(const input_t *input, data_t *data, sapq_error_t *error) {
    *data = (data_t){.kind = SAPQ_TEXT_INDEX};
    const uint64_t length = input->count * input->length;
    g_autofree uint8_t *bytes = allocate(length, 1);
    bool wide = false;
    for (uint64_t at = 0; at < length; at++) {
        bytes[at] = (uint8_t)input->symbols[at];
        wide = wide || input->symbols[at] > UINT8_MAX;
    }
    SAPQ_TRY(wide ? sapq_text_from_symbols(input->symbols, length, &data->text, error)
                  : sapq_text_from_bytes(bytes, length, &data->text, error));
    if (input->kind == SAPQ_PREFIX_STRUCTURE) {
        data_set_strings(
            data, input->count, input->length,
            memcpy(allocate(input->count, sizeof(uint64_t)), input->values, input->count * sizeof(uint64_t)));
    }
    return SAPQ_OK;
}

/* Counts through every input of up to `most` items over `sigma` letters. If *number is past them all, it is
 * lowered by their count. */
static bool enumerated(sapq_kind_t kind, uint32_t length, uint64_t sigma, uint64_t most, uint64_t *number,
                       input_t *input) {
    for (uint64_t count = 0, inputs = 1; count <= most; count++) {
        if (*number < inputs) {
            *input = input_create(kind, count, length);
            for (uint64_t at = 0, rest = *number; at < count * length; at++, rest /= sigma)
                input->symbols[at] = (uint16_t)('a' + rest % sigma);
            for (uint64_t at = 0; at < count; at++)
                input->values[at] = mix(*number * 8 + at) % 3;
            return true;
        }
        *number -= inputs;
        for (uint32_t at = 0; at < length; at++)
            inputs *= sigma;
    }
    return false;
}

enum { ALL_EQUAL, RISING_END, FALLING_END, ZERO_BYTES, ALTERNATING, FIBONACCI, SHAPES };

static uint16_t shaped_symbol(uint64_t shape, uint64_t at, uint64_t count) {
    switch (shape) {
        case RISING_END:
            return at + 1 == count ? 'b' : 'a';
        case FALLING_END:
            return at + 1 == count ? 'a' : 'b';
        case ZERO_BYTES:
            return at % 7 == 5 ? 0xff : 0;
        case ALTERNATING:
            return (uint16_t)('a' + at % 2);
        case FIBONACCI:
            return (uint16_t)('a' + (at + 2) * 2584 / 6765 - (at + 1) * 2584 / 6765);
        default:
            return 'a';
    }
}

/* Lengths around every likely tau, 2 tau and q, and around a word. */
static bool shaped_text(uint64_t *number, input_t *input) {
    static const uint16_t counts[] = {8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19,  20,
                                      21, 26, 27, 31, 32, 33, 62, 63, 64, 65, 66, 129, 300};
    if (*number >= SHAPES * G_N_ELEMENTS(counts)) {
        *number -= SHAPES * G_N_ELEMENTS(counts);
        return false;
    }
    *input = input_create(SAPQ_TEXT_INDEX, counts[*number / SHAPES], 1);
    for (uint64_t at = 0; at < input->count; at++)
        input->symbols[at] = shaped_symbol(*number % SHAPES, at, input->count);
    return true;
}

/* Noise, runs on a few roots, and copies of what came before, mixed as the seed has it. */
static void seeded_text(uint64_t seed, input_t *input) {
    uint64_t random = mix(seed);
    const uint64_t sigma = (const uint64_t[]){2, 2, 2, 3, 4, 5, 20}[seed % 7],
                   noise = 1 + random_below(&random, 8), longest = 8 + random_below(&random, 90);
    *input = input_create(SAPQ_TEXT_INDEX, seed % 30 == 29 ? 2500 : 10 + random_below(&random, 300), 1);
    for (uint64_t at = 0; at < input->count;) {
        const uint64_t kind = random_below(&random, 10), root = mix(seed * 3 + random_below(&random, 3)),
                       source = random_below(&random, at + 1);
        const uint64_t end = lesser(input->count, at + 1 + random_below(&random, kind < noise ? 8 : longest));
        for (uint64_t step = random_below(&random, 4), start = at; at < end; at++, step++) {
            input->symbols[at] = (uint16_t)('a' + (kind < noise ? random_next(&random)
                                                                : root >> (8 + 8 * (step % (1 + root % 4)))) %
                                                      251 % sigma);
            if (kind == 9 && source < start) input->symbols[at] = input->symbols[source + at - start];
        }
    }
}

/* For the indexes that take nothing else. All four bases occur, and so get the codes that one would expect.
 */
static void dna_text(uint64_t seed, input_t *input) {
    seeded_text(7 * seed + 4, input);
    for (uint64_t at = 0; at < input->count; at++)
        input->symbols[at] = (uint16_t) "ACGT"[(at < 4 ? at + seed : input->symbols[at]) % 4];
}

const char *const *large_inputs(sapq_kind_t kind) {
    static const char *const texts[] = {"random(n=65535)",
                                        "random(n=65536)",
                                        "random(n=65537)",
                                        "random(n=131071)",
                                        "random(n=131072)",
                                        "random(n=131073)",
                                        "skewed(n=65535,sigma=20)",
                                        "run-rich(n=65536,sigma=2)",
                                        "all-equal(n=65537)",
                                        "repetitive(n=131073)",
                                        NULL};
    static const char *const lists[] = {"words(n=65535,length=6)", "words(n=65536,length=1)",
                                        "words(n=65537,sigma=4,length=3)", "all-equal(n=131073)", NULL};
    return kind == SAPQ_TEXT_INDEX ? texts : lists;
}

static bool standard_text(uint64_t number, input_t *input) {
    if (enumerated(SAPQ_TEXT_INDEX, 1, 2, 7, &number, input) ||
        enumerated(SAPQ_TEXT_INDEX, 1, 3, 4, &number, input) || shaped_text(&number, input))
        return true;
    if (number == 0) *input = input_from_text("bbabaababababaababa");
    if (number == 1) {
        *input = input_create(SAPQ_TEXT_INDEX, 600, 1);
        for (uint64_t at = 0; at < input->count; at++)
            input->symbols[at] = (uint16_t)(at < 512 ? at * 77 % 256 : 255);
    }
    if (number >= 2 && number < 2 + SEEDED_INPUTS) seeded_text(number - 2, input);
    if (number >= 2 + SEEDED_INPUTS && number < 2 + SEEDED_INPUTS + DNA_INPUTS)
        dna_text(number - 2 - SEEDED_INPUTS, input);
    return number < 2 + SEEDED_INPUTS + DNA_INPUTS;
}

/* Counts around word and block boundaries. Strings are short, fill most of a word, or lie between. */
static void seeded_list(uint64_t seed, input_t *input) {
    static const uint16_t counts[] = {1,   2,   5,   17,  63,  64,  65,   100,  127,  128, 129,
                                      255, 256, 257, 511, 512, 513, 1023, 1024, 1025, 3000};
    static const struct {
        uint16_t sigma, length;
    } shapes[] = {{2, 1},   {2, 5},   {2, 11},  {2, 64}, {1, 6},  {3, 4}, {4, 5},  {4, 32}, {5, 3}, {20, 2},
                  {26, 12}, {256, 1}, {256, 8}, {2, 0},  {2, 33}, {4, 2}, {2, 26}, {5, 8},  {4, 9}};
    uint64_t random = mix(seed);
    const uint64_t sigma = shapes[seed % G_N_ELEMENTS(shapes)].sigma, variety = UINT64_C(1)
                                                                                << random_below(&random, 12);
    const uint64_t length = shapes[seed % G_N_ELEMENTS(shapes)].length;
    *input =
        input_create(SAPQ_PREFIX_STRUCTURE,
                     lesser(counts[seed % G_N_ELEMENTS(counts)], length > 8 ? 300 : 3000), (uint32_t)length);
    for (uint64_t index = 0; index < input->count; index++) {
        const uint64_t model = random_below(&random, variety), shared = random_below(&random, 2 * length + 1);
        for (uint64_t at = 0; at < length; at++) {
            input->symbols[index * length + at] =
                (uint16_t)((sigma < 256 ? 'a' : 0) +
                           (at < shared ? mix(model * 64 + at) : random_next(&random)) % sigma);
        }
        input->values[index] = (const uint64_t[]){random_next(&random), random_below(&random, 4), index,
                                                  input->count - index, UINT64_MAX}[seed % 5];
    }
}

bool standard_input(sapq_kind_t kind, uint64_t number, input_t *input) {
    if (kind == SAPQ_TEXT_INDEX) return standard_text(number, input);
    if (enumerated(kind, 1, 2, 4, &number, input) || enumerated(kind, 2, 2, 3, &number, input) ||
        enumerated(kind, 1, 3, 3, &number, input))
        return true;
    if (number < SEEDED_INPUTS) seeded_list(number, input);
    return number < SEEDED_INPUTS;
}
