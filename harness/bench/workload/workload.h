/* Queries made beforehand from a seed, with their answers. */
#ifndef HARNESS_BENCH_WORKLOAD_WORKLOAD_H
#define HARNESS_BENCH_WORKLOAD_WORKLOAD_H

#include "bench/workload/reference.h"
#include "input/data.h"
#include "input/pattern_file.h"

typedef enum pattern_kind {
    PATTERNS_LONG,
    PATTERNS_SHORT,
    PATTERNS_ABSENT,
    PATTERNS_PERIODIC
} pattern_kind_t;

extern const char *const pattern_kind_names[];

#define MAX_PATTERN_LENGTH (UINT64_C(1) << 24)

typedef struct workload_request {
    sapq_query_t query;
    pattern_kind_t patterns;    /* for the queries that take a pattern, as are the next two */
    uint64_t pattern_length;    /* also that of the stretches of extract */
    const pattern_file_t *file; /* if not NULL, its patterns stand in for those */
    uint64_t range;             /* the items in each range; SAPQ_NONE for a mix from 0 to 16 */
    uint64_t seed;
} workload_request_t;

/* The numbers of a query in order, or the indexes of its patterns. */
typedef struct request {
    uint64_t first, second;
    sapq_word_t word;
} request_t;

/* An answer in two words. That of a report is the sum of its items' hashes, and their number. */
typedef struct digest {
    uint64_t first, second;
} digest_t;

/* Stands for an answer that has not been given. */
#define NO_ANSWER ((digest_t){SAPQ_NONE, SAPQ_NONE})

static inline void add_item(digest_t *report, uint64_t item) {
    report->first += (item + 1) * (item ^ UINT64_C(0x9e3779b97f4a7c15));
    report->second++;
}

/* The answer of extract, for a stretch of `bits` bits with zeros after it. */
static inline uint64_t sum_of_stretch(const uint64_t *words, uint64_t bits) {
    uint64_t sum = 0;
    for (uint64_t at = 0; at < SAPQ_WORDS(bits); at++)
        sum += (words[at] ^ words[at] >> 32) * (2 * at + UINT64_C(0x9e3779b97f4a7c15));
    return sum;
}

typedef struct workload {
    sapq_query_t query;
    uint64_t count;
    request_t *requests;
    digest_t *expected; /* NO_ANSWER where there is no reference: the first answer given is then kept */
    bool has_reference;
    bytes_t patterns; /* of sapq_pattern_t */
    bytes_t words;    /* that those point into */
    uint32_t bits;    /* of their symbols */
    uint64_t items;   /* in all the ranges, or occurrences of all the patterns */
    /* A wide workload touches most of the structure, or more than the caches hold, so it may come round. Of
     * any other no query is asked twice in a repetition: each stage gets a share. */
    bool wide;
    /* The user's patterns are all asked in every stage. Unless they are wide, `flusher` is read before each
     * pass. */
    bool whole;
    bytes_t flusher;
    const char *warning; /* NULL, or how it falls short of the request */
} workload_t;

/* Recording the inner calls, the warm-up, and three timings. */
enum { WORKLOAD_SHARES = 5 };

static inline const sapq_pattern_t *pattern_at(const workload_t *workload, uint64_t index) {
    return (const sapq_pattern_t *)workload->patterns.data + index;
}

/* Makes room for `count` queries, with no answers. */
void workload_init(workload_t *workload, sapq_query_t query, uint64_t count);
void workload_free(workload_t *workload);

/* Adds a copy of `length` symbols from symbol `first` of a stream, and returns its index. NULL adds a pattern
 * above all. */
uint64_t add_pattern(workload_t *workload, const uint64_t *words, uint64_t first, uint64_t length,
                     uint32_t bits);

/* Points the patterns at their words, once all are added. */
void settle_patterns(workload_t *workload, uint32_t bits);

/* The size of the next range. */
uint64_t draw_range(const workload_request_t *request, uint64_t *random);

/* How many queries to make over `size` items, if checking one reads `cost` words. */
uint64_t workload_size(uint64_t size, uint64_t most, uint64_t cost);

/* Once the queries are made over `size` items: settles whether they are wide, and warns of ranges that
 * missed. */
void judge_workload(workload_t *workload, const workload_request_t *request, uint64_t size);

/* Adds the file's patterns, in the codes of the text, as the workload's requests. */
sapq_status_t add_file_patterns(workload_t *workload, const data_t *data, const pattern_file_t *file,
                                sapq_error_t *error);
void prepare_flushing(workload_t *workload, const pattern_file_t *file);

/* Fails with SAPQ_ERR_UNSUPPORTED if the data admits no such queries. `reference` is NULL for a text that is
 * too large for one. Free the workload also after a failure. */
sapq_status_t make_text_workload(const data_t *data, const reference_t *reference,
                                 const workload_request_t *request, workload_t *workload,
                                 sapq_error_t *error);
sapq_status_t make_prefix_workload(const sapq_strings_t *strings, const workload_request_t *request,
                                   workload_t *workload, sapq_error_t *error);

#endif
