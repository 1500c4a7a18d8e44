/* Writing a structure: the two tables of functions, counted memory, and the plug-in entry point.
 * The built-in structures use this same interface. */
#ifndef SAPQ_PLUGIN_H
#define SAPQ_PLUGIN_H

#include <sapq/sapq.h>

/* Rises whenever a type in this header gains a member. A plug-in of another version must be compiled again.
 */
#define SAPQ_PLUGIN_VERSION 3

/* ---- Counted memory. A structure's blocks are freed with it, also when its build fails. ---- */

/* Returns `count` zeroed items of `size` bytes, aligned to 64 bytes and on huge pages if large. Returns NULL
 * without memory, on overflow, or if `account` is NULL. */
SAPQ_API void *sapq_alloc(sapq_account_t *account, uint64_t count, uint64_t size);

/* Returns `block` resized, perhaps moved, with any new bytes zero. On failure returns NULL and keeps it. */
SAPQ_API void *sapq_resize(void *block, uint64_t count, uint64_t size);

/* Frees a block early. Accepts NULL. */
SAPQ_API void sapq_free(void *block);

/* Returns the child of `parent` called `name`, a static string, making it if it is new. It belongs to the
 * parent. Returns NULL without memory, or if `parent` is NULL. */
SAPQ_API sapq_account_t *sapq_account_child(sapq_account_t *parent, const char *name);

/* Counts `bytes` that another allocator holds for the structure; a negative number gives them back. */
SAPQ_API void sapq_account_charge(sapq_account_t *account, int64_t bytes);

/* ---- What a build function is given. It lives until that function returns. ---- */

typedef struct sapq_build {
    uint32_t queries;        /* the set to build for; never empty, and all offered by the class */
    const sapq_spec_t *spec; /* its keys are already checked */
    sapq_account_t *account; /* for what the structure keeps */
    sapq_account_t *scratch; /* freed when the build function returns */
    sapq_error_t *error;     /* for SAPQ_FAIL; a bare status gets a general message */
    uint32_t inner_flags;    /* the union of the flags of the classes nested within */
    /* Whether defaults should give the least S. An inner build inherits it. */
    bool favours_space;
    uint32_t threads; /* that the build may use, at least 1; likewise */
} sapq_build_t;

/* Ends the current phase and begins one called `name`, a static string. */
SAPQ_API void sapq_build_phase(sapq_build_t *build, const char *name);

/* Adds `count` to the current phase's operations called `name`, a static string. Call it once a pass, not
 * once an item, and from the thread that the build began on. Work on each symbol of a text is called
 * "positions", and a method "by ...". Kinds past SAPQ_MAX_OPERATIONS - 1 go under "other". Ignores a NULL
 * `build`. */
SAPQ_API void sapq_build_count(const sapq_build_t *build, const char *name, uint64_t count);

/* Counts one kind of step in queries. Keep it in the structure. */
typedef struct sapq_tally {
    uint64_t *count; /* NULL unless steps are being counted */
} sapq_tally_t;

/* Gives `tally` the static string `name`. It must stay where it is for as long as the structure lives.
 * Fails with SAPQ_ERR_LIMIT past SAPQ_MAX_OPERATIONS tallies. */
SAPQ_API sapq_status_t sapq_build_tally(sapq_build_t *build, const char *name, sapq_tally_t *tally);

/* While nobody counts, this is one branch that is never taken. */
static inline void sapq_tally_add(const sapq_tally_t *tally, uint64_t steps) {
    if (__builtin_expect(tally->count != NULL, 0)) *tally->count += steps;
}

/* As sapq_spec_size, with the default in *value. Also records the value in the structure's full spec. */
SAPQ_API sapq_status_t sapq_build_parameter(sapq_build_t *build, const char *key, uint64_t least,
                                            uint64_t most, uint64_t *value);

/* The same for a decimal number such as 0.25 or 1e-3. */
SAPQ_API sapq_status_t sapq_build_fraction(sapq_build_t *build, const char *key, double least, double most,
                                           double *value);

/* The same for one of the NULL-terminated `choices`, with the number of the default in *choice. A key that is
 * given and read in any other way, such as with sapq_spec_find, is recorded as it was written. */
SAPQ_API sapq_status_t sapq_build_word(sapq_build_t *build, const char *key, const char *const *choices,
                                       uint32_t *choice);

/* Says that a prefix structure's build has finished with all but the first `bits` bits of each string, at
 * least 1. If an outer reduction has no more use for them, the rest is freed, which lowers P_s. The strings
 * that the build was given then have new words, and `bits` symbols of one bit. Fails with SAPQ_ERR_MEMORY. */
