/* report, locate, empty and min. A range is a part of one bucket, then whole buckets, then a part of another,
 * with a few edge suffixes among them. */
#include "api/rank_range.h"
#include "reductions/text_to_prefix/index.h"

enum { RELAYED = 128 };

/* The suffixes of one bucket from `low` up to `high`. NULL leaves that end of it uncut. */
typedef struct part {
    uint64_t entry;
    const sapq_string_t *low, *high;
} part_t;

typedef struct range {
    part_t parts[2];
    uint32_t part_count;
    sapq_entries_t whole;
    uint64_t first_edge, end_edge;
} range_t;

/* A part as a range of anchors that match `context`, or of ranks in the bucket `periodic`. */
typedef struct bounds {
    const sapq_periodic_bucket_t *periodic;
    sapq_context_t context;
    uint64_t begin, end;
} bounds_t;

static range_t split_range(const sapq_sampled_t *index, const sapq_string_t *low, const sapq_string_t *high) {
    const sapq_landing_t first = sapq_land(index, low), last = sapq_land(index, high);
    const bool cuts_low = first.kind != SAPQ_BEFORE_BUCKET, cuts_high = last.kind != SAPQ_BEFORE_BUCKET;
    range_t range = {.whole = {first.entry, last.entry},
                     .first_edge = sapq_edge_below(&index->edge, &index->text, low),
                     .end_edge = sapq_edge_below(&index->edge, &index->text, high)};
    if (cuts_low && cuts_high && first.entry == last.entry) {
        range.parts[range.part_count++] = (part_t){first.entry, low, high};
        return range;
    }
    if (cuts_low) range.parts[range.part_count++] = (part_t){range.whole.begin++, low, NULL};
    if (cuts_high) range.parts[range.part_count++] = (part_t){last.entry, NULL, high};
    return range;
}

/* A pattern may land past its bucket, where edge suffixes can match X. */
static uint64_t end_within(const sapq_sampled_t *index, uint64_t entry, uint64_t end) {
    return sapq_lesser(end, sapq_field(&index->directory, entry, SAPQ_FIELD_HIGH));
}

static bounds_t bounds_of(const sapq_sampled_t *index, part_t part) {
    bounds_t bounds = {0};
    if (sapq_entry_context(&index->directory, part.entry, &bounds.context)) {
        bounds.begin = part.low ? sapq_anchors_before(index, part.low, bounds.context.offset)
                                : sapq_field(&index->directory, part.entry, SAPQ_FIELD_LOW);
        bounds.end =
            end_within(index, part.entry,
                       part.high ? sapq_anchors_before(index, part.high, bounds.context.offset) : SAPQ_NONE);
    } else {
        bounds.periodic = sapq_periodic_bucket(&index->runs, part.entry);
        bounds.begin = part.low ? sapq_runs_rank(&index->runs, bounds.periodic, &index->text, part.low) : 0;
        bounds.end = part.high ? sapq_runs_rank(&index->runs, bounds.periodic, &index->text, part.high)
                               : sapq_bucket_size(bounds.periodic);
    }
    return bounds;
}

/* Turns the anchors that a prefix structure reports into positions, some at a time so that the misses
 * overlap. */
typedef struct relay {
    const sapq_sampled_t *index;
    sapq_visit_t visit;
    void *user;
    uint32_t offset, count;
    uint64_t anchors[RELAYED];
} relay_t;

static bool flush(relay_t *relay) {
    const uint32_t count = relay->count;
    relay->count = 0;
    for (uint32_t at = 0; at < count; at++) {
        if (!relay->visit(relay->user, sapq_position_before(relay->index, relay->anchors[at], relay->offset)))
            return false;
    }
    return true;
}

static bool relay_anchor(void *user, uint64_t anchor) {
    relay_t *relay = user;
    sapq_int_prefetch(relay->index->anchors.positions, sapq_lesser(anchor, relay->index->anchors.count));
    relay->anchors[relay->count++] = anchor;
    return relay->count < RELAYED || flush(relay);
}

static sapq_status_t report_bounds(const sapq_sampled_t *index, bounds_t bounds, sapq_visit_t visit,
                                   void *user) {
    if (bounds.periodic)
        return sapq_runs_report(&index->runs, bounds.periodic, bounds.begin, bounds.end, visit, user);
    relay_t relay;
    relay.index = index;
    relay.visit = visit;
    relay.user = user;
    relay.offset = bounds.context.offset;
    relay.count = 0;
    SAPQ_TRY(sapq_prefix_report(index->prefix, bounds.context.word, bounds.begin, bounds.end, relay_anchor,
                                &relay));
    return flush(&relay) ? SAPQ_OK : SAPQ_STOPPED;
}

static sapq_status_t report_edge(const sapq_edge_t *edge, uint64_t begin, uint64_t end, sapq_visit_t visit,
                                 void *user) {
    for (; begin < end; begin++) {
        if (!visit(user, edge->positions[begin])) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

/* Every entry has a suffix, so each whole bucket pays for its own query. */
sapq_status_t sapq_sampled_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  sapq_visit_t visit, void *user) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    SAPQ_TRY(report_edge(&index->edge, range.first_edge, range.end_edge, visit, user));
    for (uint32_t at = 0; at < range.part_count; at++)
        SAPQ_TRY(report_bounds(index, bounds_of(index, range.parts[at]), visit, user));
    for (uint64_t entry = range.whole.begin; entry < range.whole.end; entry++)
        SAPQ_TRY(report_bounds(index, bounds_of(index, (part_t){entry, NULL, NULL}), visit, user));
    return SAPQ_OK;
}

