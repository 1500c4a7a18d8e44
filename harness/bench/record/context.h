/* Where and with what a result was measured. */
#ifndef HARNESS_BENCH_RECORD_CONTEXT_H
#define HARNESS_BENCH_RECORD_CONTEXT_H

#include "bench/record/json.h"

/* How this program was built. */
extern const char build_commit[], build_compiler[], build_flags[];

/* The "context" of a result file made here and now. The caller owns it. */
json_t *current_context(void);

/* Gives records the commit, compiler, flags and processor of a context, and a name for its machine. */
void add_provenance(records_t records, const json_t *context);

#endif
