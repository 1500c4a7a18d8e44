#include "input/generators.h"

#include "base/lists.h"
#include "base/machine.h"

enum { LONGEST_ROOT = 4 };

struct canvas {
    uint64_t *words;
    uint64_t filled, length; /* symbols so far, and wanted */
    uint32_t bits;
    uint64_t random;
    /* The spec's values. */
    uint64_t n, sigma, copies, distance, run, string_length;
    uint16_t root[SAPQ_MAX_SPEC_LENGTH];
    size_t root_length;
};

static inline bool has_room(const canvas_t *canvas) {
    return canvas->filled < canvas->length;
}

static inline void put(canvas_t *canvas, uint64_t code) {
    sapq_bits_put(canvas->words, canvas->filled++ * canvas->bits, canvas->bits, code);
}

static inline uint64_t code_at(const canvas_t *canvas, uint64_t position) {
    return sapq_bits_read(canvas->words, position * canvas->bits, canvas->bits);
}

static inline uint64_t random_code(canvas_t *canvas, uint64_t sigma) {
    return (random_next(&canvas->random) >> 32) * sigma >> 32;
}

static void draw_random(canvas_t *canvas) {
    /* Where every bit pattern is a symbol, one draw fills a word. */
    while (canvas->sigma == UINT64_C(1) << canvas->bits && canvas->filled < canvas->length) {
        const uint64_t count = lesser(64 / canvas->bits, canvas->length - canvas->filled);
        const uint32_t width = (uint32_t)count * canvas->bits;
        sapq_bits_put(canvas->words, canvas->filled * canvas->bits, width,
                      random_next(&canvas->random) >> (64 - width));
        canvas->filled += count;
    }
    while (has_room(canvas))
        put(canvas, random_code(canvas, canvas->sigma));
}

static void draw_skewed(canvas_t *canvas) {
    g_autofree uint64_t *totals = allocate(canvas->sigma, sizeof *totals);
    uint64_t total = 0;
    for (uint64_t code = 0; code < canvas->sigma; code++)
        totals[code] = total += (UINT64_C(1) << 40) / (code + 1);
    while (total > 0 && has_room(canvas)) {
        const uint64_t draw = random_below(&canvas->random, total);
        uint64_t code = 0;
        for (uint64_t count = canvas->sigma; count > 1; count -= count / 2)
            code += totals[code + count / 2 - 1] <= draw ? count / 2 : 0;
        put(canvas, code);
    }
}

static void draw_repetitive(canvas_t *canvas) {
    const uint64_t base = canvas->n / canvas->copies + 1;
    while (has_room(canvas)) {
        const bool fresh = canvas->filled < base || random_below(&canvas->random, canvas->distance) == 0;
        put(canvas, fresh ? random_code(canvas, canvas->sigma) : code_at(canvas, canvas->filled - base));
    }
}

/* Each genome descends from any earlier one. One change in ten is an insertion, and one a deletion. */
static void draw_genomes(canvas_t *canvas) {
    enum { LONGEST_INDEL = 8, KINDS_OF_CHANGE = 10 };
    const uint64_t length = canvas->n / canvas->copies + 1;
    while (has_room(canvas) && canvas->filled < length)
        put(canvas, random_code(canvas, canvas->sigma));
    while (has_room(canvas)) {
        const uint64_t start = canvas->filled,
                       parent = random_below(&canvas->random, start / length) * length;
        for (uint64_t read = 0; has_room(canvas) && canvas->filled < start + length;) {
            uint64_t code =
                read < length ? code_at(canvas, parent + read++) : random_code(canvas, canvas->sigma);
            if (random_below(&canvas->random, canvas->distance) == 0) {
                const uint64_t kind = random_below(&canvas->random, KINDS_OF_CHANGE),
                               size = 1 + random_below(&canvas->random, LONGEST_INDEL);
                if (kind == 0) read += size;
                if (kind > 1) code = (code + 1 + random_code(canvas, canvas->sigma - 1)) % canvas->sigma;
                for (uint64_t at = 0;
                     kind == 1 && at < size && canvas->filled + 1 < lesser(canvas->length, start + length);
                     at++)
                    put(canvas, random_code(canvas, canvas->sigma));
            }
            put(canvas, code);
        }
    }
}

static void draw_run_rich(canvas_t *canvas) {
    while (has_room(canvas)) {
        const uint64_t period = 1 + random_below(&canvas->random, LONGEST_ROOT),
                       noise = period + random_below(&canvas->random, 16);
        for (uint64_t at = 0; at < noise && has_room(canvas); at++)
            put(canvas, random_code(canvas, canvas->sigma));
        for (uint64_t left = random_below(&canvas->random, canvas->run); left > 0 && has_room(canvas); left--)
            put(canvas, code_at(canvas, canvas->filled - period));
    }
}

/* Each Fibonacci word is the last one followed by the one before, which is its own prefix. */
static void draw_fibonacci(canvas_t *canvas) {
    for (uint64_t code = 0; code < 2 && has_room(canvas); code++)
        put(canvas, code);
    for (uint64_t before = 1; has_room(canvas);) {
        const uint64_t last = canvas->filled;
        for (uint64_t at = 0; at < before && has_room(canvas); at++)
            put(canvas, code_at(canvas, at));
        before = last;
    }
}