/* For a pattern that stays among anchors, once it is searched there. */
static sapq_status_t report_found(const sapq_sampled_t *index, const sapq_string_t *pattern,
                                  const sapq_landing_t *landing, const sapq_anchor_search_t *search,
                                  sapq_visit_t visit, void *user) {
    const uint64_t edges = sapq_edge_below(&index->edge, &index->text, pattern);
    SAPQ_TRY(report_bounds(
        index,
        (bounds_t){NULL, landing->context, search->below, end_within(index, landing->entry, search->past)},
        visit, user));
    return report_edge(&index->edge, edges, sapq_edge_past(&index->edge, &index->text, pattern, edges), visit,
                       user);
}

sapq_status_t sapq_sampled_locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit,
                                  void *user) {
    const sapq_sampled_t *index = self;
    const sapq_landing_t landing = sapq_land(index, pattern);
    if (sapq_stays_among_anchors(index, pattern, &landing)) {
        sapq_anchor_search_t search = sapq_search_for(index, pattern, landing.context.offset, true);
        sapq_search_anchors(&index->tree, &search, index->prefix);
        return report_found(index, pattern, &landing, &search, visit, user);
    }
    sapq_buffer_t buffer;
    sapq_string_t next;
    sapq_status_t status = sapq_buffer_advance(&buffer, &index->text, pattern, &next);
    if (status == SAPQ_OK)
        status = sapq_sampled_report(self, pattern, next.words ? &next : NULL, visit, user);
    sapq_buffer_close(&buffer);
    return status;
}

sapq_status_t sapq_sampled_locate_batch(const void *self, const sapq_string_t *patterns, uint64_t count,
                                        sapq_visit_hit_t visit, void *user) {
    const sapq_sampled_t *index = self;
    sapq_searched_t searched;
    sapq_hit_relay_t relay = {visit, user, 0};
    for (uint64_t done = 0; done < count; done += SAPQ_SEARCHES_AT_ONCE) {
        uint64_t rest = sapq_search_patterns(index, patterns + done,
                                             sapq_lesser(SAPQ_SEARCHES_AT_ONCE, count - done), &searched);
        for (uint64_t at = 0; at < searched.count; at++) {
            if (searched.searches[at].below < searched.searches[at].past)
                sapq_prefix_prefetch(index->prefix, searched.searches[at].below);
        }
        for (; rest != 0; rest &= rest - 1) {
            relay.pattern = done + sapq_lowest_bit(rest);
            SAPQ_TRY(sapq_unless_stopped(
                sapq_sampled_locate(index, &patterns[relay.pattern], sapq_relay_hit, &relay)));
        }
        for (uint64_t at = 0; at < searched.count; at++) {
            relay.pattern = done + searched.owners[at];
            SAPQ_TRY(sapq_unless_stopped(report_found(index, &patterns[relay.pattern], &searched.landings[at],
                                                      &searched.searches[at], sapq_relay_hit, &relay)));
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                 bool *empty) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    *empty = range.first_edge == range.end_edge && range.whole.begin == range.whole.end;
    for (uint32_t at = 0; *empty && at < range.part_count; at++) {
        const bounds_t bounds = bounds_of(index, range.parts[at]);
        *empty = bounds.begin == bounds.end;
        if (!bounds.periodic)
            SAPQ_TRY(sapq_prefix_empty(index->prefix, bounds.context.word, bounds.begin, bounds.end, empty));
    }
    return SAPQ_OK;
}

static sapq_status_t min_of_part(const sapq_sampled_t *index, part_t part, uint64_t *position) {
    const bounds_t bounds = bounds_of(index, part);
    if (bounds.periodic) {
        *position = sapq_runs_min(&index->runs, bounds.periodic, bounds.begin, bounds.end);
        return SAPQ_OK;
    }
    SAPQ_TRY(sapq_prefix_min(index->prefix, bounds.context.word, bounds.begin, bounds.end, position));
    *position = sapq_position_before(index, *position, bounds.context.offset);
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               uint64_t *position) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    uint64_t least = SAPQ_NONE;
    for (uint64_t at = range.first_edge; at < range.end_edge; at++)
        least = sapq_lesser(least, index->edge.positions[at]);
    if (range.whole.begin < range.whole.end)
        least = sapq_lesser(
            least,
            sapq_int(index->firsts, sapq_rmq_find(&index->first_minima, range.whole.begin, range.whole.end)));
    for (uint32_t at = 0; at < range.part_count; at++) {
        if (least != SAPQ_NONE && least < sapq_int(index->firsts, range.parts[at].entry)) continue;
        SAPQ_TRY(min_of_part(index, range.parts[at], position));
        least = sapq_lesser(least, *position);
    }
    *position = least;
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_prepare_min(sapq_sampled_t *index, sapq_build_t *build) {
    sapq_account_t *account = sapq_account_child(build->account, "directory");
    sapq_rmq_builder_t builder;
    SAPQ_TRY(sapq_ints_init(&index->firsts, account, index->directory.count, index->text.length));
    SAPQ_TRY(sapq_rmq_begin(&builder, &index->first_minima, account, build->scratch, index->directory.count));
    for (uint64_t entry = 0; entry < index->directory.count; entry++) {
        uint64_t first = 0;
        SAPQ_TRY(min_of_part(index, (part_t){entry, NULL, NULL}, &first));
        sapq_int_put(index->firsts, entry, sapq_lesser(first, index->text.length));
        SAPQ_TRY(sapq_rmq_add(&builder, first));
    }
    return sapq_rmq_finish(&builder);
}
