/* The handle around a built structure, shared by the build and the two query front ends. */
#ifndef SAPQ_API_STRUCTURE_H
#define SAPQ_API_STRUCTURE_H

#include "api/plan.h"
#include "base/task.h"

#define SAPQ_RANGE_QUERIES (SAPQ_SET(SAPQ_REPORT) | SAPQ_SET(SAPQ_EMPTY) | SAPQ_SET(SAPQ_MIN))
#define SAPQ_PATTERN_QUERIES                                                                     \
    (SAPQ_SET(SAPQ_RANK) | SAPQ_SET(SAPQ_INTERVAL) | SAPQ_RANGE_QUERIES | SAPQ_SET(SAPQ_COUNT) | \
     SAPQ_SET(SAPQ_LOCATE))

/* The bytes of a saved file: a copy, or a mapping. */
typedef struct sapq_held_file {
    void *bytes;
    uint64_t length;
    sapq_account_t *account; /* of a copy; NULL for a mapping */
} sapq_held_file_t;

void sapq_release_file(sapq_held_file_t *file);

struct sapq_structure {
    const sapq_class_t *type;
    void *self;
    uint32_t queries;             /* that were asked for */
    uint32_t direct;              /* that the class was built for */
    uint32_t admitted;            /* `queries`, and those that come free with them */
    uint64_t shortest_pattern;    /* of count and locate */
    sapq_text_ops_t ops;          /* a copy of the class's, which spares each query a load */
    sapq_prefix_ops_t prefix_ops; /* likewise */
    void (*tap)(void *user, const sapq_call_t *call);
    void *tap_user;
    sapq_text_t text;       /* without its words; with its symbols if a query reads or writes them */
    sapq_strings_t strings; /* without its words and values */
    sapq_structure_t *inner;
    sapq_account_t *account;
    uint64_t input_bits;
    bool built;
    bool is_loaded;
    sapq_records_t records; /* in the file */
    sapq_held_file_t file;  /* of the outermost structure, if sapq_load made it */
    uint32_t tally_count;
    struct {
        const char *name;
        sapq_tally_t *tally;
    } tallies[SAPQ_MAX_OPERATIONS];
    char spec[SAPQ_FULL_SPEC_BYTES];
};

/* Makes a handle of the plan's outer class, with an account within `outer`, which may be NULL. *out is set as
 * soon as it exists, so that its owner can free it after a failure. */
sapq_status_t sapq_structure_create(const sapq_plan_t *plan, uint32_t queries, sapq_account_t *outer,
                                    sapq_structure_t **out);

sapq_status_t sapq_structure_add_tally(sapq_structure_t *structure, const char *name, sapq_tally_t *tally,
                                       sapq_error_t *error);

/* Fails unless `text` is well formed and within the limits. The message says that `taker` got it. */
sapq_status_t sapq_check_text(const sapq_text_t *text, const char *taker, sapq_error_t *error);

/* As sapq_build_inner_prefix_structure, but the inner build may shorten the strings. Their words are a block,
 * which the caller frees afterwards. */
sapq_status_t sapq_hand_over_strings(sapq_build_t *build, sapq_strings_t *strings, sapq_structure_t **out);

/* Builds an index that extracts from a copy of the text, and has nothing else to do for that. `build_rest` is
 * called for the other queries, if there are any, and may make the copy itself. */
sapq_status_t sapq_build_beside_text(sapq_build_t *build, const sapq_text_t *text, sapq_text_t *copy,
                                     sapq_status_t (*build_rest)(sapq_build_t *build, const sapq_text_t *text,
                                                                 void *self),
                                     void *self);

/* The task that `build` is. */
sapq_task_t *sapq_task_of(sapq_build_t *build);

/* The checks that open every query. `pointers_set` is whether its other pointers are all non-null. */
static inline sapq_status_t sapq_admit(const sapq_structure_t *structure, sapq_query_t query,
                                       bool pointers_set) {
    if (!structure || !pointers_set) return SAPQ_ERR_ARGUMENT;
    return structure->admitted & SAPQ_SET(query) ? SAPQ_OK : SAPQ_ERR_UNSUPPORTED;
}

static inline bool sapq_pattern_is_set(const sapq_pattern_t *pattern) {
    return pattern && (pattern->string.words || pattern->form == SAPQ_PATTERN_ABOVE_ALL);
}

/* Whether count and locate refuse it. */
static inline bool sapq_is_too_short(const sapq_structure_t *index, const sapq_pattern_t *pattern) {
    return pattern->form == SAPQ_PATTERN_EXACT && pattern->string.length < index->shortest_pattern;
}

/* NULL stands for a pattern above every suffix. */
static inline const sapq_string_t *sapq_pattern_string(const sapq_pattern_t *pattern) {
    return pattern->form == SAPQ_PATTERN_ABOVE_ALL ? NULL : &pattern->string;
}

/* A macro, so that a query with no tap does not pay for filling in the call. */
#define SAPQ_TAP(structure, ...)                                                                    \
    do {                                                                                            \
        if ((structure)->tap) (structure)->tap((structure)->tap_user, &(sapq_call_t){__VA_ARGS__}); \
    } while (0)

#endif
