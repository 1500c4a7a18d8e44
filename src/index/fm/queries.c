/* LF walks and backward search. Each is a step of one cache line, which a single query repeats and a batch
 * takes in turn among many. */
#include "api/rank_range.h"
#include "index/fm/index.h"

enum { IN_FLIGHT = 64, SEARCHES_IN_FLIGHT = 16 };

#define FOR_FORM(function, fm, ...) SAPQ_FOR_FORM(function, fm, (fm)->form, __VA_ARGS__)
#define FOR_MARKED_FORM(function, fm, ...)                                          \
    ((fm)->form == SAPQ_MARKED_QUADS ? function(fm, SAPQ_MARKED_QUADS, __VA_ARGS__) \
                                     : function(fm, SAPQ_MARKED_BITS, __VA_ARGS__))

SAPQ_INLINE uint64_t step_down(const sapq_fm_t *fm, uint32_t node, sapq_place_t place, uint32_t digit) {
    return fm->nodes[node].shift[digit] + sapq_digit_rank(place, digit);
}

SAPQ_INLINE uint64_t primary_correction(const sapq_fm_t *fm, uint32_t symbol, uint64_t row) {
    return (uint64_t)(symbol == fm->last_symbol) & (uint64_t)(row <= fm->primary);
}

SAPQ_INLINE void prefetch_place(const sapq_fm_t *fm, sapq_form_t form, uint32_t node, uint64_t at) {
    sapq_prefetch(node == 0 ? sapq_place(&fm->root, form, at).line
                            : sapq_place(&fm->branches, SAPQ_QUADS, at).line);
}

/* A walk from row to row by LF. Within a step it is at the place `at` of a node; between steps at the root.
 */
typedef struct walk {
    uint64_t row, at, steps;
    uint32_t node;
    uint32_t symbol; /* that the last step passed */
} walk_t;

SAPQ_INLINE void walk_from(const sapq_fm_t *fm, walk_t *walk, uint32_t node, sapq_place_t place) {
    const uint32_t digit = sapq_digit(place);
    walk->at = step_down(fm, node, place, digit);
    walk->node = fm->nodes[node].child[digit];
    if (walk->node < SAPQ_FM_LEAF) return;
    walk->symbol = walk->node - SAPQ_FM_LEAF;
    walk->row = walk->at += primary_correction(fm, walk->symbol, walk->row);
    walk->node = 0;
    walk->steps++;
}

SAPQ_INLINE void walk_on(const sapq_fm_t *fm, sapq_form_t form, walk_t *walk) {
    if (walk->node == 0) {
        walk_from(fm, walk, 0, sapq_place(&fm->root, form, walk->at));
    } else {
        walk_from(fm, walk, walk->node, sapq_place(&fm->branches, SAPQ_QUADS, walk->at));
    }
}

SAPQ_INLINE bool is_at_sample(const sapq_fm_t *fm, sapq_form_t form, const walk_t *walk) {
    return walk->node == 0 && sapq_mark(sapq_place(&fm->root, form, walk->at));
}

SAPQ_INLINE uint64_t sa_of(const sapq_fm_t *fm, sapq_form_t form, uint64_t rank) {
    walk_t walk = {.row = rank, .at = rank};
    while (!is_at_sample(fm, form, &walk))
        walk_on(fm, form, &walk);
    return sapq_int(fm->positions, sapq_mark_rank(sapq_place(&fm->root, form, walk.at))) * fm->rate +
           walk.steps;
}

static uint64_t fm_sa(const void *self, uint64_t rank) {
    const sapq_fm_t *fm = self;
    return FOR_MARKED_FORM(sa_of, fm, rank);
}

SAPQ_INLINE void sa_together(const sapq_fm_t *fm, sapq_form_t form, const uint64_t *ranks, uint64_t count,
                             uint64_t *positions) {
    walk_t walks[IN_FLIGHT];
    uint32_t open[IN_FLIGHT];
    for (uint32_t at = 0; at < count; at++) {
        walks[at] = (walk_t){.row = ranks[at], .at = ranks[at]};
        open[at] = at;
        prefetch_place(fm, form, 0, ranks[at]);
    }
    for (uint64_t open_count = count, kept = 0; open_count > 0; open_count = kept) {
        kept = 0;
        for (uint64_t at = 0; at < open_count; at++) {
            open[kept] = open[at];
            kept += !is_at_sample(fm, form, &walks[open[at]]);
        }
        for (uint64_t at = 0; at < kept; at++) {
            walk_t *walk = &walks[open[at]];
            walk_on(fm, form, walk);
            prefetch_place(fm, form, walk->node, walk->at);
        }
    }
    for (uint64_t at = 0; at < count; at++)
        sapq_int_prefetch(fm->positions,
                          positions[at] = sapq_mark_rank(sapq_place(&fm->root, form, walks[at].at)));
    for (uint64_t at = 0; at < count; at++)
        positions[at] = sapq_int(fm->positions, positions[at]) * fm->rate + walks[at].steps;
}

