#include "input/load.h"

#include "base/machine.h"
#include "input/compression.h"
#include "input/datasets.h"
#include "input/fields.h"
#include "input/foreign.h"
#include "input/generators.h"
#include "input/members.h"
#include "input/records.h"
#include "input/word_list.h"

/* A file is held a byte a symbol until its alphabet is known, so memory bounds it before the library does. */
static sapq_status_t file_limit(uint64_t *limit, sapq_error_t *error) {
    const char *setting = getenv("SAPQ_MAX_N");
    *limit = lesser(SAPQ_MAX_LENGTH, usable_memory() / 2);
    return setting ? sapq_size_parse(setting, "SAPQ_MAX_N", 0, SAPQ_MAX_LENGTH, limit, error) : SAPQ_OK;
}

/* One byte, or one escape. */
static sapq_status_t parse_separator(const char *text, uint8_t *separator, sapq_error_t *error) {
    AUTO_BYTES symbol = {0};
    fields_t fields = {.next = text, .end = text + strlen(text)};
    if (strlen(text) == 1) {
        bytes_append(&symbol, text, 1);
    } else if (text[0] != '\\' || read_string_field(&fields, "it", true, &symbol, NULL) != SAPQ_OK ||
               has_field(&fields) || symbol.length != 1) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the separator is '%.80s', not one byte such as '#' or '\\x00'", text);
    }
    *separator = upper((uint8_t)symbol.data[0]);
    return SAPQ_OK;
}

static sapq_status_t check_separator(const data_request_t *request, sapq_error_t *error) {
    uint8_t separator = 0;
    SAPQ_TRY(parse_separator(request->separator, &separator, error));
    if (!is_sequence_symbol(separator) ||
        (request->keep && !strcasestr(request->keep, (const char[]){(char)separator, '\0'})))
        return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "the separator '%c' can occur in a sequence, and so would not keep the records apart: "
                     "take one such as '#'",
                     separator);
}

static sapq_status_t no_records(const char *name, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "a separator parts the records of FASTA or FASTQ, and %s is not read as either", name);
}

sapq_status_t data_check(const data_request_t *request, origin_t *origin, sapq_error_t *error) {
    SAPQ_TRY(data_origin(request->name, origin, error));
    format_t format = FORMAT_RAW;
    if (request->format) SAPQ_TRY(parse_format(request->format, &format, error));
    if (request->separator) SAPQ_TRY(check_separator(request, error));
    if (request->keep && !request->keep[0])
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "keep names no symbol");
    if (request->format && *origin != FROM_FILE)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "a format is for files, and %s is none", request->name);
    if (format == FORMAT_U16 && request->keep)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "keep names bytes, and the symbols of u16 are numbers");
    if (request->separator &&
        (format == FORMAT_U16 || *origin == FROM_GENERATOR || request->kind == SAPQ_PREFIX_STRUCTURE))
        return no_records(request->name, error);
    if (request->kind == SAPQ_PREFIX_STRUCTURE &&
        (*origin == FROM_DATASET || format != FORMAT_RAW || request->keep)) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "a prefix structure takes a word list or words(...), with no format and no keep");
    }
    return *origin == FROM_GENERATOR
               ? generate(request->name, request->kind, request->keep, request->length, NULL, error)
               : SAPQ_OK;
}

typedef struct loading {
    const data_request_t *request;
    sequence_t sequence;
    data_t *data;
} loading_t;

static sapq_status_t read_part(void *user, source_t *source, const char *name, sapq_error_t *error) {
    loading_t *loading = user;
    const data_request_t *request = loading->request;
    if (request->kind == SAPQ_PREFIX_STRUCTURE)
        return read_word_list(source, request->length, loading->sequence.limit, loading->data, error);
    format_t format = format_of_path(name);
    bool is_foreign = false, looks_like_records = false;
    if (request->format) SAPQ_TRY(parse_format(request->format, &format, error));
    if (!request->format || format != FORMAT_RAW) SAPQ_TRY(refuse_saved(source, error));
    if (!request->format || format != FORMAT_RAW) SAPQ_TRY(warn_if_foreign(source, name, &is_foreign, error));
    SAPQ_TRY(read_sequence(source, format, &loading->sequence, &looks_like_records, error));
    if (looks_like_records && !request->format && !is_foreign)
        say("warning: %s looks like FASTA or FASTQ but is read raw; --format fasta, fastq or raw settles it",
            source_name(source));
    return loading->sequence.symbols.length < request->length ? SAPQ_OK : SAPQ_STOPPED;
}

static sapq_status_t read_path(loading_t *loading, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    format_t format = FORMAT_RAW;
    if (request->format) SAPQ_TRY(parse_format(request->format, &format, error));
    if (!request->format || format == FORMAT_FASTA || format == FORMAT_FASTQ)
        return read_members(request->name,
                            &(member_reader_t){read_part, loading, request->kind == SAPQ_TEXT_INDEX}, error);
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open_bare(request->name, &source, error));
    SAPQ_TRY(
        unpack_source(&source, ends_with(request->format, AS_IS) ? UNPACK_NOTHING : UNPACK_FOR_RAW, error));
    loading->data->has_tokens = format == FORMAT_U16;
    if (format == FORMAT_U16)
        return read_tokens(source, request->length, loading->sequence.limit, &loading->data->text, error);
    const sapq_status_t status = read_part(loading, source, request->name, error);
    return status == SAPQ_STOPPED ? SAPQ_OK : status;
}

