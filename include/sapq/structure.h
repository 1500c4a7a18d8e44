/* Building a structure of either kind, and what it tells of its own cost. */
#ifndef SAPQ_STRUCTURE_H
#define SAPQ_STRUCTURE_H

#include <sapq/registry.h>
#include <sapq/text.h>

typedef struct sapq_structure sapq_structure_t;

/* Receives one item of a report. Returns false to stop the report, which then returns SAPQ_STOPPED. */
typedef bool (*sapq_visit_t)(void *user, uint64_t position);

/* How often something was done. A name that begins with "by " is that of a method, and counts its uses. */
typedef struct sapq_operation {
    const char *name;
    uint64_t count;
} sapq_operation_t;

#define SAPQ_MAX_OPERATIONS 16

typedef struct sapq_operations {
    uint32_t kinds;
    sapq_operation_t kind[SAPQ_MAX_OPERATIONS];
} sapq_operations_t;

/* A stretch of a build. Phases follow one another without gap or overlap, and a name may recur. */
typedef struct sapq_phase {
    const char *structure; /* the class at work */
    const char *name;
    uint32_t depth;               /* 0 in the outermost structure, 1 in its inner one, and so on */
    uint64_t peak_bytes;          /* the most that the whole build held in this phase, the input apart */
    sapq_operations_t operations; /* those that the structure counted, and the "heap bytes" that were cleared
                                     or copied for it */
} sapq_phase_t;

typedef struct sapq_options {
    const sapq_registry_t *registry;
    /* If not NULL, called as each phase ends, which lets the caller time it. `phase` lives for the call. */
    void (*phase_ended)(void *user, const sapq_phase_t *phase);
    void *user;
} sapq_options_t;

/* Builds the text index `spec` for the non-empty set `queries`, storing only what those need. `options` may
 * be NULL. The index keeps no pointer into `text`. The caller frees *out with sapq_structure_free.
 * On failure *out is NULL and nothing is left allocated. */
SAPQ_API sapq_status_t sapq_build_text_index(const char *spec, const sapq_text_t *text, uint32_t queries,
                                             const sapq_options_t *options, sapq_structure_t **out,
                                             sapq_error_t *error);

/* As sapq_build_text_index, for a prefix structure. */
SAPQ_API sapq_status_t sapq_build_prefix_structure(const char *spec, const sapq_strings_t *strings,
                                                   uint32_t queries, const sapq_options_t *options,
                                                   sapq_structure_t **out, sapq_error_t *error);

/* Frees an outermost structure and all within it. Accepts NULL. */
SAPQ_API void sapq_structure_free(sapq_structure_t *structure);

/* Returns the spec with every default filled in, borrowed from `structure`. */
SAPQ_API const char *sapq_structure_spec(const sapq_structure_t *structure);

/* Returns the set of queries that `structure` was built for. */
SAPQ_API uint32_t sapq_structure_queries(const sapq_structure_t *structure);

/* Returns the fewest symbols of a pattern that `index` counts and locates, 0 for most. A shorter one fails
 * with SAPQ_ERR_UNSUPPORTED, and so does a batch that holds it, unless it has a symbol that the text lacks.
 */
SAPQ_API uint64_t sapq_shortest_pattern(const sapq_structure_t *index);

/* Returns the black box inside a reduction, borrowed from `structure`, or NULL. */
SAPQ_API sapq_structure_t *sapq_structure_inner(const sapq_structure_t *structure);

/* Returns the bits a symbol of the input. */
SAPQ_API uint32_t sapq_structure_symbol_bits(const sapq_structure_t *structure);

/* Returns N, the bits in the packed input, with the values of `min` at the width of the largest. */
SAPQ_API uint64_t sapq_structure_input_bits(const sapq_structure_t *structure);

/* Returns P_s in bits: the peak of the build, with its input and its output. */
SAPQ_API uint64_t sapq_structure_peak_bits(const sapq_structure_t *structure);