static void fm_sa_batch(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions) {
    const sapq_fm_t *fm = self;
    for (uint64_t at = 0; at < count; at += IN_FLIGHT)
        FOR_MARKED_FORM(sa_together, fm, ranks + at, sapq_lesser(IN_FLIGHT, count - at), positions + at);
}

/* Starts at the next sampled position, or at the last one. Its steps count up to 0. */
static inline walk_t begin_isa(const sapq_fm_t *fm, uint64_t position) {
    const uint64_t sample = (position + fm->rate - 1) / fm->rate;
    const bool exists = sample * fm->rate < fm->length;
    const uint64_t row = exists ? sapq_int(fm->ranks, sample) : fm->starts[fm->last_symbol];
    return (walk_t){.row = row, .at = row, .steps = position - (exists ? sample * fm->rate : fm->length - 1)};
}

SAPQ_INLINE uint64_t isa_of(const sapq_fm_t *fm, sapq_form_t form, uint64_t position) {
    walk_t walk = begin_isa(fm, position);
    while (walk.steps != 0)
        walk_on(fm, form, &walk);
    return walk.row;
}

static uint64_t fm_isa(const void *self, uint64_t position) {
    const sapq_fm_t *fm = self;
    return FOR_FORM(isa_of, fm, position);
}

SAPQ_INLINE void isa_together(const sapq_fm_t *fm, sapq_form_t form, const uint64_t *positions,
                              uint64_t count, uint64_t *ranks) {
    walk_t walks[IN_FLIGHT];
    uint32_t open[IN_FLIGHT];
    uint64_t kept = 0;
    for (uint64_t at = 0; at < count; at++)
        sapq_int_prefetch(fm->ranks, positions[at] / fm->rate);
    for (uint32_t at = 0; at < count; at++) {
        walks[at] = begin_isa(fm, positions[at]);
        open[kept] = at;
        kept += walks[at].steps != 0;
    }
    for (uint64_t open_count = kept; open_count > 0; open_count = kept) {
        for (uint64_t at = 0; at < open_count; at++)
            prefetch_place(fm, form, walks[open[at]].node, walks[open[at]].at);
        kept = 0;
        for (uint64_t at = 0; at < open_count; at++) {
            walk_t *walk = &walks[open[kept] = open[at]];
            walk_on(fm, form, walk);
            kept += walk->steps != 0;
        }
    }
    for (uint64_t at = 0; at < count; at++)
        ranks[at] = walks[at].row;
}

static void fm_isa_batch(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks) {
    const sapq_fm_t *fm = self;
    for (uint64_t at = 0; at < count; at += IN_FLIGHT)
        FOR_FORM(isa_together, fm, positions + at, sapq_lesser(IN_FLIGHT, count - at), ranks + at);
}

/* A walk that reads the symbols [first, end) of the text, from the last. */
typedef struct reading {
    walk_t walk;
    uint64_t first, end;
} reading_t;

/* The stretch is cut at the sampled positions, and its pieces are walked in turn. */
SAPQ_INLINE void extract_together(const sapq_fm_t *fm, sapq_form_t form, uint64_t position, uint64_t end,
                                  uint64_t *words) {
    reading_t readings[IN_FLIGHT];
    for (uint64_t next = position, open = 0; next < end || open > 0;) {
        for (; next < end && open < IN_FLIGHT; open++) {
            const uint64_t piece_end = sapq_lesser(end, (next / fm->rate + 1) * fm->rate);
            readings[open] = (reading_t){begin_isa(fm, piece_end), next, piece_end};
            readings[open].walk.steps -= piece_end - next;
            prefetch_place(fm, form, 0, readings[open].walk.at);
            next = piece_end;
        }
        for (reading_t *reading = readings; reading < readings + open;) {
            walk_t *walk = &reading->walk;
            walk_on(fm, form, walk);
            prefetch_place(fm, form, walk->node, walk->at);
            const uint64_t reached = reading->first - walk->steps;
            if (walk->node == 0 && reached < reading->end)
                sapq_bits_put(words, (reached - position) * fm->bits, fm->bits, walk->symbol);
            if (walk->steps == 0) {
                *reading = readings[--open];
            } else {
                reading++;
            }
        }
    }
}

/* No suffix follows the text's last symbol, so no step passes it. */
static sapq_status_t fm_extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    const sapq_fm_t *fm = self;
    if (position + length == fm->length) sapq_bits_put(words, --length * fm->bits, fm->bits, fm->last_symbol);
    FOR_FORM(extract_together, fm, position, position + length, words);
    return SAPQ_OK;
}

