#include "prefix/inheritance.h"

/* Queries in flight at once: enough to hide a miss, few enough for their lines to stay in the first cache. */
enum { IN_FLIGHT = 64, CORRECTIONS = 3 };

/* A prefix as a place at its depth. */
typedef struct place {
    uint64_t prefix;
    uint32_t depth;
    uint64_t position;
} place_t;

static inline uint64_t digit_at(const sapq_inheritance_t *tree, const place_t *place) {
    return sapq_digit_of(tree, place->depth, place->prefix, place->depth);
}

static inline place_t parent_of(const sapq_inheritance_t *tree, const place_t *place, uint64_t position) {
    const uint32_t parent = tree->parent[place->depth];
    return (place_t){sapq_shift_right(place->prefix, place->depth - parent), parent, position};
}

static inline place_t place_of(const sapq_inheritance_t *tree, sapq_word_t prefix, uint64_t position) {
    return (place_t){prefix.code, prefix.length * tree->bits, position};
}

static inline uint64_t step_down(const sapq_inheritance_t *tree, uint32_t depth, uint64_t digit,
                                 uint64_t position) {
    sapq_tally_add(&tree->steps, 1);
    return tree->step[depth].ops->down(tree->step[depth].data, digit, position);
}

static inline uint64_t aim(const sapq_inheritance_t *tree, const place_t *place, bool alone) {
    const sapq_step_t *step = &tree->step[place->depth];
    return step->ops->aim(step->data, digit_at(tree, place), place->position, alone);
}

static inline place_t step_up(const sapq_inheritance_t *tree, const place_t *place, uint64_t hint) {
    const sapq_step_t *step = &tree->step[place->depth];
    sapq_tally_add(&tree->steps, 1);
    return parent_of(tree, place, step->ops->up(step->data, digit_at(tree, place), place->position, hint));
}

static uint64_t start_of(const sapq_inheritance_t *tree, place_t place) {
    if (place.depth <= tree->tabled)
        return sapq_int(tree->starts, (UINT64_C(1) << place.depth) + place.prefix);
    return step_down(tree, place.depth, digit_at(tree, &place), start_of(tree, parent_of(tree, &place, 0)));
}

/* Where the first match at or after the index `place.position` stands at the prefix's depth. */
static uint64_t descend(const sapq_inheritance_t *tree, place_t place) {
    if (place.depth == 0) return place.position;
    return step_down(tree, place.depth, digit_at(tree, &place),
                     descend(tree, parent_of(tree, &place, place.position)));
}

/* Maps a range of indexes to the matches' range at their depth. Returns whether that is not empty. */
static bool descend_range(const sapq_inheritance_t *tree, place_t place, uint64_t *begin, uint64_t *end) {
    if (place.depth == 0) return *begin < *end;
    if (!descend_range(tree, parent_of(tree, &place, 0), begin, end)) return false;
    *begin = step_down(tree, place.depth, digit_at(tree, &place), *begin);
    *end = step_down(tree, place.depth, digit_at(tree, &place), *end);
    return *begin < *end;
}

/* The index of the string at `place`, or SAPQ_NONE if it does not match. */
static uint64_t climb(const sapq_inheritance_t *tree, place_t place) {
    while (place.depth > 0 && place.position < tree->count)
        place = step_up(tree, &place, aim(tree, &place, true));
    return place.position < tree->count ? place.position : SAPQ_NONE;
}

static void correct_hints(const sapq_inheritance_t *tree, const place_t *places, const uint32_t *active,
                          uint32_t count, uint64_t *hints) {
    uint32_t unsure[IN_FLIGHT];
    for (uint32_t at = 0; at < count; at++)
        unsure[at] = at;
    for (uint32_t round = 0; round < CORRECTIONS; round++) {
        uint32_t kept = 0;
        for (uint32_t next = 0; next < count; next++) {
            const uint32_t at = unsure[kept] = unsure[next];
            const place_t *place = &places[active[at]];
            const sapq_step_t *step = &tree->step[place->depth];
            if (!step->ops->correct) continue;
            const uint64_t better =
                step->ops->correct(step->data, digit_at(tree, place), place->position, hints[at]);
            kept += better != hints[at];
            hints[at] = better;
        }
        count = kept;
    }
}

