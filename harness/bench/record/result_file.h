/* Result files: Google Benchmark's JSON, with the records of the cells beside its benchmarks. */
#ifndef HARNESS_BENCH_RECORD_RESULT_FILE_H
#define HARNESS_BENCH_RECORD_RESULT_FILE_H

#include "bench/record/record.h"

#define RESULT_FORMAT_VERSION 1

/* The text of a file that holds `records`, made here and now. The caller frees it. */
char *result_text(records_t records);

/* Gives records the commit, compiler, flags and machine of this run. */
void add_current_provenance(records_t records);

/* Where a cell's file belongs in the part `part` of the results folder `folder`. */
const char *cell_path(const char *folder, const char *part, const record_t *record);

/* Writes one record into "cells". It refuses to replace a file of a newer format. */
sapq_status_t store_record(const char *folder, record_t *record, sapq_error_t *error);

/* Appends a file's records, each with its provenance added. It is unpacked if its name says that it is
 * compressed. Fails with SAPQ_ERR_UNSUPPORTED on a newer format, and says of any other bad file what is wrong
 * with it. */
sapq_status_t read_result_file(const char *path, records_t *records, sapq_error_t *error);

/* Reads a file, or all those in a results folder. It names each bad one on standard error, and appends that
 * message to `problems`. Fails only if there is no good one. */
sapq_status_t read_results(const char *path, records_t *records, texts_t *problems, sapq_error_t *error);

#endif
