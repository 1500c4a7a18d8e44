#include "input/foreign.h"

#include "base/lists.h"
#include "input/compression.h"

#define SAMTOOLS "samtools fasta FILE > FILE.fa"
#define SEQRET "seqret FILE FILE.fa"

/* A format with an ending is known by that alone, since its header may be left out. */
static const struct {
    const char *name, *start, *ending, *remedy;
} formats[] = {
    {"GenBank", "LOCUS ", NULL, SEQRET},
    {"EMBL", "ID   ", NULL, SEQRET},
    {"SAM", "@HD\t", ".sam", SAMTOOLS},
    {"SAM", "@SQ\t", NULL, SAMTOOLS},
    {"SAM", "@RG\t", NULL, SAMTOOLS},
    {"SAM", "@PG\t", NULL, SAMTOOLS},
    {"BAM", "BAM\1", NULL, SAMTOOLS},
    {"CRAM", "CRAM\2", NULL, SAMTOOLS},
    {"CRAM", "CRAM\3", NULL, SAMTOOLS},
    {"2bit", "\x43\x27\x41\x1a", NULL, "twoBitToFa FILE FILE.fa"},
    {"2bit", "\x1a\x41\x27\x43", NULL, "twoBitToFa FILE FILE.fa"},
    {"SRA", "NCBI.sra", NULL, "fasterq-dump FILE"},
    {"7z", "7z\xbc\xaf\x27\x1c", NULL, "7z x FILE"},
    {"rar", "Rar!\x1a\x07", NULL, "unrar x FILE"},
    {"lzip", "LZIP\1", NULL, "lzip -d FILE"},
    {"compress", "\x1f\x9d\x90", NULL, "gzip -d FILE"},
};

/* Sets *complaint to a lasting text, or to NULL. */
static sapq_status_t find_foreign(source_t *source, const char *name, const char **complaint,
                                  sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, 16, &data, &length, error));
    const size_t mark = utf8_mark(data, length);
    AUTO_FREE char *stem = unpacked_name(name);
    *complaint = NULL;
    for (size_t at = 0; at < COUNT_OF(formats) && !*complaint; at++) {
        const size_t needed = strlen(formats[at].start);
        if ((length >= mark + needed && memcmp(data + mark, formats[at].start, needed) == 0) ||
            (formats[at].ending && ends_with(stem, formats[at].ending)))
            *complaint = lasting_text("%s looks like %s, which sapq does not read. Convert it, as with `%s`",
                                      source_name(source), formats[at].name, formats[at].remedy);
    }
    return SAPQ_OK;
}

sapq_status_t warn_if_foreign(source_t *source, const char *name, bool *warned, sapq_error_t *error) {
    const char *complaint = NULL;
    SAPQ_TRY(find_foreign(source, name, &complaint, error));
    *warned = complaint;
    if (complaint) say("warning: %s; --format raw takes its bytes without this warning", complaint);
    return SAPQ_OK;
}

sapq_status_t refuse_foreign(source_t *source, const char *name, sapq_error_t *error) {
    const char *complaint = NULL;
    SAPQ_TRY(find_foreign(source, name, &complaint, error));
    if (complaint) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s", complaint);
    return refuse_saved(source, error);
}

sapq_status_t refuse_saved(source_t *source, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, 8, &data, &length, error));
    if (!sapq_looks_saved(data, length)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%s is a saved index, and no text. Only query and locate take one, as their first "
                     "operand, and since they map it, "
                     "it must be a plain file: not compressed, and no pipe",
                     source_name(source));
}
