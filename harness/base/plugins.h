/* The command's one registry, and the shared objects loaded into it. */
#ifndef HARNESS_BASE_PLUGINS_H
#define HARNESS_BASE_PLUGINS_H

#include "base/json.h"

sapq_registry_t *registry(void);

/* Loads a plug-in. Loading one file twice does nothing. */
sapq_status_t load_plugin(const char *path, sapq_error_t *error);

/* Loads the optional SDSL module. Fails with SAPQ_ERR_UNSUPPORTED if it was not built. */
sapq_status_t load_peers(sapq_error_t *error);

/* sapq_registry_describe, loading the SDSL module first if the spec may need it. */
sapq_status_t describe(const char *spec, sapq_description_t *description, sapq_error_t *error);

/* The absolute paths of the user's plug-ins, as an array; borrowed. */
const json_t *plugin_paths(void);

/* A hash of the code behind `spec`: this program, and each plug-in that has a class in it. */
uint64_t code_hash(const char *spec);

/* Sets *query to the query called `name` for structures of `kind`. */
sapq_status_t parse_query(const char *name, sapq_kind_t kind, sapq_query_t *query, sapq_error_t *error);

#endif
