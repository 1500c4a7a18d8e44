#include "sort/output/chunk.h"

#include "base/vector.h"
#include "bits/batch.h"

enum { SYMBOL_MASK = (1 << SAPQ_ITEM_SYMBOL_BITS) - 1, LANES = 8, LOOK_AHEAD = 160, MOST_DEPTHS = 65 };

typedef struct chunk {
    sapq_splitter_t *splitter;
    sapq_text_t text;
    sapq_slots_t anchors;
    uint64_t first_word, last_word;
    uint32_t held;               /* the symbols of an item */
    bool nears_start;            /* whether an anchor has less than a word before it */
    uint32_t *ends[MOST_DEPTHS]; /* of the lists so far, by depth */
} chunk_t;

sapq_status_t sapq_splitter_init(sapq_splitter_t *splitter, sapq_account_t *account, const sapq_scan_t *scan,
                                 uint64_t capacity, uint64_t most_demands, bool wants_codes) {
    const uint64_t depths = scan->reach + 1;
    const uint64_t codes = UINT64_C(1) << scan->text->bits;
    const uint64_t branches_a_depth = sapq_lesser(codes, most_demands) + 2;
    const uint64_t most_found = sapq_lesser(most_demands, depths * capacity);
    *splitter = (sapq_splitter_t){
        .scan = scan,
        .wants_codes = wants_codes,
        .capacity = capacity,
        .lists = sapq_alloc(account, depths * (capacity + LANES), sizeof(uint32_t)),
        .branch_of = sapq_alloc(account, codes, sizeof(uint32_t)),
        .branches = sapq_alloc(account, depths * branches_a_depth, sizeof(sapq_branch_t)),
        .demands = sapq_alloc(account, most_demands + 1, sizeof(sapq_demand_t)),
        .found = sapq_alloc(account, most_found, sizeof(sapq_rows_t)),
    };
    if (!splitter->lists || !splitter->branch_of || !splitter->branches) return SAPQ_ERR_MEMORY;
    if (!splitter->demands || !splitter->found) return SAPQ_ERR_MEMORY;

    const uint32_t needed_bits = (scan->reach + wants_codes) * scan->text->bits;
    if (needed_bits <= SAPQ_ITEM_SYMBOL_BITS) return SAPQ_OK;
    splitter->contexts = sapq_alloc(account, capacity, sizeof *splitter->contexts);
    return sapq_allocated(splitter->contexts);
}

static inline uint32_t anchor_of(uint32_t item) {
    return item >> SAPQ_ITEM_SYMBOL_BITS;
}

/* The symbol before the text is its last. */
static uint64_t word_before_start(chunk_t *chunk, uint32_t bit) {
    chunk->nears_start = true;
    return (uint64_t)sapq_text_at(&chunk->text, chunk->text.length - 1) << bit |
           sapq_bits_read(chunk->text.words, 0, bit);
}

/* Makes the first list: each anchor's number, with the symbols before it. */
SAPQ_INLINE void read_contexts(chunk_t *chunk, uint32_t count, bool wide) {
    const sapq_slots_t anchors = {chunk->anchors.items, wide};
    const uint64_t *words = chunk->text.words;
    const uint64_t bits = chunk->text.bits;
    uint32_t *items = chunk->splitter->lists;
    uint64_t *contexts = chunk->splitter->contexts;

    for (uint32_t at = 0; at < count; at++) {
        const uint64_t bit = sapq_slot(anchors, at) * bits;
        const uint64_t later = sapq_slot(anchors, sapq_lesser(at + LOOK_AHEAD, count - 1)) * bits / 64;
        sapq_prefetch(words + later);
        sapq_prefetch(words + later - (later > 0));

        const uint64_t context =
            bit < 64 ? word_before_start(chunk, (uint32_t)bit) : sapq_bits_window(words, bit - 64);
        items[at] = at << SAPQ_ITEM_SYMBOL_BITS | (context & SYMBOL_MASK);
        if (contexts) contexts[at] = context;
    }
}

/* Leaves out the anchors that have fewer than `depth` symbols before them. */
static uint32_t drop_near_start(const chunk_t *chunk, uint32_t *items, uint32_t count, uint32_t depth) {
    uint32_t kept = 0;
    for (uint32_t at = 0; at < count; at++) {
        items[kept] = items[at];
        kept += sapq_slot(chunk->anchors, anchor_of(items[at])) >= depth;
    }
    return kept;
}

