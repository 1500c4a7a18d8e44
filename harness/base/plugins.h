/* The command's one registry, and the shared objects loaded into it. */
#ifndef HARNESS_BASE_PLUGINS_H
#define HARNESS_BASE_PLUGINS_H

#include "base/lists.h"

sapq_registry_t *registry(void);

/* Loads a plug-in. Loading one file twice does nothing. */
sapq_status_t load_plugin(const char *path, sapq_error_t *error);

#define PEERS_MODULE "sapq-sdsl.so"

/* Each loads an optional peer. It fails with SAPQ_ERR_UNSUPPORTED if that is not there. */
sapq_status_t load_sdsl(sapq_error_t *error);
sapq_status_t load_libsais(sapq_error_t *error);

/* sapq_registry_describe, loading first the peers that the spec may need. */
sapq_status_t describe(const char *spec, sapq_description_t *description, sapq_error_t *error);

/* The absolute paths of the user's plug-ins. */
texts_t plugin_paths(void);

typedef struct plugin_file {
    const char *file, *sha256;
} plugin_file_t;

typedef LIST(plugin_file_t) plugin_files_t;

/* The shared objects that hold the classes which `spec` names, those of peers included. */
plugin_files_t plugins_behind(const char *spec);

/* A hash of the code behind `spec`: this program, and each plug-in that has a class in it. */
uint64_t code_hash(const char *spec);

/* Sets *query to the query called `name` for structures of `kind`. */
sapq_status_t parse_query(const char *name, sapq_kind_t kind, sapq_query_t *query, sapq_error_t *error);

/* Sets *queries to those that `names` name. */
sapq_status_t parse_query_set(texts_t names, sapq_kind_t kind, uint32_t *queries, sapq_error_t *error);

/* Their names, with commas between. */
const char *query_set_text(uint32_t queries);

#endif
