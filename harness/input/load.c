#include "input/load.h"

#include <errno.h>
#include <unistd.h>

#include "base/files.h"
#include "base/machine.h"
#include "input/datasets.h"
#include "input/generators.h"
#include "input/word_list.h"

enum { MOST_NAMES = 128 };

/* A file is held a byte a symbol until its alphabet is known, so memory bounds it before the library does. */
static sapq_status_t file_limit(uint64_t *limit, sapq_error_t *error) {
    const char *setting = getenv("SAPQ_MAX_N");
    *limit = lesser(SAPQ_MAX_LENGTH, physical_memory() / 2);
    return setting ? sapq_size_parse(setting, "SAPQ_MAX_N", 0, SAPQ_MAX_LENGTH, limit, error) : SAPQ_OK;
}

sapq_status_t data_origin(const char *name, origin_t *origin, sapq_error_t *error) {
    *origin = FROM_FILE;
    if (strcmp(name, "-") == 0 || is_file(name)) return SAPQ_OK;
    manifest_t manifest;
    SAPQ_TRY(read_manifest(&manifest, error));
    const char *names[MOST_NAMES + 1] = {NULL};
    uint32_t generators = 0, count = 0, index = 0;
    for (; generator_at(count); count++, generators++)
        names[count] = generator_at(count)->name;
    EACH(dataset, manifest) {
        if (count < MOST_NAMES) names[count++] = dataset->name;
    }
    AUTO_FREE char *head = formatted("%.*s", (int)strcspn(name, "("), name);
    if (sapq_choose_word(trimmed(head), names, "dataset or generator", &index, error) == SAPQ_OK) {
        *origin = index < generators ? FROM_GENERATOR : FROM_DATASET;
        if (*origin == FROM_GENERATOR || !strchr(name, '(')) return SAPQ_OK;
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "the dataset %s takes no keys; --length takes a prefix", head);
    }
    const char *cause = access(name, F_OK) == 0 ? "it is a folder" : strerror(errno);
    if (strpbrk(head, "/.")) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", name, cause);
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s (and as a file: %s)", error->message, cause);
}

sapq_status_t data_check(const data_request_t *request, origin_t *origin, sapq_error_t *error) {
    SAPQ_TRY(data_origin(request->name, origin, error));
    format_t format = FORMAT_RAW;
    if (request->format) SAPQ_TRY(parse_format(request->format, &format, error));
    if (request->keep && !request->keep[0])
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "keep names no symbol");
    if (request->format && *origin != FROM_FILE)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "a format is for files, and %s is none", request->name);
    if (request->kind == SAPQ_PREFIX_STRUCTURE &&
        (*origin == FROM_DATASET || format != FORMAT_RAW || request->keep)) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "a prefix structure takes a word list or words(...), with no format and no keep");
    }
    return *origin == FROM_GENERATOR
               ? generate(request->name, request->kind, request->keep, request->length, NULL, error)
               : SAPQ_OK;
}

static sapq_status_t read_text_file(const data_request_t *request, source_t *source, sequence_t *sequence,
                                    sapq_error_t *error) {
    format_t format = format_of_path(request->name);
    if (request->format) SAPQ_TRY(parse_format(request->format, &format, error));
    bool looks_like_records = false;
    SAPQ_TRY(read_sequence(source, format, sequence, &looks_like_records, error));
    if (looks_like_records && !request->format) {
        say("warning: %s looks like FASTA or FASTQ but is read raw; --format fasta, fastq or raw settles it",
            source_name(source));
    }
    return SAPQ_OK;
}

sapq_status_t data_load(const data_request_t *request, data_t *data, sapq_error_t *error) {
    *data = (data_t){.kind = request->kind};
    origin_t origin = FROM_FILE;
    SAPQ_TRY(data_check(request, &origin, error));
    if (origin == FROM_GENERATOR)
        return generate(request->name, request->kind, request->keep, request->length, data, error);
    sequence_t sequence = {.keep = request->keep, .wanted = request->length};
    SAPQ_TRY(file_limit(&sequence.limit, error));
    AUTO_SOURCE *source = NULL;
    if (origin == FROM_FILE) SAPQ_TRY(source_open(request->name, &source, error));
    if (request->kind == SAPQ_PREFIX_STRUCTURE)
        return read_word_list(source, request->length, sequence.limit, data, error);
    sapq_status_t status = origin == FROM_FILE ? read_text_file(request, source, &sequence, error)
                                               : read_dataset(request->name, &sequence, error);
    if (status == SAPQ_OK)
        status = sapq_text_from_bytes((const uint8_t *)sequence.symbols.data, sequence.symbols.length,
                                      &data->text, error);
    data->folded = sequence.folded;
    bytes_free(&sequence.symbols);
    return status;
}