/* Gives the items the symbols from `depth` on, once those that they held are used up. */
static void refill(const chunk_t *chunk, uint32_t *items, uint32_t count, uint32_t depth) {
    const uint64_t *contexts = chunk->splitter->contexts;
    const uint32_t shift = depth * chunk->text.bits;
    for (uint32_t at = 0; at < count; at++) {
        const uint32_t symbols = contexts[anchor_of(items[at])] >> shift & SYMBOL_MASK;
        items[at] = (items[at] & ~(uint32_t)SYMBOL_MASK) | symbols;
    }
}

/* The items whose anchor begins with a word of at most `word`. */
static uint32_t items_through(const chunk_t *chunk, const uint32_t *items, uint32_t count, uint64_t word) {
    return SAPQ_FIRST_UNLESS(at, UINT32_C(0), count,
                             sapq_first_word_at(&chunk->text, chunk->anchors, anchor_of(items[at])) <= word);
}

/* The items have the demand's X before them. Those whose words are in its range are its rows. */
static void meet_demand(const chunk_t *chunk, const sapq_demand_t *demand, const uint32_t *items,
                        uint32_t count, uint32_t shift) {
    uint32_t first = 0;
    uint32_t end = count;
    if (demand->high < chunk->last_word) end = items_through(chunk, items, end, demand->high);
    if (demand->low > chunk->first_word) first = items_through(chunk, items, end, demand->low - 1);
    if (first == end) return;

    chunk->splitter->found[chunk->splitter->found_count++] = (sapq_rows_t){
        .items = items + first,
        .slots = chunk->anchors,
        .count = end - first,
        .lane = demand->bucket,
        .offset = demand->length,
        .shift = shift,
        .mask = (uint32_t)sapq_low_mask(chunk->text.bits),
    };
}

#ifdef SAPQ_HAS_AVX2
/* Up to this many branches take a pass each. */
enum { MOST_FILTERED = 5 };

static inline uint32_t *append_matches(uint32_t *out, const uint32_t *items, __m256i mask, __m256i wanted,
                                       uint32_t lanes) {
    const __m256i eight = _mm256_loadu_si256((const __m256i *)items);
    const __m256i matches = _mm256_cmpeq_epi32(_mm256_and_si256(eight, mask), wanted);
    lanes &= (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(matches));
    _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(eight, sapq_lanes_of(lanes)));
    return out + sapq_popcount(lanes);
}

/* Copies the items that have `wanted` under `mask`, and returns their end. It spoils LANES more. */
static uint32_t *filter(const uint32_t *items, uint32_t count, uint32_t mask, uint32_t wanted,
                        uint32_t *out) {
    const __m256i masks = _mm256_set1_epi32((int32_t)mask);
    const __m256i wanteds = _mm256_set1_epi32((int32_t)wanted);
    const uint32_t *last = items + count - count % LANES;
#pragma GCC unroll 2
    for (; items < last; items += LANES)
        out = append_matches(out, items, masks, wanteds, UINT8_MAX);
    return append_matches(out, items, masks, wanteds, (1U << count % LANES) - 1);
}
#else
enum { MOST_FILTERED = 2 };

static uint32_t *filter(const uint32_t *items, uint32_t count, uint32_t mask, uint32_t wanted,
                        uint32_t *out) {
    for (uint32_t at = 0; at < count; at++) {
        *out = items[at];
        out += (items[at] & mask) == wanted;
    }
    return out;
}
#endif

/* The symbol of a demand's X at `depth`. */
static inline uint32_t code_of(const chunk_t *chunk, uint32_t demand, uint32_t depth) {
    const uint64_t rest = chunk->splitter->demands[demand].context << (depth * chunk->text.bits);
    return (uint32_t)(rest >> (64 - chunk->text.bits));
}

/* Where an item has its symbol of that depth. */
static inline uint32_t shift_at(const chunk_t *chunk, uint32_t depth) {
    return depth % chunk->held * chunk->text.bits;
}

/* A counting sort. The items of no branch go to branches[0], after all the others. */
static void distribute(chunk_t *chunk, const uint32_t *items, uint32_t count, uint32_t depth,
                       sapq_branch_t *branches, uint32_t branch_count) {
    uint32_t *branch_of = chunk->splitter->branch_of;
    const uint32_t shift = shift_at(chunk, depth);
    const uint32_t mask = (uint32_t)sapq_low_mask(chunk->text.bits);
    for (uint32_t branch = 1; branch <= branch_count; branch++)
        branch_of[code_of(chunk, branches[branch].first_demand, depth)] = branch;

    for (uint32_t at = 0; at < count; at++)
        branches[branch_of[items[at] >> shift & mask]].count++;
    for (uint32_t branch = 1; branch <= branch_count; branch++) {
        branches[branch].items = chunk->ends[depth + 1];
        chunk->ends[depth + 1] += branches[branch].count;
    }
    branches[0].items = chunk->ends[depth + 1];

    for (uint32_t at = 0; at < count; at++)
        *branches[branch_of[items[at] >> shift & mask]].items++ = items[at];

    for (uint32_t branch = 1; branch <= branch_count; branch++) {
        branch_of[code_of(chunk, branches[branch].first_demand, depth)] = 0;
        branches[branch].items -= branches[branch].count;
    }
}