SAPQ_API sapq_status_t sapq_build_shorten_strings(sapq_build_t *build, uint32_t bits);

/* Has `count` and `locate` refuse patterns of fewer than `shortest` symbols. */
SAPQ_API void sapq_build_limit_patterns(sapq_build_t *build, uint64_t shortest);

/* Builds the inner structure that the class declares, over `text`, for the queries that it declares.
 * Call it once at most. *out belongs to the structure being built, and is freed with it. */
SAPQ_API sapq_status_t sapq_build_inner_text_index(sapq_build_t *build, const sapq_text_t *text,
                                                   sapq_structure_t **out);

/* As sapq_build_inner_text_index, for an inner prefix structure. */
SAPQ_API sapq_status_t sapq_build_inner_prefix_structure(sapq_build_t *build, const sapq_strings_t *strings,
                                                         sapq_structure_t **out);

/* ---- Saving and loading. A class has one function for both, which names its members in a
 * fixed order. Saving only reads them, and loading sets them. The first failure is kept, and fails the whole;
 * after it a load sets numbers to 0 and pointers to NULL. ---- */

typedef struct sapq_store sapq_store_t;

SAPQ_API bool sapq_store_is_loading(const sapq_store_t *store);

/* Returns the structure in hand. Its shape, its spec and its inner structure are already loaded. */
SAPQ_API const sapq_structure_t *sapq_store_structure(const sapq_store_t *store);

/* Saving returns `items`. Loading returns `count` zeroed ones of `size` bytes that belong to the structure,
 * or NULL after a failure. For *self and other structs that hold pointers; each must store something. */
SAPQ_API void *sapq_store_structs(sapq_store_t *store, void *items, uint64_t count, uint64_t size);

/* Stores the unsigned number of `size` bytes (1, 2, 4 or 8) at `number`. One above `most` is a failure. */
SAPQ_API void sapq_store_number(sapq_store_t *store, void *number, uint64_t size, uint64_t most);
#define SAPQ_STORE_NUMBER(store, member, most) sapq_store_number((store), &(member), sizeof(member), (most))

/* Stores `count` items of `size` bytes that hold no pointers. `pointer` is the address of the pointer to
 * them, which may be NULL. Loading points that into the file, read-only and aligned to 64 bytes. */
SAPQ_API void sapq_store_array(sapq_store_t *store, void *pointer, uint64_t count, uint64_t size);

/* The same for the whole of a block from sapq_alloc. */
SAPQ_API void sapq_store_block(sapq_store_t *store, void *pointer);

/* On loading, does what sapq_build_tally does in a build. */
SAPQ_API void sapq_store_tally(sapq_store_t *store, const char *name, sapq_tally_t *tally);

/* ---- The two interfaces. Leave NULL the queries that a structure does not offer. ----
 * `build` sets *self, which each query gets back. The input lives for the build only: copy what a query
 * reads. Queries mean what the functions of the same name do, and their arguments arrive checked. */

#define SAPQ_MOST_BATCHED 256

typedef struct sapq_text_ops {
    sapq_status_t (*build)(sapq_build_t *build, const sapq_text_t *text, void **self);
    uint64_t (*sa)(const void *self, uint64_t rank);
    uint64_t (*isa)(const void *self, uint64_t position);
    sapq_status_t (*rank)(const void *self, const sapq_string_t *pattern, uint64_t *rank);
    sapq_status_t (*interval)(const void *self, const sapq_string_t *pattern, uint64_t *begin, uint64_t *end);
    /* In the three range queries `high` is above `low`, or NULL for a range with no upper end. */
    sapq_status_t (*report)(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                            sapq_visit_t visit, void *user);
    sapq_status_t (*empty)(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                           bool *empty);
    sapq_status_t (*min)(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                         uint64_t *position);
    /* Optional. Without them a batch is a loop over the single query. */
    void (*sa_batch)(const void *self, const uint64_t *ranks, uint64_t count, uint64_t *positions);
    void (*isa_batch)(const void *self, const uint64_t *positions, uint64_t count, uint64_t *ranks);
    /* Optional: see sapq_pattern_path. */
    const char *(*path)(const void *self, const sapq_string_t *pattern);
    /* Optional. Without `count` the class is built for `interval` in its place, and
     * without `locate` for `interval` and `sa`. */
    sapq_status_t (*count)(const void *self, const sapq_string_t *pattern, uint64_t *count);
    sapq_status_t (*locate)(const void *self, const sapq_string_t *pattern, sapq_visit_t visit, void *user);
    sapq_status_t (*interval_batch)(const void *self, const sapq_string_t *patterns, uint64_t count,
                                    uint64_t *begins, uint64_t *ends);
    /* Optional. `length` is at least 1, and `words` arrive as zeros. */
    sapq_status_t (*extract)(const void *self, uint64_t position, uint64_t length, uint64_t *words);
    /* Optional beside `count` and `locate`. Each gets up to SAPQ_MOST_BATCHED patterns. */
    sapq_status_t (*count_batch)(const void *self, const sapq_string_t *patterns, uint64_t count,
                                 uint64_t *counts);
    sapq_status_t (*locate_batch)(const void *self, const sapq_string_t *patterns, uint64_t count,
                                  sapq_visit_hit_t visit, void *user);
} sapq_text_ops_t;