/* A backward search. Between symbols it is at the root, and [begin, end) are the rows that begin with the
 * pattern from symbol `left` on; if there is none, both are its rank. */
typedef struct search {
    const uint64_t *words;
    uint64_t left, begin, end;
    uint64_t path; /* the digits of the symbol in hand that remain */
    uint32_t node;
    bool corrects_begin, corrects_end;
} search_t;

SAPQ_INLINE uint32_t take_symbol(const sapq_fm_t *fm, search_t *search) {
    return (uint32_t)(sapq_bits_window(search->words, --search->left * fm->bits) >> (64 - fm->bits));
}

SAPQ_INLINE search_t begin_search(const sapq_fm_t *fm, const sapq_string_t *pattern) {
    search_t search = {.words = pattern->words, .left = pattern->length, .end = fm->length};
    if (pattern->length == 0) return search;
    const uint32_t symbol = take_symbol(fm, &search);
    search.begin = fm->starts[symbol];
    search.end = fm->starts[symbol + 1];
    return search;
}

/* Once one row or none is left, the end follows from the begin, which halves the work on a long pattern. */
SAPQ_INLINE void search_in(const sapq_fm_t *fm, search_t *search, uint32_t node, const sapq_digits_t *digits,
                           sapq_form_t form) {
    const uint32_t digit = search->path & 3;
    const uint64_t rows = search->end - search->begin;
    const sapq_place_t place = sapq_place(digits, form, search->begin);
    search->begin = step_down(fm, node, place, digit);
    search->end = rows <= 1 ? search->begin + (rows & (sapq_digit(place) == digit))
                            : step_down(fm, node, sapq_place(digits, form, search->end), digit);
    search->path >>= 2;
    search->node = fm->nodes[node].child[digit];
    if (search->node < SAPQ_FM_LEAF) return;
    search->begin += search->corrects_begin;
    search->end += search->corrects_end;
    search->node = 0;
}

SAPQ_INLINE void search_on(const sapq_fm_t *fm, sapq_form_t form, search_t *search) {
    if (search->node != 0) {
        search_in(fm, search, search->node, &fm->branches, SAPQ_QUADS);
        return;
    }
    const uint32_t symbol = take_symbol(fm, search);
    search->path = fm->paths[symbol];
    search->corrects_begin = primary_correction(fm, symbol, search->begin);
    search->corrects_end = primary_correction(fm, symbol, search->end);
    search_in(fm, search, 0, &fm->root, form);
}

typedef enum goal { RANK_ALONE, BOTH_ENDS, MATCHES_ALONE } goal_t;

SAPQ_INLINE bool is_open(const search_t *search, goal_t goal) {
    return search->node != 0 || (search->left != 0 && (goal != MATCHES_ALONE || search->begin < search->end));
}

SAPQ_INLINE search_t search_whole(const sapq_fm_t *fm, sapq_form_t form, const sapq_string_t *pattern,
                                  goal_t goal) {
    search_t search = begin_search(fm, pattern);
    while (is_open(&search, goal)) {
        if (goal == RANK_ALONE) search.end = search.begin;
        search_on(fm, form, &search);
    }
    return search;
}

static uint64_t rank_of(const sapq_fm_t *fm, const sapq_string_t *pattern) {
    return pattern ? FOR_FORM(search_whole, fm, pattern, RANK_ALONE).begin : fm->length;
}

static search_t matches_of(const sapq_fm_t *fm, const sapq_string_t *pattern) {
    return FOR_FORM(search_whole, fm, pattern, MATCHES_ALONE);
}

static sapq_status_t fm_rank(const void *self, const sapq_string_t *pattern, uint64_t *rank) {
    *rank = rank_of(self, pattern);
    return SAPQ_OK;
}

static sapq_status_t fm_interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                                 uint64_t *end) {
    const sapq_fm_t *fm = self;
    const search_t search = FOR_FORM(search_whole, fm, pattern, BOTH_ENDS);
    *begin = search.begin;
    *end = search.end;
    return SAPQ_OK;
}

