/* report, empty and min. A range is a part of one key's block, then whole blocks, then a part of another,
 * with a few edge suffixes among them. */
#include "reductions/text_to_prefix/index.h"

/* The suffixes of one key from `low` up to `high`. NULL leaves that end of the block uncut. */
typedef struct part {
    uint64_t row;
    const sapq_string_t *low, *high;
} part_t;

typedef struct range {
    part_t parts[2];
    uint32_t part_count;
    uint64_t first_whole, end_whole; /* rows */
    uint64_t first_edge, end_edge;
} range_t;

/* A part as a range of anchors that match `context`, or of ranks in the block of `periodic`. */
typedef struct bounds {
    const sapq_periodic_key_t *periodic;
    sapq_word_t context;
    uint64_t begin, end;
} bounds_t;

static range_t split_range(const sapq_sampled_t *index, const sapq_string_t *low, const sapq_string_t *high) {
    range_t range = {.first_edge = sapq_edge_below(&index->edge, &index->text, low),
                     .end_edge = sapq_edge_below(&index->edge, &index->text, high)};
    const bool cuts_low = sapq_find_key(index, low, &range.first_whole),
               cuts_high = sapq_find_key(index, high, &range.end_whole);
    if (cuts_low && cuts_high && range.first_whole == range.end_whole) {
        range.parts[range.part_count++] = (part_t){range.first_whole, low, high};
        return range;
    }
    if (cuts_low) range.parts[range.part_count++] = (part_t){range.first_whole++, low, NULL};
    if (cuts_high) range.parts[range.part_count++] = (part_t){range.end_whole, NULL, high};
    return range;
}

static bounds_t bounds_of(const sapq_sampled_t *index, part_t part) {
    bounds_t bounds = {0};
    if (sapq_row_context(&index->directory, part.row, &bounds.context)) {
        bounds.begin = part.low ? sapq_anchors_before(index, part.low, bounds.context.length)
                                : sapq_cell(&index->directory, part.row, SAPQ_COLUMN_LOW);
        bounds.end = part.high ? sapq_anchors_before(index, part.high, bounds.context.length)
                               : sapq_cell(&index->directory, part.row, SAPQ_COLUMN_HIGH);
    } else {
        bounds.periodic = sapq_periodic_key(&index->runs, part.row);
        bounds.begin = part.low ? sapq_runs_rank(&index->runs, bounds.periodic, &index->text, part.low) : 0;
        bounds.end = part.high ? sapq_runs_rank(&index->runs, bounds.periodic, &index->text, part.high)
                               : sapq_block_size(bounds.periodic);
    }
    return bounds;
}

/* Turns the anchors that a prefix structure reports into positions. */
typedef struct relay {
    const sapq_sampled_t *index;
    uint32_t offset;
    sapq_visit_t visit;
    void *user;
} relay_t;

static bool relay_anchor(void *user, uint64_t anchor) {
    const relay_t *relay = user;
    return relay->visit(relay->user, sapq_position_before(relay->index, anchor, relay->offset));
}

static sapq_status_t report_part(const sapq_sampled_t *index, part_t part, sapq_visit_t visit, void *user) {
    const bounds_t bounds = bounds_of(index, part);
    if (bounds.periodic)
        return sapq_runs_report(&index->runs, bounds.periodic, bounds.begin, bounds.end, visit, user);
    relay_t relay = {index, bounds.context.length, visit, user};
    return sapq_prefix_report(index->prefix, bounds.context, bounds.begin, bounds.end, relay_anchor, &relay);
}

/* Every key in the directory occurs, so each whole block pays for its own query. */
sapq_status_t sapq_sampled_report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                  sapq_visit_t visit, void *user) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    for (uint64_t at = range.first_edge; at < range.end_edge; at++) {
        if (!visit(user, index->edge.suffixes[at].value)) return SAPQ_STOPPED;
    }
    for (uint32_t at = 0; at < range.part_count; at++)
        SAPQ_TRY(report_part(index, range.parts[at], visit, user));
    for (uint64_t row = range.first_whole; row < range.end_whole; row++)
        SAPQ_TRY(report_part(index, (part_t){row, NULL, NULL}, visit, user));
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                                 bool *empty) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    *empty = range.first_edge == range.end_edge && range.first_whole == range.end_whole;
    for (uint32_t at = 0; *empty && at < range.part_count; at++) {
        const bounds_t bounds = bounds_of(index, range.parts[at]);
        *empty = bounds.begin == bounds.end;
        if (!bounds.periodic)
            SAPQ_TRY(sapq_prefix_empty(index->prefix, bounds.context, bounds.begin, bounds.end, empty));
    }
    return SAPQ_OK;
}

static sapq_status_t min_of_part(const sapq_sampled_t *index, part_t part, uint64_t *position) {
    const bounds_t bounds = bounds_of(index, part);
    if (bounds.periodic) {
        *position = sapq_runs_min(&index->runs, bounds.periodic, bounds.begin, bounds.end);
        return SAPQ_OK;
    }
    SAPQ_TRY(sapq_prefix_min(index->prefix, bounds.context, bounds.begin, bounds.end, position));
    *position = sapq_position_before(index, *position, bounds.context.length);
    return SAPQ_OK;
}

sapq_status_t sapq_sampled_min(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                               uint64_t *position) {
    const sapq_sampled_t *index = self;
    const range_t range = split_range(index, low, high);
    uint64_t least = SAPQ_NONE;
    for (uint64_t at = range.first_edge; at < range.end_edge; at++)
        least = sapq_lesser(least, index->edge.suffixes[at].value);
    if (range.first_whole < range.end_whole) {
        least = sapq_lesser(
            least,
            sapq_int(index->firsts, sapq_rmq_find(&index->first_minima, range.first_whole, range.end_whole)));
    }
    for (uint32_t at = 0; at < range.part_count; at++) {
        if (least != SAPQ_NONE && least < sapq_int(index->firsts, range.parts[at].row)) continue;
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
    for (uint64_t row = 0; row < index->directory.count; row++) {
        uint64_t first = 0;
        SAPQ_TRY(min_of_part(index, (part_t){row, NULL, NULL}, &first));
        sapq_int_put(index->firsts, row, sapq_lesser(first, index->text.length));
        SAPQ_TRY(sapq_rmq_add(&builder, first));
    }
    return sapq_rmq_finish(&builder);
}
