/* Specs: `name` or `name(key=value,...)`, where a value may be a spec. Names and keys take any case. */
#ifndef SAPQ_SPEC_H
#define SAPQ_SPEC_H

#include <sapq/packed.h>
#include <sapq/status.h>

#define SAPQ_MAX_SPEC_LENGTH 1000 /* bytes */
#define SAPQ_MAX_SPEC_DEPTH 8     /* open parentheses */

typedef struct sapq_spec {
    const char *key;                   /* in lower case; "" at the root */
    const char *name;                  /* the name or plain value, as written */
    const struct sapq_spec *arguments; /* the first, or NULL */
    const struct sapq_spec *next;      /* the next argument of the same parent, or NULL */
} sapq_spec_t;

/* Parses `text`. The caller frees *out with sapq_spec_free. On failure *out is NULL, and a SAPQ_ERR_SPEC
 * message gives the column. */
SAPQ_API sapq_status_t sapq_spec_parse(const char *text, sapq_spec_t **out, sapq_error_t *error);

/* Frees a root that sapq_spec_parse returned. Accepts NULL. */
SAPQ_API void sapq_spec_free(sapq_spec_t *spec);

/* Returns the argument `key` (in lower case), borrowed from `spec`, or NULL. */
SAPQ_API const sapq_spec_t *sapq_spec_find(const sapq_spec_t *spec, const char *key);

/* Fails with SAPQ_ERR_SPEC if `spec` has a key outside `keys`, a NULL-terminated list or NULL for none. */
SAPQ_API sapq_status_t sapq_spec_check_keys(const sapq_spec_t *spec, const char *const *keys,
                                            sapq_error_t *error);

/* Reads the argument `key` as a size into *value, which keeps its contents if the key is absent. Fails with
 * SAPQ_ERR_SPEC if it is malformed or below `least`, and with SAPQ_ERR_LIMIT if it is above `most`. */
SAPQ_API sapq_status_t sapq_spec_size(const sapq_spec_t *spec, const char *key, uint64_t least, uint64_t most,
                                      uint64_t *value, sapq_error_t *error);

/* Reads a whole number written as 1000000, 1e6, 2^20, 1M, 1.5G or 1Mi, in any case and locale. Fails as
 * sapq_spec_size does, calling the number `what`, and then leaves *value alone. */
SAPQ_API sapq_status_t sapq_size_parse(const char *text, const char *what, uint64_t least, uint64_t most,
                                       uint64_t *value, sapq_error_t *error);

/* Returns whether two words are equal but for the case of ASCII letters. */
SAPQ_API bool sapq_same_word(const char *left, const char *right);

/* Sets *index (if not NULL) to the place of `word`, in any case, in the NULL-terminated `choices`. If it is
 * not there, fails with SAPQ_ERR_SPEC and a message that calls it a `what` and names a choice that is close,
 * or else all of them if they are few. */
SAPQ_API sapq_status_t sapq_choose_word(const char *word, const char *const *choices, const char *what,
                                        uint32_t *index, sapq_error_t *error);

#endif
