/* Some reads that are searched together, and their lines of BED. */
#ifndef HARNESS_LOCATE_BATCH_H
#define HARNESS_LOCATE_BATCH_H

#include "input/patterns.h"
#include "locate/names.h"
#include "locate/strands.h"

/* What all batches share, and only read. */
typedef struct search {
    const sapq_structure_t *index;
    const data_t *form; /* how its text was read */
    sapq_records_t records;
    read_coder_t coder;
    uint64_t most_hits; /* of a read */
} search_t;

typedef struct read_counts {
    uint64_t reads, found, hits;
    uint64_t cut;              /* reads with more hits than were printed */
    uint64_t too_short;        /* for the index, and so not searched */
    uint64_t with_other_codes; /* than those of the bases */
    uint64_t numbered;         /* since an earlier read has their name */
} read_counts_t;

enum { BATCH_READS = 1024 };

typedef struct batch {
    uint64_t count;
    struct {
        uint64_t name, symbols; /* where they begin below; one more entry ends the last read */
        bool is_too_short, has_other_codes;
        uint64_t number; /* that follows its name if an earlier read has that too; else 0 */
    } reads[BATCH_READS + 1];
    bytes_t names, symbols; /* tokens take two bytes */
    uint64_t *words;
    uint64_t word_count;
    sapq_pattern_t patterns[STRANDS * BATCH_READS]; /* by read, and then by strand */
    bytes_t hits[STRANDS * BATCH_READS];            /* of uint64_t, likewise */
    bytes_t lines;
    read_counts_t counts;
} batch_t;

/* Frees what it holds. Start one as all zero. */
void batch_free(batch_t *batch);

/* Replaces its reads with the next. There are none at the end. After a failure it has those before that. */
sapq_status_t batch_fill(batch_t *batch, const search_t *search, pattern_reader_t *reader,
                         sapq_error_t *error);

/* Numbers the reads whose names are among `names`, and adds the others. `earlier` reads came before these. */
void batch_tell_apart(batch_t *batch, read_names_t *names, uint64_t earlier);

/* Takes the lines so far. */
typedef void (*line_writer_t)(void *user, const bytes_t *lines);

/* Searches the reads, sets `counts`, and calls `write` at least once unless it fails. A read's lines are in
 * the order of the text. */
sapq_status_t batch_search(batch_t *batch, const search_t *search, line_writer_t write, void *user);

#endif
