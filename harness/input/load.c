#include "input/load.h"

#include "base/machine.h"
#include "input/datasets.h"
#include "input/fields.h"
#include "input/generators.h"
#include "input/nucleotides.h"
#include "input/reader.h"
#include "input/word_list.h"

#define DEFAULT_SEPARATOR '$'
#define RAW_OVERRIDE "--format raw takes its bytes"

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

static sapq_status_t check_keep(const char *keep, sapq_error_t *error) {
    if (!keep[0]) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "keep names no symbol");
    const char *dash = strchr(keep + 1, '-');
    if (!dash || !dash[1]) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "keep lists single symbols, and knows no ranges such as A-Z. To keep '-', name it last");
}

static sapq_status_t no_records(const char *name, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "a separator parts the records of FASTA or FASTQ, and %s is not read as either", name);
}

sapq_status_t data_check(const data_request_t *request, origin_t *origin, sapq_error_t *error) {
    SAPQ_TRY(data_origin(request->name, origin, error));
    format_t format = FORMAT_UNKNOWN;
    SAPQ_TRY(parse_format(request->format, &format, error));
    if (request->separator && request->is_joined)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "records are either joined or parted by a separator");
    if (request->separator) SAPQ_TRY(check_separator(request, error));
    if (request->keep) SAPQ_TRY(check_keep(request->keep, error));
    if (request->format && *origin != FROM_FILE)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "a format is for files, and %s is none", request->name);
    if (format == FORMAT_U16 && request->keep)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "keep names bytes, and the symbols of u16 are numbers");
    if (request->separator &&
        (format == FORMAT_U16 || *origin == FROM_GENERATOR || request->kind == SAPQ_PREFIX_STRUCTURE))
        return no_records(request->name, error);
    if (request->kind == SAPQ_PREFIX_STRUCTURE &&
        (*origin == FROM_DATASET || has_records(format) || format == FORMAT_U16 || request->keep)) {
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

static sapq_status_t read_list(const loading_t *loading, source_t *source, format_t format,
                               sapq_error_t *error) {
    const data_request_t *request = loading->request;
    if (has_records(format))
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT,
            "%s looks like FASTA or FASTQ, and a prefix structure takes a string a line. If it is "
            "not, " RAW_OVERRIDE,
            source_name(source));
    const word_list_request_t list = {
        .wanted = request->length, .limit = loading->sequence.limit, .is_literal = request->format};
    return read_word_list(source, list, loading->data, error);
}

static sapq_status_t read_part(void *user, source_t *source, format_t format, sapq_error_t *error) {
    loading_t *loading = user;
    const data_request_t *request = loading->request;
    if (request->kind == SAPQ_PREFIX_STRUCTURE) return read_list(loading, source, format, error);
    if (format == FORMAT_U16) {
        loading->data->has_tokens = true;
        return read_tokens(source, request->length, loading->sequence.limit, &loading->data->text, error);
    }

    const sapq_status_t status = read_sequence(source, format, &loading->sequence, error);
    if (status == SAPQ_ERR_ARGUMENT && has_records(format) && !request->format)
        return SAPQ_FAIL(error, status, "%s. If it is no FASTA or FASTQ, " RAW_OVERRIDE, error->message);
    SAPQ_TRY(status);
    return loading->sequence.symbols.length < request->length ? SAPQ_OK : SAPQ_STOPPED;
}

static sapq_status_t read_path(loading_t *loading, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    file_reader_t reader = {.read = read_part, .user = loading, .override = RAW_OVERRIDE};
    SAPQ_TRY(parse_format(request->format, &reader.format, error));
    if (reader.format == FORMAT_U16) reader.override = "--format u16" AS_IS " takes it as it is";
    if (reader.format == FORMAT_RAW) reader.unpacking = UNPACK_STREAMS;
    if (ends_with(or_empty(request->format), AS_IS)) reader.unpacking = UNPACK_NOTHING;
    return read_input(request->name, &reader, error);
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
    const uint64_t read = dropped + sequence->symbols.length - (sequence->is_joined ? 0 : sequence->breaks);
    if (dropped > 0)
        say("%s: keep dropped %" PRIu64 " of %" PRIu64 " symbols (%.3g%%), most often %s", name, dropped,
            read, 100 * (double)dropped / (double)read, symbol_text(commonest));
}

static void tell_of_unused_keep(const data_request_t *request, const data_t *data) {
    names_t unused = {0};
    for (const char *letter = request->keep; *letter; letter++) {
        const uint8_t symbol = data->folded ? upper((uint8_t)*letter) : (uint8_t)*letter;
        if (data->text->length == 0 || !has_symbol(data->text, symbol))
            name_number(&unused, symbol_text(symbol));
    }
    if (unused.texts.count > 0)
        say("%s: keep names what never occurs in the text: %s", request->name, joined(unused.texts, ", "));
}

