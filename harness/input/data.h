/* The input of a structure of either kind. */
#ifndef HARNESS_INPUT_DATA_H
#define HARNESS_INPUT_DATA_H

#include "base/queries.h"
#include "base/support.h"

typedef struct data {
    sapq_kind_t kind;
    sapq_text_t *text;      /* for a prefix structure: its strings end to end, which gives their alphabet */
    sapq_strings_t strings; /* for a prefix structure; it owns the values */
    bool folded;            /* its letters were put in upper case as they were read, and so are a pattern's */
    bool has_tokens;        /* it was read as u16, so a pattern is numbers between commas */
    bool has_nucleotides;   /* as is_of_nucleotides says */
    bool reads_u_as_t;      /* it had both, and each U was made a T, as a pattern's is */
    bool is_joined;         /* records, or the stretches that keep left, touch one another */
    bool is_parted;         /* `separator` stands between those */
    uint8_t separator;
} data_t;

#define AUTO_DATA __attribute__((cleanup(data_free))) data_t
void data_free(data_t *data);

/* Makes `data`, whose text holds the strings end to end, a list of them. It takes over `values`. */
void data_set_strings(data_t *data, uint64_t count, uint32_t length, uint64_t *values);

/* Whether its patterns are sequences, in which a blank is no symbol. */
static inline bool holds_sequences(const data_t *data) {
    return data->folded || data->has_nucleotides;
}

/* n or m. */
static inline uint64_t data_count(const data_t *data) {
    return data->kind == SAPQ_TEXT_INDEX ? data->text->length : data->strings.count;
}

/* Of the symbols, and of the values of a list. */
uint64_t data_hash(const data_t *data);

/* Builds `spec` over the data, with the command's registry unless `options` says otherwise. */
sapq_status_t data_build(const data_t *data, const char *spec, uint32_t queries,
                         const sapq_options_t *options, sapq_structure_t **structure, sapq_error_t *error);

#endif
