/* Running this program under callgrind, and reading what that dumps. */
#ifndef HARNESS_MEASURE_CALLGRIND_H
#define HARNESS_MEASURE_CALLGRIND_H

#include "input/data.h"
#include "record/record.h"

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#define HAS_CALLGRIND true
#else
#define HAS_CALLGRIND false
#define CALLGRIND_START_INSTRUMENTATION (void)0
#define CALLGRIND_TOGGLE_COLLECT (void)0
#define CALLGRIND_ZERO_STATS (void)0
#define CALLGRIND_DUMP_STATS_AT(name) (void)(name)
#endif

/* Fails if callgrind could not even start. */
sapq_status_t check_callgrind(sapq_error_t *error);

/* The NULL-terminated command that runs this program with `arguments`, with caches of 32 KiB and `last_level`
 * bytes. Both lists are NULL-terminated. */
const char *const *callgrind_command(uint64_t last_level, const char *const *options,
                                     const char *const *arguments);

/* Such as "--log-file=PATH", where valgrind would expand a % in the path. */
const char *file_option(const char *option, const char *path);

/* Why valgrind gave up, by its log at `path`, and what to do about it, after a full stop; else "". */
const char *callgrind_reason(const char *path);

/* Under callgrind: builds, with a dump of the counts after each phase. */
sapq_status_t build_with_dumps(const data_t *data, const char *spec, uint32_t queries,
                               sapq_structure_t **structure, sapq_error_t *error);

/* The next dump in `text` that a client asked for, from its name on; NULL if there is none. */
const char *next_dump(const char *text);

/* What follows `name` in the dump's name, or NULL if that does not begin so. */
const char *dump_named(const char *dump, const char *name);

/* The phase of `record` that the dump is of, or NULL. */
phase_t *phase_of_dump(const char *dump, const record_t *record);

/* The sum of some of its columns, given with a blank on both sides of each. */
double total_of(const char *dump, const char *columns);

/* Takes NaN as 0. */
static inline void add_to(double *total, double amount) {
    *total = fmax(*total, 0) + amount;
}

/* Under callgrind, call it first. Nothing is counted until CALLGRIND_TOGGLE_COLLECT. */
void start_instrumentation(void);

#endif
