/* The settings of a cell by name, as both flags and sweep files give them. */
#ifndef HARNESS_BENCH_CELL_SETTINGS_H
#define HARNESS_BENCH_CELL_SETTINGS_H

#include "bench/cell/cell.h"

#define SETTING_NAMES                                                                                       \
    "repetitions", "min-time", "time-limit", "memory-limit", "reference-limit", "seed", "events",           \
        "workload", "pattern-length", "range", "format", "keep", "separator", "length", "pin", "build-for", \
        "instructions", "extra-rounds", "retakes", "core-wait", "joined"

/* A cell with every default, and no input, index or query. */
cell_t default_cell(void);

bool has_default_memory_limit(const settings_t *settings);

/* `name` is one of SETTING_NAMES. The cell borrows `value`. */
sapq_status_t apply_setting(cell_t *cell, const char *name, const char *value, sapq_error_t *error);

/* Reads a decimal number above 0. */
sapq_status_t parse_positive(const char *text, const char *what, double *value, sapq_error_t *error);

#endif