/* Returns the same without what the inner structure allocated: a reduction's own high-water mark. */
SAPQ_API uint64_t sapq_structure_own_peak_bits(const sapq_structure_t *structure);

/* Returns the shape of the input of a text index, without words; all zero for a prefix structure. The symbols
 * are borrowed from `structure`, and are NULL if it was built for no query but sa and isa. */
SAPQ_API sapq_text_t sapq_structure_text(const sapq_structure_t *structure);

/* Returns the shape of the input of a prefix structure, without words and values; all zero for a text index.
 */
SAPQ_API sapq_strings_t sapq_structure_strings(const sapq_structure_t *structure);

/* O(N^power (log N)^logs (log log N)^log_logs). All zero is a constant. */
typedef struct sapq_term {
    double power, logs, log_logs;
} sapq_term_t;

/* What a query's time may grow with beside N: the words of its patterns, and the items that it reports. */
enum { SAPQ_ADDS_PATTERN = 1, SAPQ_ADDS_OUTPUT = 2 };

/* What a theorem lets a reduction add to its inner structure, in words of log N bits and operations on them.
 */
typedef struct sapq_bounds {
    uint32_t queries; /* the set that it is about */
    uint32_t adds;
    const char *source; /* where it is stated */
    sapq_term_t space, build_time, build_space, query_time;
    sapq_term_t inner_calls; /* for one query */
} sapq_bounds_t;

/* Returns the bounds that the structure's class declares for `query`, borrowed from the class, or NULL. */
SAPQ_API const sapq_bounds_t *sapq_structure_bounds(const sapq_structure_t *structure, sapq_query_t query);

/* The size tree. Each node is an account that memory is allocated against, so the sizes are exact. */
typedef struct sapq_account sapq_account_t;

typedef struct sapq_size {
    const char *name;
    uint64_t bits;                  /* held now, children included */
    const sapq_account_t *children; /* the first, or NULL */
    const sapq_account_t *next;     /* the next sibling, or NULL */
} sapq_size_t;

/* Returns the root of the size tree, borrowed from `structure`. Its bits are S. */
SAPQ_API const sapq_account_t *sapq_structure_account(const sapq_structure_t *structure);

/* Returns one node of a size tree. Its pointers are borrowed from the structure. */
SAPQ_API sapq_size_t sapq_account_size(const sapq_account_t *account);

/* A string in the codes of a text, packed like it. The bits past its end may hold anything. */
typedef struct sapq_string {
    const uint64_t *words; /* SAPQ_WORDS(length * bits) readable words */
    uint64_t length;
} sapq_string_t;

/* As sapq_text_unpack, for a string of `bits` bits a symbol. */
SAPQ_API void sapq_string_unpack(const sapq_string_t *string, uint32_t bits, const uint8_t *letters,
                                 uint8_t *bytes);

/* The string X of a prefix query: a number of length * bits bits, its first symbol highest. */
typedef struct sapq_word {
    uint64_t code;
    uint32_t length;
} sapq_word_t;

/* The arguments of one query as they reach a structure. Those that the query lacks are zero. */
typedef struct sapq_call {
    sapq_query_t query;
    uint64_t first, second; /* its numbers, in order */
    sapq_word_t word;
    const sapq_string_t *low, *high; /* its strings, in order */
} sapq_call_t;

/* Has `tap` called before each query that reaches `structure`, until it is set to NULL. `call` lives for
 * the call. A tap on an inner structure records what a reduction asks of it. Not to be set during a query. */
SAPQ_API void sapq_structure_tap(sapq_structure_t *structure,
                                 void (*tap)(void *user, const sapq_call_t *call), void *user);

/* Names the kinds of step that the queries of `structure` count, those of an inner structure apart, and sets
 * each to 0. Its queries then add to `steps`, until this is called with NULL. Meanwhile only one thread may
 * query it. */
SAPQ_API void sapq_structure_count_steps(sapq_structure_t *structure, sapq_operations_t *steps);

#endif
