/* The record of a cell: what was asked for, and what was measured. One repetition gives a record too, with
 * one timing of each kind. docs/formats.md describes the members, and fields.c maps them to JSON and CSV.
 *
 * A figure that does not apply is NaN, and a text NULL. Counts are doubles as well, exact up to 2^53, since
 * nearly every use divides them. */
#ifndef HARNESS_BENCH_RECORD_RECORD_H
#define HARNESS_BENCH_RECORD_RECORD_H

#include <math.h>

#include "base/plugins.h"
#include "base/process.h"
#include "base/statistics.h"
#include "bench/record/timing.h"

typedef enum timed {
    TIMED_FLOOR,
    TIMED_BUILD,
    TIMED_QUERY,
    TIMED_THROUGHPUT,
    TIMED_BATCH,
    TIMED_KINDS
} timed_t;

typedef struct times {
    LIST(timing_t) each;       /* by repetition */
    double ns, min_ns, max_ns; /* the median, and the extremes */
    ratio_t ratio;             /* over the baseline's */
} times_t;

typedef enum measure { SPACE, BUILD_TIME, BUILD_SPACE, QUERY_TIME, MEASURES } measure_t;

/* "S", "P_t", "P_s" and "Q". */
extern const char *const measure_symbols[MEASURES];

typedef struct counter {
    const char *event, *source, *meaning;
    const char *unavailable, *remedy;
    bool unknown;        /* no machine has an event of this name */
    double build, query; /* of a cell: per symbol, and per query */
    double count;        /* of a phase */
} counter_t;

typedef LIST(counter_t) counter_list_t;

typedef enum counted_in { COUNTED_IN_BUILD, COUNTED_IN_QUERIES, COUNTED_IN_PHASE } counted_in_t;

static inline double *figure_in(counter_t *counter, counted_in_t where) {
    return where == COUNTED_IN_BUILD     ? &counter->build
           : where == COUNTED_IN_QUERIES ? &counter->query
                                         : &counter->count;
}

typedef struct component {
    const char *name;
    double bits;
    LIST(struct component) children;
} component_t;

/* A name with a number, or else with a text. */
typedef struct named {
    const char *name, *text;
    double number;
} named_t;

typedef LIST(named_t) named_list_t;

typedef struct phase {
    const char *structure, *name;
    double depth, ns, peak_bits, instructions;
    counter_list_t counters;
    named_list_t operations; /* of one build */
} phase_t;

/* Whether an operation's name is that of a method. */
static inline bool is_method(const char *name) {
    return strncmp(name, "by ", 3) == 0;
}

/* Before the name of an axis that sets a key of the data, and not of the index. */
#define DATA_AXIS "data."

/* Of a whole build, and the mean of a query. */
typedef struct instructions {
    double build, inner_build, own_build;
    double query, inner_query, own_query;
    double lines;                                     /* the distinct cache lines of a query */
    double queries, pattern_bits, items, inner_calls; /* how many were counted, and their means */
} instructions_t;

/* What a theorem bounds: the own share of each measure, and then the inner calls of a query. */
enum { INNER_CALLS = MEASURES, BOUNDED };

typedef struct theorem {
    const char *source; /* NULL if the reduction declares none */
    sapq_term_t terms[BOUNDED];
    double per_pattern_word, per_item; /* 1 if the bound on Q has that term, else 0 */
} theorem_t;

