/* What a file is. One rule knows texts, reads, patterns and word lists by their contents. */
#ifndef HARNESS_INPUT_FORMAT_H
#define HARNESS_INPUT_FORMAT_H

#include "input/source.h"

typedef enum format {
    FORMAT_UNKNOWN, /* for the contents to decide */
    FORMAT_RAW,     /* the bytes of a text, or else lines */
    FORMAT_FASTA,
    FORMAT_FASTQ,
    FORMAT_U16,
    FORMAT_PIZZA_CHILI
} format_t;

#define PIZZA_CHILI_HEADER "# number="

static inline bool has_records(format_t format) {
    return format == FORMAT_FASTA || format == FORMAT_FASTQ;
}

/* Reads the value of --format, which may be NULL. */
sapq_status_t parse_format(const char *name, format_t *format, sapq_error_t *error);

/* Ends the name of a format that unpacks nothing. */
#define AS_IS "-as-is"

/* A format that sapq knows and cannot read. */
typedef struct foreign {
    const char *name, *remedy;
    bool is_companion; /* it only describes the file beside it */
} foreign_t;

typedef struct recognition {
    format_t format;          /* never FORMAT_UNKNOWN or FORMAT_U16 */
    const foreign_t *foreign; /* or NULL */
} recognition_t;

/* Looks at the start of the source, and takes none of it. Where that shows nothing, a name that ends as FASTA
 * or FASTQ does still counts, so that such a file with a damaged start is refused by its reader. */
sapq_status_t recognise(source_t *source, recognition_t *found, sapq_error_t *error);

/* Fails if `source` begins as a saved index does. */
sapq_status_t refuse_saved(source_t *source, sapq_error_t *error);

/* The bytes that a format begins with. A '?' stands for any. */
typedef struct magic {
    const char *bytes;
    size_t length;
} magic_t;

#define MAGIC(literal) \
    { (literal), sizeof(literal) - 1 }

bool begins_with_magic(const char *data, size_t length, magic_t magic);

/* Whether `path` ends as a stream that sapq unpacks does, such as with ".gz". */
bool is_named_as_packed(const char *path);

/* `path` without those endings. The caller frees it. */
char *unpacked_name(const char *path);

#endif
