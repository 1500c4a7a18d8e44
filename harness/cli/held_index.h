/* The structure that a command's first operand gives: loaded if that is a saved index, and else built. */
#ifndef HARNESS_CLI_HELD_INDEX_H
#define HARNESS_CLI_HELD_INDEX_H

#include "cli/command.h"

/* What `index` and `locate` build without --index. */
#define DEFAULT_INDEX "minimizer"

typedef struct held_index {
    sapq_structure_t *structure;
    data_t data; /* without its text, if that is of a text index */
    layout_t layout;
    sapq_records_t records;
} held_index_t;

#define AUTO_HELD __attribute__((cleanup(held_index_free))) held_index_t
void held_index_free(held_index_t *held);

/* How a saved index is loaded. */
extern const flag_t load_flags[];

/* Whether the first operand is a saved index. */
bool names_saved_index(const arguments_t *arguments);

/* Fails on the flags that shape a build. */
sapq_status_t load_held_index(const arguments_t *arguments, held_index_t *held, sapq_error_t *error);

typedef struct index_request {
    const char *spec;
    sapq_kind_t kind;
    uint32_t offered, queries; /* by the spec, and of those the ones to build for */
    bool keeps_records;
    bool shows_phases;
} index_request_t;

/* Reads --index and --only. Without --only it asks for all that the spec answers, or for `default_queries` if
 * there is no --index either. */
sapq_status_t read_index_request(const arguments_t *arguments, uint32_t default_queries,
                                 index_request_t *request, sapq_error_t *error);

/* Fails if two records have one name, since their hits could not be told apart. */
sapq_status_t check_record_names(const char *data, const sapq_records_t *records, sapq_error_t *error);

sapq_status_t build_held_index(const arguments_t *arguments, const index_request_t *request,
                               held_index_t *held, sapq_error_t *error);

#endif