typedef struct record {
    /* What identifies the cell. */
    const char *experiment, *index, *data, *query, *kind;
    const char *keep, *format, *separator, *joined, *workload, *patterns, *build_for;
    double length, pattern_length, range;

    /* Its place in a sweep. */
    const char *title, *fingerprint;
    named_list_t axes;
    double order;
    bool theorems;

    /* The input, and the code. */
    uint64_t seed;
    double n, sigma;
    const char *text_hash, *patterns_hash; /* the second of a file of patterns */
    const char *version; /* in a report that has several texts or sets of patterns under one name */
    plugin_files_t plugins;
    const char *commit, *compiler, *flags, *cpu, *machine; /* from the context of its file */

    ending_t ending;
    const char *warnings;   /* each begins with a measure's symbol and a colon, and "; " parts them */
    bool doubted[MEASURES]; /* whether a measure has one */
    const char *check;
    double checked, repetitions, seconds;
    double preemption;    /* the worst wall time over CPU time among a repetition's timings, waits apart */
    texts_t rounds;       /* by repetition: a name that it shares with those that it is paired with */
    const char *baseline; /* the index that the ratios are against */

    const char *spec, *inner_spec;
    double tau, k;
    double space_bits, build_peak_bits, rss_peak_bits, input_bits;
    times_t times[TIMED_KINDS];
    double items, occurrence_ns;
    component_t sizes;
    LIST(phase_t) phases;
    named_list_t paths;
    named_list_t steps; /* of the mean query; "inner " stands before a name once for each level of the nest */
    counter_list_t counters;
    double counter_passes;
    instructions_t instructions;

    /* Of a reduction. */
    double inner[MEASURES], own[MEASURES];
    double inner_input_bits, growth, inner_calls;
    double inner_strings, inner_string_bits; /* where the inner structure is a prefix structure */
    const char *remark;
    theorem_t theorem;
} record_t;

typedef LIST(record_t *) records_t;

/* One in which nothing applies yet. It lasts. */
record_t *new_record(void);

double measure_of(const record_t *record, measure_t measure);

/* NULL for a measure of space. */
static inline const times_t *times_of(const record_t *record, measure_t measure) {
    return measure == BUILD_TIME   ? &record->times[TIMED_BUILD]
           : measure == QUERY_TIME ? &record->times[TIMED_QUERY]
                                   : NULL;
}

static inline bool is_ok(const record_t *record) {
    return record->ending.status == STATUS_OK;
}

/* Whether it was skipped since its dataset could not be had. Nothing else leaves a cell without an input and
 * without a fault. */
static inline bool lacks_dataset(const record_t *record) {
    return record->ending.status == STATUS_SKIPPED && !record->ending.refused && isnan(record->n);
}

static inline bool is_prefix_cell(const record_t *record) {
    return same_text(record->kind, "prefix");
}

/* Sets `remark` if the cell's reduction samples every suffix. */
void remark_on_tau(record_t *record);

/* `name`, the cell's index or spec, as a table shows it: with a mark if the cell has that remark. */
const char *marked_name(const record_t *record, const char *name);

/* The ending that suits an error. */
ending_t ending_of_error(const sapq_error_t *error);

/* The counter of `event`. The first gives NULL if there is none, and the second makes it. */
counter_t *find_counter(counter_list_t counters, const char *event);
counter_t *counter_at(counter_list_t *counters, const char *event);

/* NULL if there is none. */
named_t *find_named(named_list_t list, const char *name);

/* Adds `number` to that of `name`, which starts at 0. */
void add_to_named(named_list_t *list, const char *name, double number);

/* A short name of what a cell is, and a longer one that no other cell shares. */
const char *cell_label(const record_t *record);
const char *cell_identity(const record_t *record);

/* What the cells that are compared share: all of the identity but the index. */
const char *comparison_of(const record_t *record);

/* What tells apart the patterns of cells that are alike in all else; "" for a query that takes none. */
const char *patterns_version(const record_t *record);

/* Sets `version` wherever a name stands for several texts or sets of patterns, as after a file has changed.
 * Returns those names. */
texts_t mark_versions(records_t records);

typedef struct group {
    const char *name;
    records_t records;
} group_t;

typedef LIST(group_t) groups_t;

/* Sorts records by the name that `name_of` gives each, keeping their order. NULL leaves one out. */
groups_t grouped(records_t records, const char *(*name_of)(const record_t *record));

/* Groups as they are being filled. Start it as {0}. */
typedef struct grouping {
    names_t names;
    groups_t groups;
} grouping_t;

void add_to_group(grouping_t *grouping, const char *name, record_t *record);

#endif