static sapq_status_t pack_text(const bytes_t *symbols, data_t *data, sapq_error_t *error) {
    sapq_text_free(data->text);
    return sapq_text_from_bytes((const uint8_t *)symbols->data, symbols->length, &data->text, error);
}

/* T and U are one base, and an exact search can find both only if the text spells them alike. */
static sapq_status_t read_u_as_t(loading_t *loading, sapq_error_t *error) {
    data_t *data = loading->data;
    bytes_t *symbols = &loading->sequence.symbols;
    data->reads_u_as_t = data->folded && has_symbol(data->text, 'T') && has_symbol(data->text, 'U');
    if (!data->reads_u_as_t) return SAPQ_OK;

    say("%s has both T and U, so each U is read as T", loading->request->name);
    for (uint64_t at = 0; at < symbols->length; at++) {
        if (symbols->data[at] == 'U') symbols->data[at] = 'T';
    }
    return pack_text(symbols, data, error);
}

/* A file may be a text and yet no reference, in which no read would be found. --format raw takes it. */
static sapq_status_t check_reference(const loading_t *loading, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    const data_t *data = loading->data;
    const bytes_t *symbols = &loading->sequence.symbols;
    if (request->format && !data->folded && !data->has_tokens) return SAPQ_OK;
    if (data->text->length == 0 ||
        (symbols->length > 0 && strspn(symbols->data, " \t\r\n") >= symbols->length))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s gives no symbol to index: it is empty, or has only headers", request->name);

    if (!data->has_nucleotides || !loading->sequence.has_lines) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%s has lines of bases and no FASTA header, so they may be one sequence or several: add "
                     "headers. Or " RAW_OVERRIDE ", line ends included",
                     request->name);
}

static sapq_status_t make_text(loading_t *loading, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    const sequence_t *sequence = &loading->sequence;
    data_t *data = loading->data;
    if (request->separator && !sequence->folded && !request->keep && request->length > 0)
        return no_records(request->name, error);
    if (request->keep) tell_of_dropped(request->name, sequence);

    data->folded = sequence->folded;
    data->is_joined = sequence->breaks > 0 && sequence->is_joined;
    data->is_parted = sequence->breaks > 0 && !sequence->is_joined;
    data->separator = sequence->separator;
    return pack_text(&sequence->symbols, data, error);
}

static sapq_status_t read_data(loading_t *loading, origin_t origin, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    sequence_t *sequence = &loading->sequence;
    SAPQ_TRY(file_limit(&sequence->limit, error));
    if (request->separator) SAPQ_TRY(parse_separator(request->separator, &sequence->separator, error));
    SAPQ_TRY(origin == FROM_FILE ? read_path(loading, error)
                                 : read_dataset(request->name, request->separator, sequence, error));
    return loading->data->text ? SAPQ_OK : make_text(loading, error);
}

static sapq_status_t load(loading_t *loading, origin_t origin, sapq_error_t *error) {
    const data_request_t *request = loading->request;
    data_t *data = loading->data;
    SAPQ_TRY(origin == FROM_GENERATOR
                 ? generate(request->name, request->kind, request->keep, request->length, data, error)
                 : read_data(loading, origin, error));
    if (request->keep && request->length > 0) tell_of_unused_keep(request, data);
    data->has_nucleotides = !data->has_tokens && is_of_nucleotides(data->text);

    layout_t *layout = loading->sequence.layout;
    if (!layout) return SAPQ_OK;
    if (origin == FROM_FILE) SAPQ_TRY(check_reference(loading, error));
    if (data->has_nucleotides) SAPQ_TRY(read_u_as_t(loading, error));
    if (layout->records == 0) {
        layout_begin_record(layout, loading->sequence.raw_name);
        layout_keep(layout, 0, data->text->length);
    }
    return SAPQ_OK;
}

sapq_status_t data_load_with_layout(const data_request_t *request, data_t *data, layout_t *layout,
                                    sapq_error_t *error) {
    *data = (data_t){.kind = request->kind};
    origin_t origin = FROM_FILE;
    SAPQ_TRY(data_check(request, &origin, error));

    const char *slash = origin == FROM_FILE ? strrchr(request->name, '/') : NULL;
    loading_t loading = {.request = request,
                         .sequence = {.keep = request->keep,
                                      .wanted = request->length,
                                      .is_joined = request->is_joined,
                                      .separator = DEFAULT_SEPARATOR,
                                      .layout = layout,
                                      .raw_name = slash ? slash + 1 : request->name},
                         .data = data};
    const sapq_status_t status = load(&loading, origin, error);
    bytes_free(&loading.sequence.symbols);
    return status;
}

sapq_status_t data_load(const data_request_t *request, data_t *data, sapq_error_t *error) {
    return data_load_with_layout(request, data, NULL, error);
}
