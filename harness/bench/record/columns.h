/* Records as tables for people and as CSV for programs. */
#ifndef HARNESS_BENCH_RECORD_COLUMNS_H
#define HARNESS_BENCH_RECORD_COLUMNS_H

#include "base/table.h"
#include "bench/record/ratios.h"

/* The figures that `sapq bench` prints and the report lists. */
table_t record_table(records_t records);

/* Empty if no instructions were counted. */
table_t instruction_table(records_t records);

/* A header and a row for each record. */
table_t summary_csv(records_t records);

/* Empty without a pair. RATIO_LEGEND explains it. */
table_t ratio_table(pairs_t pairs);
table_t ratio_csv(pairs_t pairs);

#define RATIO_LEGEND                                                                                    \
    "Time over that of the index it is against, from paired rounds, with its 95% confidence interval. " \
    "Below "                                                                                            \
    "1 is faster. A difference is not resolved if the interval holds 1."

/* Appends a number as the CSVs have it. */
void add_real(texts_t *row, double number);

#endif
