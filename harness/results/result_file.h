/* Result files: Google Benchmark's JSON, with the outcomes of the cells beside its benchmarks. */
#ifndef HARNESS_RESULTS_RESULT_FILE_H
#define HARNESS_RESULTS_RESULT_FILE_H

#include "results/context.h"

/* The text of a file that holds the array `outcomes`, made here and now. The caller frees it. */
char *result_text(const json_t *outcomes);

/* A short name of what a cell is, and a longer one that no other cell shares. The caller frees them. */
char *cell_label(const json_t *outcome);
char *cell_identity(const json_t *outcome);

/* Where an outcome belongs in the results folder `folder`. The caller frees it. */
char *cell_path(const char *folder, const json_t *outcome);

/* Writes one outcome there. It refuses to replace a file of a newer format. */
sapq_status_t store_outcome(const char *folder, json_t *outcome, sapq_error_t *error);

/* Appends a file's outcomes, each with its provenance added.
 * Fails with SAPQ_ERR_UNSUPPORTED on a newer format, and says of any other bad file what is wrong with it. */
sapq_status_t read_result_file(const char *path, json_t *outcomes, sapq_error_t *error);

/* Reads a file, or all those in a results folder. It names each bad one on standard error, and appends that
 * message to `problems`. Fails only if there is no good one. */
sapq_status_t read_results(const char *path, json_t *outcomes, json_t *problems, sapq_error_t *error);

#endif
