/* The process under callgrind that counts instructions. It starts once, which is slow, and forks for each
 * cell. */
#ifndef HARNESS_BENCH_COUNT_SERVER_H
#define HARNESS_BENCH_COUNT_SERVER_H

#include "base/support.h"

/* The command that it is started with, followed by the number of the job's file. */
#define COUNTING_COMMAND "--serve-counts"

/* The simulated last-level cache. A query that touches more than this may have a line counted twice. */
enum { COUNTING_CACHE_BYTES = 512 << 10 };

/* The names of its dumps after those of the phases. Each is followed by the number of queries in it. An idle
 * dump is of the same calls on no structure, which leaves what the harness costs. */
#define QUERIES_DUMP "queries "
#define INNER_DUMP "inner "
#define LINES_DUMP "lines "
#define IDLE_DUMP "idle "

/* A request on its standard input, which is a socket, and the reply. */
typedef struct counting_message {
    uint64_t number;
    double seconds;
    char failure[256]; /* empty if all went well */
} counting_message_t;

/* Returns once the socket is closed. */
void serve_counts(int job_file);

#endif
