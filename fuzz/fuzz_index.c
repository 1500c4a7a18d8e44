/* The structures against the definitions. Five bytes choose the structure, its parameters, the alphabet and
 * the queries. Each byte after them adds a symbol or, from 0xe0 up, copies a stretch, which makes runs and
 * repeats. */
#include "fuzz.h"
#include "verify/conformance.h"

enum { HEADER = 5, MOST_SYMBOLS = 700 };

static char *choose_spec(uint8_t choice, uint8_t first, uint8_t second) {
    const char *prefix =
        (const char *[]){"wavelet", "wavelet(width=3)", "jump(levels=3)", "lists", "trie"}[choice / 8 % 5];
    switch (choice % 8) {
        case 0:
        case 1:
            return formatted("sync(tau=%d,seed=%d,prefix=%s)", first % 21 + 1, second, prefix);
        case 2:
        case 3:
            return formatted("minimizer(tau=%d,k=%d,least=%d,prefix=%s)", first % 40 + 1, second % 12 + 1,
                             second / 12 % 4 + 1, prefix);
        case 4:
            return formatted("binary(inner=%s)", first % 2 ? "minimizer" : "plain");
        case 5:
            return first % 16 < 8 ? formatted("wavelet(width=%d)", first % 8 + 1)
                                  : formatted("trie(block=%d)", 256 << first % 2);
        case 6:
            return formatted("jump(levels=%d)", first % 9 + 1);
        default:
            return formatted("via-text(inner=minimizer(tau=%d))", first % 5 + 1);
    }
}

static uint64_t expand(const uint8_t *data, size_t size, uint32_t sigma, uint16_t *symbols) {
    uint64_t count = 0;
    for (size_t at = 0; at < size && count < MOST_SYMBOLS; at++) {
        const uint64_t distance = data[at] % 32 + 1;
        if (data[at] < 0xe0 || distance > count || at + 1 == size) {
            symbols[count++] = (uint16_t)('a' + data[at] % sigma);
            continue;
        }
        for (uint64_t left = data[++at]; left > 0 && count < MOST_SYMBOLS; left--, count++)
            symbols[count] = symbols[count - distance];
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER) return 0;
    g_autofree char *spec = choose_spec(data[0], data[1], data[2]);
    const bool is_text = data[0] % 8 <= 4;
    uint16_t symbols[MOST_SYMBOLS];
    const uint64_t total =
        expand(data + HEADER, size - HEADER, (const uint32_t[]){2, 2, 3, 4, 5, 16}[data[3] % 6], symbols);
    const uint32_t length = is_text ? 1 : data[2] % (data[0] % 8 == 7 ? 4 : 40) + 1;
    AUTO_INPUT input =
        input_create(is_text ? SAPQ_TEXT_INDEX : SAPQ_PREFIX_STRUCTURE, total / length, length);
    memcpy(input.symbols, symbols, input.count * length * sizeof *symbols);
    for (uint64_t at = 0; at < input.count; at++)
        input.values[at] = data[at % size];
    /* Two queries at most: that keeps a run fast, and reaches every pair of parts that share a build. */
    const uint32_t first = is_text ? SAPQ_SA : SAPQ_PREFIX_SELECT, kinds = is_text ? 7 : 6;
    check_t check = {.spec = spec};
    if (conforms_for(&check, &input,
                     SAPQ_SET(first + data[4] % kinds) | SAPQ_SET(first + data[4] / 8 % kinds)))
        return 0;
    fprintf(stderr, "%s: %s gave %s, not %s\n", spec, check.finding.question, check.finding.got,
            check.finding.expected);
    abort();
}