/* A prefix is never longer than the strings, and a range has begin < end <= m. In `select` the rank is
 * below m but may be past the matches, and the answer is then SAPQ_NONE. */
typedef struct sapq_prefix_ops {
    sapq_status_t (*build)(sapq_build_t *build, const sapq_strings_t *strings, void **self);
    uint64_t (*select)(const void *self, sapq_word_t prefix, uint64_t rank);
    uint64_t (*special_rank)(const void *self, uint64_t index, uint32_t length);
    sapq_status_t (*rank)(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank);
    sapq_status_t (*report)(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                            sapq_visit_t visit, void *user);
    sapq_status_t (*empty)(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end, bool *empty);
    sapq_status_t (*min)(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end, uint64_t *index);
    /* Optional. Without it a batch is a loop over `select`. */
    void (*select_batch)(const void *self, const sapq_word_t *prefixes, const uint64_t *ranks, uint64_t count,
                         uint64_t *indexes);
    /* Optional. Without it a batch is a loop over `rank`. Here an end may be 0. */
    void (*rank_batch)(const void *self, const sapq_word_t *prefixes, const uint64_t *ends, uint64_t count,
                       uint64_t *ranks);
    /* Optional: see sapq_prefix_prefetch. `index` is at most m. */
    void (*prefetch)(const void *self, uint64_t index);
} sapq_prefix_ops_t;

enum {
    /* The build starts by unpacking the text into the bytes that its algorithm takes. P_s then counts that
     * copy as the input, and not the packed text as well. */
    SAPQ_UNPACKS_INPUT = 1,
    /* Space is exponential in the length of the strings, so a default tau keeps them short. */
    SAPQ_NEEDS_SHORT_STRINGS = 2,
    /* The zeros that end a string cost nothing, so a reduction does well to give it codes of any length. */
    SAPQ_SKIPS_PADDING = 4
};

/* How a reduction holds its black box. */
typedef struct sapq_inner {
    const char *key;          /* the key that names it; NULL in a class that is no reduction */
    const char *default_spec; /* used without that key; NULL to have no inner structure then */
    sapq_kind_t kind;
    /* The inner query that `query` needs, or SAPQ_QUERY_END for none. NULL for the same. */
    sapq_query_t (*query_for)(sapq_query_t query);
} sapq_inner_t;

struct sapq_class {
    const char *name;        /* at most 63 bytes, without blanks, control characters or any of ( ) , = */
    const char *summary;     /* one line */
    const char *const *keys; /* in lower case and NULL-terminated, the inner key included; NULL for none */
    const sapq_text_ops_t *text; /* exactly one of `text` and `prefix` is set */
    const sapq_prefix_ops_t *prefix;
    void (*destroy)(void *self); /* optional: frees what sapq_alloc did not give, after a successful build */
    sapq_inner_t inner;
    uint32_t flags;
    /* Optional: a reduction's theorems, ended by one without queries. The report holds
     * its own share to them. */
    const sapq_bounds_t *bounds;
    /* Optional: saves or loads *self, all but its inner structure. It may refuse what it
     * has loaded with SAPQ_ERR_ARGUMENT. `destroy` is called only after a load that it returned SAPQ_OK from.
     */
    sapq_status_t (*store)(sapq_store_t *store, void **self);
};

struct sapq_plugin {
    uint32_t version;                   /* SAPQ_PLUGIN_VERSION; the first member in every version */
    const sapq_class_t *const *classes; /* NULL-terminated */
};

/* The one function that a plug-in defines. It returns static data. */
SAPQ_API const sapq_plugin_t *sapq_plugin_entry(void);

#endif