static void draw_thue_morse(canvas_t *canvas) {
    while (has_room(canvas))
        put(canvas, (uint64_t)__builtin_parityll(canvas->filled));
}

static void draw_periodic(canvas_t *canvas) {
    while (has_room(canvas))
        put(canvas, canvas->root[canvas->filled % canvas->root_length]);
}

static void draw_descending(canvas_t *canvas) {
    while (has_room(canvas))
        put(canvas, canvas->sigma - 1 - canvas->filled % canvas->sigma);
}

static void draw_pair_runs(canvas_t *canvas) {
    while (has_room(canvas))
        put(canvas, canvas->filled % canvas->run < 2 ? random_code(canvas, canvas->sigma)
                                                     : code_at(canvas, canvas->filled - 2));
}

static void draw_gap(canvas_t *canvas) {
    static const uint8_t bases[] = {0, 1, 2, 4}; /* among A, C, G, N, T */
    const uint64_t begin = (canvas->n - lesser(canvas->run, canvas->n)) / 2;
    while (has_room(canvas))
        put(canvas, canvas->filled - begin < canvas->run && canvas->filled >= begin
                        ? 3
                        : bases[random_code(canvas, 4)]);
}

static const generator_t generators[] = {
    {"random", "uniform symbols", {"n", "sigma", "seed"}, 4, draw_random},
    {"skewed", "symbols by Zipf's law", {"n", "sigma", "seed"}, 4, draw_skewed},
    {"repetitive",
     "`copies` copies, each of the last with one symbol in `distance` drawn afresh",
     {"n", "sigma", "seed", "copies", "distance"},
     4,
     draw_repetitive},
    {"genomes",
     "`copies` related genomes, each from an earlier one with a substitution, insertion or deletion every "
     "`distance` symbols",
     {"n", "sigma", "seed", "copies", "distance"},
     4,
     draw_genomes},
    {"run-rich",
     "runs of period 1 to 4 and up to `run` symbols, a little noise between them",
     {"n", "sigma", "seed", "run"},
     4,
     draw_run_rich},
    {"fibonacci", "the Fibonacci word", {"n"}, 2, draw_fibonacci},
    {"thue-morse", "the Thue-Morse word", {"n"}, 2, draw_thue_morse},
    {"all-equal", "one symbol throughout", {"n"}, 1, draw_periodic},
    {"periodic", "`root` over and over", {"n", "root"}, 2, draw_periodic},
    {"descending", "the symbols from the largest down, over and over", {"n", "sigma"}, 255, draw_descending},
    {"pair-runs",
     "runs of `run` symbols, each of a random root of two",
     {"n", "sigma", "seed", "run"},
     256,
     draw_pair_runs},
    {"gap", "random DNA with `run` N in the middle", {"n", "seed", "run"}, 5, draw_gap},
    {"words",
     "n uniform strings for a prefix structure, by default of 1 + floor(log2 n) bits",
     {"n", "sigma", "seed", "length"},
     2,
     draw_random},
};

const generator_t *generator_at(uint32_t index) {
    return index < G_N_ELEMENTS(generators) ? &generators[index] : NULL;
}

const generator_t *generator_of(const char *spec) {
    g_autofree char *name = formatted("%.*s", (int)strcspn(spec, "("), spec);
    for (size_t at = 0; at < G_N_ELEMENTS(generators); at++) {
        if (sapq_same_word(generators[at].name, g_strstrip(name))) return &generators[at];
    }
    return NULL;
}

bool generator_has_key(const char *spec, const char *key) {
    const generator_t *generator = generator_of(spec);
    return generator && is_among(key, generator->keys);
}

/* Sets the canvas's root and sigma, and lists the root's distinct symbols. */
static void read_root(const char *root, canvas_t *canvas, uint16_t *symbols) {
    canvas->root_length = strlen(root);
    canvas->sigma = 0;
    for (uint16_t symbol = 1; symbol < 256; symbol++) {
        if (!strchr(root, symbol)) continue;
        for (size_t at = 0; root[at]; at++) {
            if ((uint8_t)root[at] == symbol) canvas->root[at] = (uint16_t)canvas->sigma;
        }
        symbols[canvas->sigma++] = symbol;
    }
}

/* Letters where there are enough, and the zero byte only where it cannot be avoided. */
static void choose_symbols(const generator_t *generator, const sapq_spec_t *spec, canvas_t *canvas,
                           uint16_t *symbols) {
    const char *letters = generator->draw == draw_gap ? "ACGNT"
                          : canvas->sigma == 4        ? "ACGT"
                                                      : "abcdefghijklmnopqrstuvwxyz";
    for (uint64_t code = 0; code < canvas->sigma; code++)
        symbols[code] =
            (uint16_t)(canvas->sigma <= 26 ? (uint8_t)letters[code] : code + (canvas->sigma < 256));
    const sapq_spec_t *root = sapq_spec_find(spec, "root");
    if (generator->draw == draw_periodic)
        read_root(root ? root->name : generator->sigma == 1 ? "a" : "AC", canvas, symbols);
}