/* Each search that ends hands its slot to the next pattern. They end seldom, so the branch predicts well. */
SAPQ_INLINE void search_together(const sapq_fm_t *shared, sapq_form_t form, const sapq_string_t *patterns,
                                 uint64_t count, goal_t goal, uint64_t *begins, uint64_t *ends) {
    const sapq_fm_t copy = *shared, *fm = &copy; /* which no store below can be taken to change */
    search_t searches[SEARCHES_IN_FLIGHT];
    uint64_t owners[SEARCHES_IN_FLIGHT], open = 0;
    for (uint64_t next = 0; next < count || open > 0;) {
        for (; next < count && open < SEARCHES_IN_FLIGHT; next++, open++) {
            searches[open] = begin_search(fm, &patterns[next]);
            owners[open] = next;
        }
        for (search_t *search = searches; search < searches + open;) {
            if (is_open(search, goal)) {
                search_on(fm, form, search);
                prefetch_place(fm, form, search->node, search->begin);
                if (search->end - search->begin > 1) prefetch_place(fm, form, search->node, search->end);
                search++;
                continue;
            }
            uint64_t *owner = &owners[search - searches];
            begins[*owner] = search->begin;
            ends[*owner] = search->end;
            *search = searches[--open];
            *owner = owners[open];
        }
    }
}

static sapq_status_t fm_interval_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                       uint64_t *begins, uint64_t *ends) {
    const sapq_fm_t *fm = self;
    FOR_FORM(search_together, fm, patterns, count, BOTH_ENDS, begins, ends);
    return SAPQ_OK;
}

static sapq_status_t fm_count(const void *self, const sapq_string_t *pattern, uint64_t *count) {
    const search_t search = matches_of(self, pattern);
    *count = search.end - search.begin;
    return SAPQ_OK;
}

static sapq_status_t fm_locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit,
                               void *user) {
    const search_t search = matches_of(self, pattern);
    return sapq_visit_ranks(fm_sa, fm_sa_batch, self, search.begin, search.end, visit, user);
}

static void matches_together(const sapq_fm_t *fm, const sapq_string_t *patterns, uint64_t count,
                             uint64_t *begins, uint64_t *ends) {
    FOR_FORM(search_together, fm, patterns, count, MATCHES_ALONE, begins, ends);
}

static sapq_status_t fm_count_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                    uint64_t *counts) {
    uint64_t begins[SAPQ_MOST_BATCHED] = {0};
    matches_together(self, patterns, count, begins, counts);
    for (uint64_t at = 0; at < count; at++)
        counts[at] -= begins[at];
    return SAPQ_OK;
}

static sapq_status_t fm_locate_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                     sapq_visit_hit_t visit, void *user) {
    uint64_t begins[SAPQ_MOST_BATCHED] = {0}, ends[SAPQ_MOST_BATCHED] = {0};
    matches_together(self, patterns, count, begins, ends);
    sapq_visit_intervals(fm_sa, fm_sa_batch, self, begins, ends, count, visit, user);
    return SAPQ_OK;
}

/* The two ends of a range, searched side by side so that their misses overlap. */
static void find_range(const sapq_fm_t *fm, const sapq_string_t *low, const sapq_string_t *high,
                       uint64_t ranks[2]) {
    uint64_t unused[2];
    if (high) {
        fm_interval_batch(fm, (const sapq_string_t[]){*low, *high}, 2, ranks, unused);
    } else {
        ranks[0] = rank_of(fm, low);
        ranks[1] = fm->length;
    }
}

static sapq_status_t fm_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               sapq_visit_t visit, void *user) {
    uint64_t ranks[2];
    find_range(self, low, high, ranks);
    return sapq_visit_ranks(fm_sa, fm_sa_batch, self, ranks[0], ranks[1], visit, user);
}

static sapq_status_t fm_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                              bool *empty) {
    uint64_t ranks[2];
    find_range(self, low, high, ranks);
    *empty = ranks[0] == ranks[1];
    return SAPQ_OK;
}

static sapq_status_t fm_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                            uint64_t *position) {
    const sapq_fm_t *fm = self;
    uint64_t ranks[2];
    find_range(fm, low, high, ranks);
    *position = ranks[0] < ranks[1] ? fm_sa(fm, sapq_rmq_find(&fm->minima, ranks[0], ranks[1])) : SAPQ_NONE;
    return SAPQ_OK;
}

const sapq_class_t sapq_fm_class = {
    .name = "fm",
    .summary = "a tuned FM-index, one cache line a step on DNA, sampling every `sample`-th position",
    .keys = (const char *const[]){"sample", "sorter", NULL},
    .text = &(const sapq_text_ops_t){.build = sapq_fm_build,
                                     .sa = fm_sa,
                                     .isa = fm_isa,
                                     .rank = fm_rank,
                                     .interval = fm_interval,
                                     .report = fm_report,
                                     .empty = fm_empty,
                                     .min = fm_min,
                                     .sa_batch = fm_sa_batch,
                                     .isa_batch = fm_isa_batch,
                                     .count = fm_count,
                                     .locate = fm_locate,
                                     .interval_batch = fm_interval_batch,
                                     .extract = fm_extract,
                                     .count_batch = fm_count_batch,
                                     .locate_batch = fm_locate_batch},
    .flags = SAPQ_UNPACKS_INPUT,
    .store = sapq_fm_store,
};
