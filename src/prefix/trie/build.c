/* The distinct strings give the nodes and their sizes. Further passes then deal each string's digits out. */
#include "prefix/trie/dealer.h"

enum { STRINGS_A_TABLED_NODE = 4096 };
enum { SMALLEST_BLOCK = 256, USUAL_BLOCK = 512, SPARING_BLOCK = 2048, LARGEST_BLOCK = 4096 };

#define CLIMBING_QUERIES \
    (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_REPORT) | SAPQ_SET(SAPQ_PREFIX_MIN))

/* The distinct strings that reach one level, in order: each from its first bit on, and its occurrences. */
typedef struct reaching {
    sapq_pair_t *strings;
    uint64_t count;
} reaching_t;

/* The first string from `begin` on that differs from it within `digits` digits. */
static uint64_t end_of_group(const reaching_t *reaching, uint64_t begin, uint32_t digits) {
    uint64_t end = begin + 1;
    while (end < reaching->count &&
           sapq_shift_right(reaching->strings[end].key ^ reaching->strings[begin].key,
                            64 - digits * SAPQ_DIGIT_BITS) == 0)
        end++;
    return end;
}

/* Gives the nodes at `depth` their children, makes those, and keeps only the strings that reach them. The
 * last string of a group is its largest, so it has a one further on if any has. */
static sapq_status_t branch(sapq_trie_t *trie, sapq_account_t *account, uint32_t depth,
                            reaching_t *reaching) {
    const uint32_t through = (depth + 1) * SAPQ_DIGIT_BITS;
    sapq_trie_node_t *parent = trie->levels[depth].nodes, *nodes = NULL;
    uint64_t count = 0, kept = 0, start = 0, matches[SAPQ_DIGITS] = {0};
    for (uint64_t begin = 0, end = 0; begin < reaching->count; begin = end) {
        end = end_of_group(reaching, begin, depth + 1);
        count += sapq_shift_left(reaching->strings[end - 1].key, through) != 0;
    }
    if (count == 0) return SAPQ_OK;
    nodes = sapq_alloc(account, count + 1, sizeof *nodes);
    if (!nodes) return SAPQ_ERR_MEMORY;
    trie->levels[trie->level_count++] = (sapq_trie_level_t){.nodes = nodes, .node_count = count};
    count = 0;
    for (uint64_t begin = 0, end = 0; begin < reaching->count; parent++) {
        parent->first_child = (uint32_t)count;
        for (const uint64_t last = end_of_group(reaching, begin, depth); begin < last; begin = end) {
            end = end_of_group(reaching, begin, depth + 1);
            const uint64_t digit = reaching->strings[begin].key >> (64 - through) & (SAPQ_DIGITS - 1);
            const bool goes_on = sapq_shift_left(reaching->strings[end - 1].key, through) != 0;
            parent->children |= (uint32_t)goes_on << digit;
            if (goes_on)
                nodes[count++] =
                    (sapq_trie_node_t){(uint32_t)start, (uint32_t)(matches[digit] - start), 0, 0};
            for (uint64_t at = begin; at < end; at++) {
                matches[digit] += reaching->strings[at].value;
                if (!goes_on) continue;
                start += reaching->strings[at].value;
                reaching->strings[kept++] = reaching->strings[at];
            }
        }
    }
    nodes[count].start = (uint32_t)start;
    reaching->count = kept;
    return SAPQ_OK;
}

static sapq_status_t make_nodes(sapq_trie_t *trie, sapq_dealer_t *dealer) {
    const sapq_strings_t *strings = dealer->strings;
    sapq_account_t *account = sapq_account_child(dealer->build->account, "nodes");
    const uint32_t most_levels = strings->length * strings->bits / SAPQ_DIGIT_BITS + 1;
    reaching_t reaching;
    SAPQ_TRY(sapq_dealer_count(dealer, &reaching.strings, &reaching.count));
    trie->levels = sapq_alloc(account, most_levels, sizeof *trie->levels);
    sapq_trie_node_t *root = sapq_alloc(account, 2, sizeof *root);
    if (!trie->levels || !root) return SAPQ_ERR_MEMORY;
    /* Empty strings have no digit to list. */
    root[1].start = strings->length > 0 ? (uint32_t)strings->count : 0;
    trie->levels[trie->level_count++] = (sapq_trie_level_t){.nodes = root, .node_count = 1};
    for (uint32_t depth = 0; depth < trie->level_count; depth++)
        SAPQ_TRY(branch(trie, account, depth, &reaching));
    sapq_free(reaching.strings);
    return SAPQ_OK;
}