/* Gives one branch its items, by a pass over the list. */
static inline void filter_branch(chunk_t *chunk, sapq_branch_t list, uint32_t depth, sapq_branch_t *branch) {
    const uint32_t shift = shift_at(chunk, depth);
    const uint32_t mask = (uint32_t)sapq_low_mask(chunk->text.bits) << shift;
    const uint32_t wanted = code_of(chunk, branch->first_demand, depth) << shift;
    branch->items = chunk->ends[depth + 1];
    chunk->ends[depth + 1] = filter(list.items, list.count, mask, wanted, branch->items);
    branch->count = (uint32_t)(chunk->ends[depth + 1] - branch->items);
}

/* Makes a branch, from branches[1] on, for each symbol that the demands [demand, end) have at `depth`. One
 * more ends the last. Returns how many there are. */
static inline uint32_t list_branches(const chunk_t *chunk, uint32_t demand, uint32_t end, uint32_t depth,
                                     sapq_branch_t *branches) {
    uint32_t count = 0;
    uint32_t last_code = UINT32_MAX;
    for (; demand < end; demand++) {
        const uint32_t code = code_of(chunk, demand, depth);
        branches[count + 1] = (sapq_branch_t){.first_demand = demand};
        count += code != last_code;
        last_code = code;
    }
    branches[count + 1].first_demand = end;
    return count;
}

/* `list` has the anchors whose context begins as the demands from its first to `end` do, for `depth` symbols.
 */
static void visit(chunk_t *chunk, sapq_branch_t list, uint32_t end, uint32_t depth, sapq_branch_t *branches) {
    sapq_splitter_t *splitter = chunk->splitter;
    const uint32_t shift = shift_at(chunk, depth);
    if (chunk->nears_start) list.count = drop_near_start(chunk, list.items, list.count, depth);
    const bool is_used_up = shift == 0 && depth > 0;
    if (is_used_up && (splitter->wants_codes || splitter->demands[end - 1].length > depth))
        refill(chunk, list.items, list.count, depth);

    /* The demands whose X ends here come first. */
    uint32_t demand = list.first_demand;
    for (; demand < end && splitter->demands[demand].length == depth; demand++)
        meet_demand(chunk, splitter->demands + demand, list.items, list.count, shift);
    if (demand == end) return;

    const uint32_t branch_count = list_branches(chunk, demand, end, depth, branches);
    const bool filters = branch_count <= MOST_FILTERED;
    if (filters) {
        splitter->filtered += list.count;
    } else {
        splitter->counted += list.count;
        distribute(chunk, list.items, list.count, depth, branches, branch_count);
    }

    sapq_branch_t *deeper = branches + branch_count + 2;
    for (sapq_branch_t *branch = branches + 1; branch <= branches + branch_count; branch++) {
        if (filters) filter_branch(chunk, list, depth, branch);
        if (branch->count > 0) visit(chunk, *branch, branch[1].first_demand, depth + 1, deeper);
    }
}

void sapq_split_chunk(sapq_splitter_t *splitter, sapq_slots_t anchors, uint32_t count,
                      uint32_t demand_count) {
    const sapq_text_t *text = splitter->scan->text;
    const uint32_t reach = splitter->scan->reach;
    chunk_t chunk = {
        .splitter = splitter,
        .text = *text,
        .anchors = anchors,
        .first_word = sapq_first_word_at(text, anchors, 0),
        .last_word = sapq_first_word_at(text, anchors, count - 1),
        .held = SAPQ_ITEM_SYMBOL_BITS / text->bits,
    };
    for (uint32_t depth = 0; depth < MOST_DEPTHS; depth++)
        chunk.ends[depth] = splitter->lists + sapq_lesser(depth, reach) * (splitter->capacity + LANES);

    if (reach == 0 && !splitter->wants_codes) {
        for (uint32_t at = 0; at < count; at++)
            splitter->lists[at] = at << SAPQ_ITEM_SYMBOL_BITS;
    } else if (anchors.wide) {
        read_contexts(&chunk, count, true);
    } else {
        read_contexts(&chunk, count, false);
    }

    splitter->found_count = 0;
    const sapq_branch_t all = {.first_demand = 0, .count = count, .items = splitter->lists};
    visit(&chunk, all, demand_count, 0, splitter->branches);
}
