/* Records as tables for people and as CSV for programs. */
#ifndef HARNESS_RESULTS_COLUMNS_H
#define HARNESS_RESULTS_COLUMNS_H

#include "base/table.h"
#include "record/ratios.h"

/* The figures that `sapq bench` prints and the report lists. */
table_t record_table(records_t records);

/* Empty if no instructions were counted. */
table_t instruction_table(records_t records);

/* A header and a row for each record. */
void append_record_csv(bytes_t *out, records_t records);

/* Empty without a pair. RATIO_LEGEND explains it. */
table_t ratio_table(pairs_t pairs);
void append_ratio_csv(bytes_t *out, pairs_t pairs);

#define RATIO_LEGEND                                                                                    \
    "Time over that of the index it is against, from paired rounds, with its 95% confidence interval. " \
    "Below "                                                                                            \
    "1 is faster. A difference is not resolved if the interval holds 1."

/* A line of some texts, and then at least one figure. */
void append_csv_row(bytes_t *out, const char *const *texts, size_t text_count, const double *figures,
                    size_t figure_count);

#endif