/* From the bottom up, so that the strings can shrink as the levels take their place. */
static sapq_status_t fill_levels(const sapq_trie_t *trie, sapq_build_t *build, const sapq_dealer_t *dealer,
                                 uint32_t block_bits) {
    for (uint32_t bottom = trie->level_count, top = 0; bottom > 0; bottom = top) {
        top = (uint32_t)sapq_lesser(bottom - 1, SAPQ_DEEPEST_TOP);
        SAPQ_TRY(sapq_build_shorten_strings(build, bottom * SAPQ_DIGIT_BITS));
        for (sapq_trie_level_t *level = trie->levels + top; level < trie->levels + bottom; level++)
            SAPQ_TRY(sapq_level_init(&level->digits, sapq_account_child(build->account, "levels"),
                                     level->nodes[level->node_count].start, block_bits));
        if (dealer->strings->length > 0) SAPQ_TRY(sapq_dealer_deal(dealer, trie, top, bottom));
    }
    return SAPQ_OK;
}

static sapq_status_t table_nodes(sapq_trie_level_t *level, sapq_account_t *account, uint64_t most_nodes) {
    if (level->node_count > most_nodes) return SAPQ_OK;
    level->earlier = sapq_alloc(account, level->node_count, sizeof *level->earlier);
    if (!level->earlier) return SAPQ_ERR_MEMORY;
    for (uint64_t node = 1; node < level->node_count; node++) {
        uint32_t *below = level->earlier[node];
        for (uint32_t digit = 0; digit + 1 < SAPQ_DIGITS; digit++)
            below[digit + 1] = below[digit] + (uint32_t)sapq_level_rank(&level->digits, SAPQ_DIGITS + digit,
                                                                        level->nodes[node].start);
    }
    return SAPQ_OK;
}

/* The lengths of the stems in which a prefix can end at `depth`, or pass it. */
static uint32_t stem_lengths(const sapq_trie_t *trie, uint32_t depth) {
    uint32_t lengths = 1 << SAPQ_DIGIT_BITS;
    for (uint32_t length = 1; length < SAPQ_DIGIT_BITS; length++)
        lengths |= (uint32_t)((depth * SAPQ_DIGIT_BITS + length) % trie->symbol_bits == 0) << length;
    return lengths;
}

static sapq_status_t add_minima(const sapq_level_t *digits, sapq_build_t *build, uint32_t length,
                                sapq_ints_t values, sapq_rmq_t *minima) {
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_rmq_begin(&builder, minima, sapq_account_child(build->account, "minima"), build->scratch,
                            digits->length));
    for (uint32_t stem = 1U << length; stem < 2U << length; stem++) {
        sapq_rmq_separate(&builder);
        for (uint64_t word = 0; 64 * word < digits->length; word++) {
            uint64_t rest = sapq_level_matches(digits, stem, word) &
                            sapq_low_mask((uint32_t)sapq_lesser(64, digits->length - 64 * word));
            for (; rest != 0; rest &= rest - 1)
                SAPQ_TRY(sapq_rmq_add(&builder, sapq_int(values, 64 * word + sapq_lowest_bit(rest))));
        }
    }
    return sapq_rmq_finish(&builder);
}

