/* The peer `libsais`: the whole suffix array, from a shared library that the user has. */
#ifndef HARNESS_PEERS_LIBSAIS_H
#define HARNESS_PEERS_LIBSAIS_H

#include <sapq/plugin.h>

/* Loads the file that SAPQ_LIBSAIS names, or else libsais.so from where the loader finds libraries. Sets
 * *path to that file. Fails with SAPQ_ERR_UNSUPPORTED if there is none. */
sapq_status_t open_libsais(const sapq_plugin_t **plugin, const char **path, sapq_error_t *error);

#endif