/* Any bytes can begin as an archive does. */
static sapq_status_t read_file_data(loading_t *loading, sapq_error_t *error) {
    const sapq_status_t status = read_path(loading, error);
    if (status == SAPQ_OK || !error || !strstr(error->message, DAMAGED_ARCHIVE)) return status;
    const bool has_tokens = loading->request->format && sapq_same_word(loading->request->format, "u16");
    return SAPQ_FAIL(error, status,
                     "%s. If it is no archive, --format %s" AS_IS " takes its bytes as they are",
                     error->message, has_tokens ? "u16" : "raw");
}

static const char *symbol_text(uint8_t symbol) {
    return lasting_text(symbol > ' ' && symbol < 0x7f ? "'%c'" : "byte 0x%02x", symbol);
}

static void tell_of_dropped(const char *name, const sequence_t *sequence) {
    uint64_t dropped = 0;
    uint8_t commonest = 0;
    for (uint32_t symbol = 0; symbol <= UINT8_MAX; symbol++) {
        dropped += sequence->dropped[symbol];
        if (sequence->dropped[symbol] > sequence->dropped[commonest]) commonest = (uint8_t)symbol;
    }
    const uint64_t read =
        dropped + sequence->symbols.length - (sequence->separates ? greater(sequence->records, 1) - 1 : 0);
    if (dropped > 0)
        say("%s: keep dropped %" PRIu64 " of %" PRIu64 " symbols (%.3g%%), most often %s", name, dropped,
            read, 100 * (double)dropped / (double)read, symbol_text(commonest));
}

static void warn_of_unused_keep(const data_request_t *request, const data_t *data) {
    names_t unused = {0};
    for (const char *letter = request->keep; *letter; letter++) {
        const uint8_t symbol = data->folded ? upper((uint8_t)*letter) : (uint8_t)*letter;
        const uint32_t code = sapq_text_code(data->text, symbol);
        if (data->text->length == 0 || code == data->text->sigma ||
            sapq_text_symbol(data->text, code) != symbol)
            name_number(&unused, symbol_text(symbol));
    }
    const char *dash = strchr(request->keep + 1, '-');
    if (unused.texts.count > 0 || (dash && dash[1]))
        say("warning: %s: %s%s%s%s", request->name,
            unused.texts.count > 0 ? "keep names what never occurs in the text: " : "",
            joined(unused.texts, ", "), unused.texts.count > 0 && dash && dash[1] ? "; " : "",
            dash && dash[1] ? "keep lists single symbols, and knows no ranges such as A-Z" : "");
}

static sapq_status_t read_data(loading_t *loading, origin_t origin, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    sequence_t *sequence = &loading->sequence;
    SAPQ_TRY(file_limit(&sequence->limit, error));
    if (request->separator) SAPQ_TRY(parse_separator(request->separator, &sequence->separator, error));
    SAPQ_TRY(origin == FROM_FILE ? read_file_data(loading, error)
                                 : read_dataset(request->name, sequence, error));
    if (request->kind == SAPQ_PREFIX_STRUCTURE || loading->data->has_tokens) return SAPQ_OK;
    if (request->separator && !sequence->folded && request->length > 0)
        return no_records(request->name, error);
    if (request->keep) tell_of_dropped(request->name, sequence);
    loading->data->folded = sequence->folded;
    loading->data->records = sequence->records;
    return sapq_text_from_bytes((const uint8_t *)sequence->symbols.data, sequence->symbols.length,
                                &loading->data->text, error);
}

sapq_status_t data_load_with_layout(const data_request_t *request, data_t *data, layout_t *layout,
                                    sapq_error_t *error) {
    *data = (data_t){.kind = request->kind};
    origin_t origin = FROM_FILE;
    SAPQ_TRY(data_check(request, &origin, error));
    const char *slash = origin == FROM_FILE ? strrchr(request->name, '/') : NULL,
               *name = slash ? slash + 1 : request->name;
    loading_t loading = {request,
                         {.keep = request->keep,
                          .wanted = request->length,
                          .separates = request->separator,
                          .layout = layout,
                          .raw_name = name},
                         data};
    const sapq_status_t status =
        origin == FROM_GENERATOR
            ? generate(request->name, request->kind, request->keep, request->length, data, error)
            : read_data(&loading, origin, error);
    bytes_free(&loading.sequence.symbols);
    if (status == SAPQ_OK && request->keep && request->length > 0) warn_of_unused_keep(request, data);
    if (status == SAPQ_OK && layout && layout->records == 0) {
        layout_begin_record(layout, name);
        layout_keep(layout, 0, data->text->length);
    }
    return status;
}

sapq_status_t data_load(const data_request_t *request, data_t *data, sapq_error_t *error) {
    return data_load_with_layout(request, data, NULL, error);
}