/* Replaces the values of `level` with those of the next. */
static sapq_status_t pass_values_down(const sapq_trie_level_t *level, sapq_account_t *scratch,
                                      sapq_ints_t *values) {
    uint64_t matches[SAPQ_DIGITS] = {0};
    sapq_ints_t below;
    SAPQ_TRY(sapq_ints_init(&below, scratch, level[1].digits.length, sapq_low_mask(values->width)));
    for (const sapq_trie_node_t *node = level->nodes; node < level->nodes + level->node_count; node++) {
        for (uint64_t position = node->start; position < node[1].start; position++) {
            const uint32_t digit = sapq_level_digit(&level->digits, position),
                           match = (uint32_t)matches[digit]++;
            if (sapq_has_child(node, digit))
                sapq_int_put(below, match - level[1].nodes[sapq_child_of(node, digit)].shift,
                             sapq_int(*values, position));
        }
    }
    sapq_free(values->words);
    *values = below;
    return SAPQ_OK;
}

static sapq_status_t prepare_min(sapq_trie_t *trie, sapq_build_t *build, const sapq_strings_t *strings) {
    sapq_account_t *account = sapq_account_child(build->account, "minima");
    sapq_rmq_builder_t builder;
    sapq_ints_t values;
    SAPQ_TRY(sapq_ints_from_words(&values, build->scratch, strings->values, strings->count));
    SAPQ_TRY(sapq_rmq_begin(&builder, &trie->minima, account, build->scratch, strings->count));
    for (uint64_t index = 0; index < strings->count; index++)
        SAPQ_TRY(sapq_rmq_add(&builder, strings->values[index]));
    SAPQ_TRY(sapq_rmq_finish(&builder));
    for (uint32_t depth = 0; depth < trie->level_count; depth++) {
        sapq_trie_level_t *level = &trie->levels[depth];
        if (depth > 0) SAPQ_TRY(pass_values_down(level - 1, build->scratch, &values));
        level->minima = sapq_alloc(account, SAPQ_DIGIT_BITS, sizeof *level->minima);
        if (!level->minima) return SAPQ_ERR_MEMORY;
        for (uint32_t length = 1; length <= SAPQ_DIGIT_BITS; length++) {
            if (stem_lengths(trie, depth) >> length & 1)
                SAPQ_TRY(add_minima(&level->digits, build, length, values, &level->minima[length - 1]));
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_trie_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    const bool climbs = build->queries & CLIMBING_QUERIES;
    uint64_t block = build->favours_space ? SPARING_BLOCK : USUAL_BLOCK;
    SAPQ_TRY(sapq_build_parameter(build, "block", SMALLEST_BLOCK, LARGEST_BLOCK, &block));
    if ((block & (block - 1)) != 0)
        return SAPQ_FAIL(build->error, SAPQ_ERR_SPEC, "block of trie must be a power of two");
    sapq_trie_t *trie = *self = sapq_alloc(build->account, 1, sizeof *trie);
    if (!trie) return SAPQ_ERR_MEMORY;
    *trie = (sapq_trie_t){.count = strings->count, .symbol_bits = strings->bits};
    SAPQ_TRY(sapq_build_tally(build, "steps", &trie->steps));
    sapq_build_phase(build, "nodes");
    sapq_dealer_t dealer = {build, strings, NULL};
    SAPQ_TRY(make_nodes(trie, &dealer));
    sapq_build_count(build, "strings", strings->count);
    sapq_build_phase(build, "levels");
    SAPQ_TRY(fill_levels(trie, build, &dealer, sapq_bit_width(block) - 1));
    for (uint32_t depth = 0; depth < trie->level_count; depth++) {
        sapq_account_t *tables = sapq_account_child(build->account, "tables");
        SAPQ_TRY(sapq_level_finish(&trie->levels[depth].digits, tables,
                                   climbs ? stem_lengths(trie, depth) : 0, build->threads));
        sapq_build_count(build, "digits", trie->levels[depth].digits.length);
        sapq_build_count(build, "nodes", trie->levels[depth].node_count);
        SAPQ_TRY(table_nodes(&trie->levels[depth], tables, strings->count / STRINGS_A_TABLED_NODE + 1));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_PREFIX_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    return prepare_min(trie, build, strings);
}
