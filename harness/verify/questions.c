#include "verify/questions.h"

enum {
    TINY = 4,
    MOST_STRINGS = 56,
    LONGEST_STRING = 200,
    MOST_NUMBERS = 320,
    DRAWN_RANGES = 4,
    DRAWN_STRETCHES = 8,
    LARGE_POOLS = 16
};

/* The patterns or prefixes to ask about. */
typedef struct pool {
    uint16_t symbols[MOST_STRINGS][LONGEST_STRING + 1];
    symbols_t strings[MOST_STRINGS];
    uint64_t count;
} pool_t;

typedef struct asker {
    const input_t *input;
    const pool_t *pool;
    query_line_t question;
    uint64_t random;
    question_visit_t visit;
    void *user;
} asker_t;

static symbols_t *add_string(pool_t *pool) {
    pool->strings[pool->count] = (symbols_t){pool->symbols[pool->count], 0};
    return &pool->strings[pool->count++];
}

/* A piece of the input. Some end in a changed or added symbol, which the input may lack. */
static void add_piece(pool_t *pool, const input_t *input, uint64_t start, uint64_t *random) {
    const uint64_t total = input->count * input->length, room = input->kind == SAPQ_TEXT_INDEX
                                                                    ? lesser(LONGEST_STRING, total - start)
                                                                    : input->length;
    symbols_t *string = add_string(pool);
    string->length = random_below(random, 4) == 0
                         ? room
                         : random_below(random, lesser(room, UINT64_C(4) << random_below(random, 6)) + 1);
    memcpy(string->items, input->symbols + start, string->length * sizeof *string->items);
    const uint64_t change = random_below(random, 12);
    if (change >= 6) return;
    const uint16_t known = input->symbols[random_below(random, total)];
    string->length -= change % 2 == 0 && string->length > 0;
    string->items[string->length++] =
        (const uint16_t[]){known, known, known, (uint16_t)(known == 255 ? known : known + 1), 0, 255}[change];
}

static void fill_pool(pool_t *pool, const input_t *input, uint64_t *random) {
    /* Every string of up to three symbols over a and b; just the empty one for a larger input. */
    for (uint64_t marked = 1; marked < (input->count <= 2 * (uint64_t)TINY ? 16 : 2); marked++) {
        symbols_t *string = add_string(pool);
        for (uint64_t rest = marked; rest > 1; rest /= 2)
            string->items[string->length++] = (uint16_t)('a' + rest % 2);
    }
    symbols_t *above = add_string(pool);
    above->items[above->length++] = 'z';
    /* Pieces come in fours from one place, so that ranges are often narrow. */
    const uint64_t wanted =
        input->count * input->length == 0 ? 0 : lesser(MOST_STRINGS, pool->count + 2 * input->count);
    for (uint64_t start = 0, drawn = 0; pool->count < wanted; drawn++) {
        if (drawn % 4 == 0) start = random_below(random, input->count) * input->length;
        /* In a large text chance would never find the two ends. */
        if (input->suffixes && drawn < 8) start = drawn < 4 ? 0 : input->count - 1 - random_below(random, 40);
        add_piece(pool, input, start, random);
    }
}

static bool ask_with(asker_t *asker, uint64_t first, uint64_t second) {
    asker->question.numbers[0] = first;
    asker->question.numbers[1] = second;
    return asker->visit(asker->user, &asker->question);
}

/* Asks with every number below `bound`; if those are more than `most`, with both ends and a seeded few. */
static bool ask_numbers(asker_t *asker, uint64_t bound, uint64_t most, uint64_t second) {
    for (uint64_t at = 0; at < lesser(bound, most); at++) {
        const uint64_t drawn =
            at == 1 ? bound - 1 : random_below(&asker->random, 1 + (bound - 1) / (UINT64_C(1) << at % 4 * 2));
        if (!ask_with(asker, bound <= most || at == 0 ? at : drawn, second)) return false;
    }
    return true;
}

/* The whole text and nothing, then stretches of growing lengths: at its start, at its end and in between. */
static bool ask_stretches(asker_t *asker) {
    const uint64_t count = asker->input->count;
    bool going = ask_with(asker, 0, count) && ask_with(asker, count, 0);
    for (uint64_t length = 1; going && length < lesser(count, LARGE_INPUT); length += length / 4 + 1)
        going = ask_numbers(asker, count - length + 1, DRAWN_STRETCHES, length);
    return going;
}

static bool ask_index_ranges(asker_t *asker) {
    const uint64_t ends = asker->input->count + 1;
    const bool all = asker->input->count <= TINY;
    for (uint64_t at = 0; at < (all ? ends * ends : DRAWN_RANGES); at++) {
        const uint64_t begin = all ? at / ends : at == 0 ? 0 : random_below(&asker->random, ends);
        const uint64_t end =
            all       ? at % ends
            : at == 0 ? ends - 1
                      : begin + random_below(&asker->random, lesser(ends - begin, at == 1 ? 8 : ends));
        if (!ask_with(asker, begin, end)) return false;
    }
    return true;
}

static bool ask_pattern_ranges(asker_t *asker, uint64_t low) {
    const pool_t *pool = asker->pool;
    const bool all = asker->input->count <= TINY;
    for (uint64_t at = 0; at < (all ? pool->count : DRAWN_RANGES); at++) {
        const uint64_t high = all       ? at
                              : at == 0 ? random_below(&asker->random, pool->count)
                                        : (low + pool->count + 2 * at - 4 + (at == 2 ? 1 : 0)) % pool->count;
        asker->question.strings[1] = pool->strings[high];
        if (!ask_with(asker, 0, 0)) return false;
    }
    return true;
}

static bool ask_about_string(asker_t *asker, uint64_t string) {
    const sapq_query_t query = asker->question.query;
    asker->question.strings[0] = asker->pool->strings[string];
    if (takes_pattern(query)) return ask_with(asker, 0, 0);
    if (query <= SAPQ_MIN) return ask_pattern_ranges(asker, string);
    return query <= SAPQ_PREFIX_RANK ? ask_numbers(asker, asker->input->count + 1, 8, 0)
                                     : ask_index_ranges(asker);
}

bool visit_questions(const input_t *input, sapq_query_t query, question_visit_t visit, void *user) {
    g_autofree pool_t *pool = allocate(1, sizeof *pool);
    asker_t asker = {input,
                     pool,
                     {.query = query},
                     hash_bytes(query, input->symbols, input->count * input->length * sizeof *input->symbols),
                     visit,
                     user};
    if (query == SAPQ_SA || query == SAPQ_ISA) return ask_numbers(&asker, input->count, MOST_NUMBERS, 0);
    if (query == SAPQ_EXTRACT) return ask_stretches(&asker);
    bool going = true;
    if (query == SAPQ_PREFIX_SPECIAL_RANK) {
        for (uint32_t length = 0; going && length <= input->length; length++)
            going = ask_numbers(&asker, input->count, MOST_NUMBERS / (input->length + 1), length);
        return going;
    }
    for (uint32_t filled = 0; going && filled < (input->suffixes ? LARGE_POOLS : 1); filled++) {
        pool->count = 0;
        fill_pool(pool, input, &asker.random);
        for (uint64_t string = 0; going && string < pool->count; string++)
            going = ask_about_string(&asker, string);
    }
    return going;
}
