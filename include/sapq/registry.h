/* The queries, and the registry of the structures that a spec can name. */
#ifndef SAPQ_REGISTRY_H
#define SAPQ_REGISTRY_H

#include <sapq/packed.h>
#include <sapq/status.h>

typedef enum sapq_query {
    SAPQ_SA,
    SAPQ_ISA,
    SAPQ_RANK,
    SAPQ_INTERVAL,
    SAPQ_REPORT,
    SAPQ_EMPTY,
    SAPQ_MIN,
    SAPQ_PREFIX_SELECT,
    SAPQ_PREFIX_SPECIAL_RANK,
    SAPQ_PREFIX_RANK,
    SAPQ_PREFIX_REPORT,
    SAPQ_PREFIX_EMPTY,
    SAPQ_PREFIX_MIN,
    SAPQ_QUERY_COUNT, /* ends the paper's queries, and is none itself */
    SAPQ_COUNT,       /* this and the next two are text queries */
    SAPQ_LOCATE,
    SAPQ_EXTRACT,
    SAPQ_QUERY_END /* above every query */
} sapq_query_t;

/* A set of queries is a union of SAPQ_SET values. */
#define SAPQ_SET(query) (UINT32_C(1) << (query))
#define SAPQ_TEXT_QUERIES (SAPQ_SET(SAPQ_PREFIX_SELECT) - 1)
#define SAPQ_PREFIX_QUERIES (SAPQ_SET(SAPQ_QUERY_COUNT) - 1 - SAPQ_TEXT_QUERIES)
/* All the queries on suffixes and patterns. Programs build plug-ins for this set, so it does not grow. */
#define SAPQ_ALL_TEXT_QUERIES (SAPQ_TEXT_QUERIES | SAPQ_SET(SAPQ_COUNT) | SAPQ_SET(SAPQ_LOCATE))
/* Every query that a text index may have, in this release. */
#define SAPQ_INDEX_QUERIES (SAPQ_ALL_TEXT_QUERIES | SAPQ_SET(SAPQ_EXTRACT))

typedef enum sapq_kind { SAPQ_TEXT_INDEX, SAPQ_PREFIX_STRUCTURE } sapq_kind_t;

/* Returns the static name of a query, such as "special-rank". Four names serve both kinds. */
SAPQ_API const char *sapq_query_name(sapq_query_t query);

/* Returns the static words "text index" or "prefix structure". */
SAPQ_API const char *sapq_kind_name(sapq_kind_t kind);

/* Wherever a function takes a const registry, NULL stands for the built-in structures alone. */
typedef struct sapq_registry sapq_registry_t;
typedef struct sapq_class sapq_class_t;   /* defined in <sapq/plugin.h> */
typedef struct sapq_plugin sapq_plugin_t; /* likewise */

#define SAPQ_MAX_CLASSES 128

/* Returns a registry of the built-in structures, to be freed with sapq_registry_free; NULL without memory. */
SAPQ_API sapq_registry_t *sapq_registry_create(void);

/* Frees `registry`. Accepts NULL. Structures built through it stay valid. */
SAPQ_API void sapq_registry_free(sapq_registry_t *registry);

/* Adds all the classes of `plugin`, or none. They are borrowed, and must outlive the registry and all that
 * is built through it. Fails with SAPQ_ERR_PLUGIN on another version, a taken name or a malformed class. */
SAPQ_API sapq_status_t sapq_registry_add(sapq_registry_t *registry, const sapq_plugin_t *plugin,
                                         sapq_error_t *error);

/* Returns class number `index`, borrowed, or NULL past the last. */
SAPQ_API const sapq_class_t *sapq_registry_at(const sapq_registry_t *registry, uint32_t index);

/* Sets *out to the class called `name`, borrowed. Fails with SAPQ_ERR_SPEC, naming one that is close. */
SAPQ_API sapq_status_t sapq_registry_find(const sapq_registry_t *registry, const char *name,
                                          const sapq_class_t **out, sapq_error_t *error);

typedef struct sapq_description {
    const sapq_class_t *outer; /* the outermost class, borrowed */
    sapq_kind_t kind;
    uint32_t queries; /* the set that the whole nest of structures can answer */
    uint32_t flags;   /* the union of the flags of its classes */
} sapq_description_t;

/* Checks the names, keys and kinds in `spec` without building it. Fails with SAPQ_ERR_SPEC or _LIMIT. */
SAPQ_API sapq_status_t sapq_registry_describe(const sapq_registry_t *registry, const char *spec,
                                              sapq_description_t *out, sapq_error_t *error);

#endif