static sapq_status_t read_values(const generator_t *generator, const sapq_spec_t *spec, bool for_strings,
                                 canvas_t *canvas, sapq_error_t *error) {
    *canvas = (canvas_t){.random = 1,
                         .n = 1 << 20,
                         .sigma = generator->sigma,
                         .copies = generator->draw == draw_genomes ? 30 : 32,
                         .distance = 1000,
                         .run = generator->draw == draw_gap ? 1000000 : 200};
    SAPQ_TRY(sapq_spec_check_keys(spec, generator->keys, error));
    SAPQ_TRY(
        sapq_spec_size(spec, "n", 0, for_strings ? SAPQ_MAX_STRINGS : SAPQ_MAX_LENGTH, &canvas->n, error));
    SAPQ_TRY(sapq_spec_size(spec, "sigma", 1, SAPQ_MAX_SIGMA, &canvas->sigma, error));
    SAPQ_TRY(sapq_spec_size(spec, "seed", 0, UINT64_MAX, &canvas->random, error));
    SAPQ_TRY(sapq_spec_size(spec, "copies", 1, SAPQ_MAX_LENGTH, &canvas->copies, error));
    SAPQ_TRY(sapq_spec_size(spec, "distance", 1, UINT64_MAX, &canvas->distance, error));
    SAPQ_TRY(sapq_spec_size(spec, "run", 1, SAPQ_MAX_LENGTH, &canvas->run, error));
    canvas->random = mix(canvas->random);
    return SAPQ_OK;
}

static sapq_status_t size_strings(const sapq_spec_t *spec, canvas_t *canvas, sapq_error_t *error) {
    canvas->string_length = greater(1, sapq_bit_width(canvas->n) / canvas->bits);
    SAPQ_TRY(sapq_spec_size(spec, "length", 0, 64 / canvas->bits, &canvas->string_length, error));
    if (canvas->length * canvas->string_length <= SAPQ_MAX_LENGTH) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                     "too many strings: at this length the largest n that works is %" PRIu64,
                     SAPQ_MAX_LENGTH / canvas->string_length);
}

static sapq_status_t run_generator(const sapq_spec_t *spec, sapq_kind_t kind, const char *keep,
                                   uint64_t wanted, data_t *data, sapq_error_t *error) {
    const generator_t *generator = generator_of(spec->name);
    const bool for_strings = kind == SAPQ_PREFIX_STRUCTURE;
    if (!generator) return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%s is no generator", spec->name);
    if (!for_strings && generator_has_key(spec->name, "length"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "words makes strings for a prefix structure, not a text");
    canvas_t canvas;
    SAPQ_TRY(read_values(generator, spec, for_strings, &canvas, error));
    g_autofree uint16_t *symbols = allocate(greater(canvas.sigma, 256), sizeof *symbols);
    choose_symbols(generator, spec, &canvas, symbols);
    for (uint64_t code = 0; keep && code < canvas.sigma; code++) {
        if (symbols[code] == 0 || symbols[code] > 255 || !strchr(keep, symbols[code]))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "keep cannot drop a generator's symbols: set its sigma");
    }
    canvas.bits = sapq_symbol_bits((uint32_t)canvas.sigma);
    const uint64_t count = canvas.length = lesser(canvas.n, wanted);
    if (for_strings) {
        SAPQ_TRY(size_strings(spec, &canvas, error));
        canvas.length *= canvas.string_length;
        canvas.n *= canvas.string_length;
    }
    if (!data) return SAPQ_OK;
    const uint64_t item_bits = for_strings ? canvas.string_length * canvas.bits + 64 : canvas.bits,
                   left = spare_memory(), most = left / item_bits * 8;
    if (count > most)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "too little memory: %s at n = %" PRIu64
                         " needs %s, so the largest n that works here is %" PRIu64,
                         generator->name, count, shortage((count + 7) / 8 * item_bits, left), most);
    SAPQ_TRY(
        sapq_text_create(canvas.length, (uint32_t)canvas.sigma, symbols, &data->text, &canvas.words, error));
    uint64_t value_state = ~canvas.random;
    generator->draw(&canvas);
    if (!for_strings) return SAPQ_OK;
    uint64_t *values = allocate(count, sizeof *values);
    for (uint64_t at = 0; at < count; at++)
        values[at] = random_below(&value_state, count);
    data_set_strings(data, count, (uint32_t)canvas.string_length, values);
    return SAPQ_OK;
}

sapq_status_t generate(const char *text, sapq_kind_t kind, const char *keep, uint64_t wanted, data_t *data,
                       sapq_error_t *error) {
    sapq_spec_t *spec = NULL;
    SAPQ_TRY(sapq_spec_parse(text, &spec, error));
    const sapq_status_t status = run_generator(spec, kind, keep, wanted, data, error);
    sapq_spec_free(spec);
    return status;
}
