#include "sort/rows/chunk.h"

#include "core/batch.h"
#include "core/vector.h"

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
    const uint64_t depths = scan->reach + 1, codes = UINT64_C(1) << scan->text->bits;
    *splitter = (sapq_splitter_t){
        scan,
        wants_codes,
        capacity,
        .lists = sapq_alloc(account, depths * (capacity + LANES), sizeof(uint32_t)),
        .branch_of = sapq_alloc(account, codes, sizeof(uint32_t)),
        .branches =
            sapq_alloc(account, depths * (sapq_lesser(codes, most_demands) + 2), sizeof(sapq_branch_t)),
        .demands = sapq_alloc(account, most_demands + 1, sizeof(sapq_demand_t)),
        .found = sapq_alloc(account, sapq_lesser(most_demands, depths * capacity), sizeof(sapq_rows_t))};
    if ((scan->reach + wants_codes) * scan->text->bits > SAPQ_ITEM_SYMBOL_BITS)
        SAPQ_TRY(sapq_allocated(splitter->contexts = sapq_alloc(account, capacity, sizeof(uint64_t))));
    return splitter->lists && splitter->branch_of && splitter->branches && splitter->demands &&
                   splitter->found
               ? SAPQ_OK
               : SAPQ_ERR_MEMORY;
}

/* The symbol before the text is its last. */
static uint64_t word_before_start(chunk_t *chunk, uint32_t bit) {
    chunk->nears_start = true;
    return (uint64_t)sapq_text_at(&chunk->text, chunk->text.length - 1) << bit |
           sapq_bits_read(chunk->text.words, 0, bit);
}

SAPQ_INLINE void read_contexts(chunk_t *chunk, uint32_t count, bool wide) {
    const sapq_slots_t anchors = {chunk->anchors.items, wide};
    const uint64_t *words = chunk->text.words, bits = chunk->text.bits;
    uint32_t *items = chunk->splitter->lists;
    uint64_t *contexts = chunk->splitter->contexts;
    for (uint32_t at = 0; at < count; at++) {
        const uint64_t bit = sapq_slot(anchors, at) * bits,
                       later = sapq_slot(anchors, sapq_lesser(at + LOOK_AHEAD, count - 1)) * bits / 64;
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
        kept += sapq_slot(chunk->anchors, items[at] >> SAPQ_ITEM_SYMBOL_BITS) >= depth;
    }
    return kept;
}

static void refill(const chunk_t *chunk, uint32_t *items, uint32_t count, uint32_t depth) {
    const uint64_t *contexts = chunk->splitter->contexts;
    const uint32_t shift = depth * chunk->text.bits;
    for (uint32_t at = 0; at < count; at++)
        items[at] = (items[at] & ~(uint32_t)SYMBOL_MASK) |
                    (contexts[items[at] >> SAPQ_ITEM_SYMBOL_BITS] >> shift & SYMBOL_MASK);
}