/* Climbs from up to IN_FLIGHT places in step, aiming all before moving any. */
static void climb_together(const sapq_inheritance_t *tree, place_t *places, uint32_t count,
                           uint64_t *indexes) {
    uint64_t hints[IN_FLIGHT];
    uint32_t active[IN_FLIGHT];
    for (uint32_t at = 0; at < count; at++)
        active[at] = at;
    while (count > 0) {
        uint32_t kept = 0;
        for (uint32_t at = 0; at < count; at++) {
            const place_t *place = &places[active[at]];
            const bool inside = place->position < tree->count;
            indexes[active[at]] = inside ? place->position : SAPQ_NONE;
            active[kept] = active[at];
            kept += inside & (place->depth > 0);
        }
        count = kept;
        for (uint32_t at = 0; at < count; at++)
            hints[at] = aim(tree, &places[active[at]], false);
        correct_hints(tree, places, active, count, hints);
        for (uint32_t at = 0; at < count; at++)
            places[active[at]] = step_up(tree, &places[active[at]], hints[at]);
    }
}

static inline place_t place_of_match(const sapq_inheritance_t *tree, sapq_word_t prefix, uint64_t rank) {
    return place_of(tree, prefix, start_of(tree, place_of(tree, prefix, 0)) + rank);
}

uint64_t sapq_inheritance_select(const void *self, sapq_word_t prefix, uint64_t rank) {
    return climb(self, place_of_match(self, prefix, rank));
}

void sapq_inheritance_select_batch(const void *self, const sapq_word_t *prefixes, const uint64_t *ranks,
                                   uint64_t count, uint64_t *indexes) {
    for (uint64_t done = 0; done < count; done += IN_FLIGHT) {
        const uint32_t size = (uint32_t)sapq_lesser(IN_FLIGHT, count - done);
        place_t places[IN_FLIGHT];
        for (uint32_t at = 0; at < size; at++)
            places[at] = place_of_match(self, prefixes[done + at], ranks[done + at]);
        climb_together(self, places, size, indexes + done);
    }
}

/* Follows string number `index` down to `depth`, reading its prefix on the way. */
static place_t follow(const sapq_inheritance_t *tree, uint64_t index, uint32_t depth) {
    if (depth == 0) return (place_t){0, 0, index};
    const place_t above = follow(tree, index, tree->parent[depth]);
    const uint64_t digit = tree->step[depth].ops->digit(tree->step[depth].data, above.position, index);
    return (place_t){sapq_shift_left(above.prefix, depth - above.depth) | digit, depth,
                     step_down(tree, depth, digit, above.position)};
}

uint64_t sapq_inheritance_special_rank(const void *self, uint64_t index, uint32_t length) {
    const sapq_inheritance_t *tree = self;
    const place_t place = follow(tree, index, length * tree->bits);
    return place.position - start_of(tree, place);
}

sapq_status_t sapq_inheritance_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank) {
    const place_t place = place_of(self, prefix, end);
    *rank = descend(self, place) - start_of(self, place);
    return SAPQ_OK;
}

sapq_status_t sapq_inheritance_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                      sapq_visit_t visit, void *user) {
    if (!descend_range(self, place_of(self, prefix, 0), &begin, &end)) return SAPQ_OK;
    for (; begin < end; begin += IN_FLIGHT) {
        const uint32_t size = (uint32_t)sapq_lesser(IN_FLIGHT, end - begin);
        place_t places[IN_FLIGHT];
        uint64_t indexes[IN_FLIGHT];
        for (uint32_t at = 0; at < size; at++)
            places[at] = place_of(self, prefix, begin + at);
        climb_together(self, places, size, indexes);
        for (uint32_t at = 0; at < size; at++) {
            if (!visit(user, indexes[at])) return SAPQ_STOPPED;
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_inheritance_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                     bool *empty) {
    *empty = !descend_range(self, place_of(self, prefix, 0), &begin, &end);
    return SAPQ_OK;
}

sapq_status_t sapq_inheritance_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                   uint64_t *index) {
    const sapq_inheritance_t *tree = self;
    *index = SAPQ_NONE;
    if (descend_range(tree, place_of(tree, prefix, 0), &begin, &end)) {
        *index = climb(tree, place_of(tree, prefix, sapq_rmq_find(&tree->minima[prefix.length], begin, end)));
    }
    return SAPQ_OK;
}