/* The items whose anchor begins with a word of at most `word`. */
static uint32_t items_through(const chunk_t *chunk, const uint32_t *items, uint32_t count, uint64_t word) {
    uint32_t low = 0;
    while (low < count) {
        const uint32_t middle = (low + count) / 2;
        if (sapq_first_word_at(&chunk->text, chunk->anchors, items[middle] >> SAPQ_ITEM_SYMBOL_BITS) <=
            word) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

static void meet_demand(const chunk_t *chunk, const sapq_demand_t *demand, const uint32_t *items,
                        uint32_t count, uint32_t shift) {
    if (demand->high < chunk->last_word) count = items_through(chunk, items, count, demand->high);
    const uint32_t first =
        demand->low > chunk->first_word ? items_through(chunk, items, count, demand->low - 1) : 0;
    if (first == count) return;
    chunk->splitter->found[chunk->splitter->found_count++] =
        (sapq_rows_t){items + first,
                      chunk->anchors,
                      count - first,
                      demand->bucket,
                      demand->length,
                      shift,
                      .mask = (uint32_t)sapq_low_mask(chunk->text.bits)};
}

#ifdef SAPQ_HAS_AVX2
/* Up to this many branches take a pass each. */
enum { MOST_FILTERED = 5 };

static inline uint32_t *append_matches(uint32_t *out, const uint32_t *items, __m256i mask, __m256i wanted,
                                       uint32_t lanes) {
    const __m256i eight = _mm256_loadu_si256((const __m256i *)items);
    lanes &= (uint32_t)_mm256_movemask_ps(
        _mm256_castsi256_ps(_mm256_cmpeq_epi32(_mm256_and_si256(eight, mask), wanted)));
    _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(eight, sapq_lanes_of(lanes)));
    return out + sapq_popcount(lanes);
}

/* Copies the items that have `wanted` under `mask`, and returns their end. It spoils LANES more. */
static uint32_t *filter(const uint32_t *items, uint32_t count, uint32_t mask, uint32_t wanted,
                        uint32_t *out) {
    const __m256i masks = _mm256_set1_epi32((int32_t)mask), wanteds = _mm256_set1_epi32((int32_t)wanted);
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

static inline uint32_t code_of(const chunk_t *chunk, uint32_t demand, uint32_t depth) {
    return (uint32_t)(chunk->splitter->demands[demand].context << (depth * chunk->text.bits) >>
                      (64 - chunk->text.bits));
}

/* A counting sort. The items of no branch go to branches[0], after all the others. */
static void distribute(chunk_t *chunk, const uint32_t *items, uint32_t count, uint32_t depth,
                       sapq_branch_t *branches, uint32_t branch_count) {
    uint32_t *branch_of = chunk->splitter->branch_of;
    const uint32_t shift = depth % chunk->held * chunk->text.bits,
                   mask = (uint32_t)sapq_low_mask(chunk->text.bits);
    for (uint32_t branch = 1; branch <= branch_count; branch++)
        branch_of[code_of(chunk, branches[branch].first_demand, depth)] = branch;
    for (uint32_t at = 0; at < count; at++)
        branches[branch_of[items[at] >> shift & mask]].count++;
    for (uint32_t branch = 1; branch <= branch_count; chunk->ends[depth + 1] += branches[branch++].count)
        branches[branch].items = chunk->ends[depth + 1];
    branches[0].items = chunk->ends[depth + 1];
    for (uint32_t at = 0; at < count; at++)
        *branches[branch_of[items[at] >> shift & mask]].items++ = items[at];
    for (uint32_t branch = 1; branch <= branch_count; branch++) {
        branch_of[code_of(chunk, branches[branch].first_demand, depth)] = 0;
        branches[branch].items -= branches[branch].count;
    }
}

/* `list` has the anchors whose context begins as the demands from its first to `end` do, for `depth` symbols.
 */
static void visit(chunk_t *chunk, sapq_branch_t list, uint32_t end, uint32_t depth, sapq_branch_t *branches) {
    sapq_splitter_t *splitter = chunk->splitter;
    const uint32_t shift = depth % chunk->held * chunk->text.bits;
    if (chunk->nears_start) list.count = drop_near_start(chunk, list.items, list.count, depth);
    if (shift == 0 && depth > 0 && (splitter->wants_codes || splitter->demands[end - 1].length > depth))
        refill(chunk, list.items, list.count, depth);
    uint32_t demand = list.first_demand, branch_count = 0;
    for (; demand < end && splitter->demands[demand].length == depth; demand++)
        meet_demand(chunk, splitter->demands + demand, list.items, list.count, shift);
    if (demand == end) return;
    for (uint32_t last = UINT32_MAX; demand < end; last = code_of(chunk, demand++, depth)) {
        branches[branch_count + 1] = (sapq_branch_t){.first_demand = demand};
        branch_count += code_of(chunk, demand, depth) != last;
    }
    branches[branch_count + 1].first_demand = end;
    if (branch_count > MOST_FILTERED)
        distribute(chunk, list.items, list.count, depth, branches, branch_count);
    *(branch_count > MOST_FILTERED ? &splitter->counted : &splitter->filtered) += list.count;
    for (sapq_branch_t *branch = branches + 1; branch <= branches + branch_count; branch++) {
        if (branch_count <= MOST_FILTERED) {
            branch->items = chunk->ends[depth + 1];
            chunk->ends[depth + 1] =
                filter(list.items, list.count, (uint32_t)sapq_low_mask(chunk->text.bits) << shift,
                       code_of(chunk, branch->first_demand, depth) << shift, branch->items);
            branch->count = (uint32_t)(chunk->ends[depth + 1] - branch->items);
        }
        if (branch->count > 0)
            visit(chunk, *branch, branch[1].first_demand, depth + 1, branches + branch_count + 2);
    }
}

void sapq_split_chunk(sapq_splitter_t *splitter, sapq_slots_t anchors, uint32_t count,
                      uint32_t demand_count) {
    const sapq_text_t *text = splitter->scan->text;
    chunk_t chunk = {splitter,
                     *text,
                     anchors,
                     sapq_first_word_at(text, anchors, 0),
                     sapq_first_word_at(text, anchors, count - 1),
                     .held = SAPQ_ITEM_SYMBOL_BITS / text->bits};
    for (uint32_t depth = 0; depth < MOST_DEPTHS; depth++)
        chunk.ends[depth] =
            splitter->lists + sapq_lesser(depth, splitter->scan->reach) * (splitter->capacity + LANES);
    if (splitter->scan->reach == 0 && !splitter->wants_codes) {
        for (uint32_t at = 0; at < count; at++)
            splitter->lists[at] = at << SAPQ_ITEM_SYMBOL_BITS;
    } else if (anchors.wide) {
        read_contexts(&chunk, count, true);
    } else {
        read_contexts(&chunk, count, false);
    }
    splitter->found_count = 0;
    visit(&chunk, (sapq_branch_t){0, count, splitter->lists}, demand_count, 0, splitter->branches);
}
