#include "input/sequence.h"

#include <endian.h>

#include "input/compression.h"
#include "input/records.h"

typedef struct reader {
    sequence_t *sequence;
    const char *name;
    bool kept[256];
    format_t format;
    bool record_begins; /* with the next symbol that is kept */
} reader_t;

sapq_status_t parse_format(const char *name, format_t *format, sapq_error_t *error) {
    uint32_t index = 0;
    SAPQ_TRY(sapq_choose_word(
        name, (const char *const[]){"raw", "fasta", "fastq", "u16", "raw" AS_IS, "u16" AS_IS, NULL}, "format",
        &index, error));
    *format =
        (const format_t[]){FORMAT_RAW, FORMAT_FASTA, FORMAT_FASTQ, FORMAT_U16, FORMAT_RAW, FORMAT_U16}[index];
    return SAPQ_OK;
}

format_t format_of_path(const char *path) {
    static const char *const fasta[] = {".fa",  ".fasta", ".fna", ".faa", ".ffn",
                                        ".frn", ".fas",   ".fsa", ".mfa", ".mpfa"};
    AUTO_FREE char *name = unpacked_name(path);
    if (ends_with(name, ".zip") || ends_with(name, ".tar") || ends_with(name, ".tgz"))
        name[strlen(name) - 4] = '\0';
    for (size_t at = 0; at < COUNT_OF(fasta); at++) {
        if (ends_with(name, fasta[at])) return FORMAT_FASTA;
    }
    return ends_with(name, ".fq") || ends_with(name, ".fastq") ? FORMAT_FASTQ : FORMAT_RAW;
}

sapq_status_t too_long(const char *name, uint64_t limit, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                     "%s is too long: the largest n that works here is %" PRIu64 "; --length takes a prefix",
                     name, limit);
}

static bool is_full(const sequence_t *sequence) {
    return sequence->symbols.length >= sequence->wanted;
}

/* Appends those of the bytes that are kept, in upper case unless the format is raw. */
static sapq_status_t append_kept(reader_t *reader, const char *data, size_t length, sapq_error_t *error) {
    sequence_t *sequence = reader->sequence;
    bytes_t *symbols = &sequence->symbols;
    const bool is_raw = reader->format == FORMAT_RAW;
    uint64_t end = symbols->length;
    /* This makes room for them all, and for a separator. */
    bytes_append(symbols, data, length);
    bytes_append(symbols, "", 1);
    uint64_t unplaced = end; /* the first symbol that the layout has not been told of */
    for (size_t at = 0; at < length && end < sequence->wanted; at++) {
        const uint8_t symbol = is_raw ? (uint8_t)data[at] : upper((uint8_t)data[at]);
        if (!is_raw && is_blank((char)symbol)) continue;
        if (!reader->kept[symbol]) {
            sequence->dropped[symbol]++;
            if (!sequence->layout) continue;
            layout_keep(sequence->layout, unplaced, end - unplaced);
            layout_drop(sequence->layout);
            unplaced = end;
            continue;
        }
        if (reader->record_begins && sequence->records++ > 0 && sequence->separates) {
            symbols->data[end++] = (char)sequence->separator;
            unplaced = end;
        }
        reader->record_begins = false;
        symbols->data[end++] = (char)symbol;
    }
    symbols->length = lesser(end, sequence->wanted);
    if (sequence->layout) layout_keep(sequence->layout, unplaced, symbols->length - unplaced);
    return symbols->length > reader->sequence->limit ? too_long(reader->name, reader->sequence->limit, error)
                                                     : SAPQ_OK;
}

format_t format_of_start(const char *data, size_t length) {
    size_t at = 0;
    while (at < length && memchr("\xef\xbb\xbf\xff\xfe\r\n \t", data[at], 10))
        at++; /* the zero too, for UTF-16 */
    if (at == length) return FORMAT_RAW;
    if (data[at] == '>' || (data[at] == ';' && memmem(data, length, "\n>", 2))) return FORMAT_FASTA;
    const bool has_plus =
        memmem(data, length, "\n+", 2) || memmem(data, length, "\r+", 2) || memmem(data, length, "\n\0+", 3);
    return data[at] == '@' && has_plus ? FORMAT_FASTQ : FORMAT_RAW;
}

static sapq_status_t read_raw(reader_t *reader, source_t *source, bool *looks_like_records,
                              sapq_error_t *error) {
    const sequence_t *sequence = reader->sequence;
    if (sequence->layout && sequence->layout->records == 0)
        layout_begin_record(sequence->layout, sequence->raw_name);
    if (!sequence->keep && lesser(source_known_length(source), sequence->wanted) > sequence->limit)
        return too_long(reader->name, sequence->limit, error);
    for (size_t length = 1; length > 0 && !is_full(sequence); looks_like_records = NULL) {
        const char *data = NULL;
        SAPQ_TRY(source_next(source, &data, &length, error));
        if (looks_like_records) *looks_like_records = format_of_start(data, length) != FORMAT_RAW;
        SAPQ_TRY(append_kept(reader, data, length, error));
    }
    return SAPQ_OK;
}

static sapq_status_t read_records(reader_t *reader, source_t *source, sapq_error_t *error) {
    AUTO_RECORDS records = {.lines = {.source = source}, .is_fastq = reader->format == FORMAT_FASTQ};
    sequence_t *sequence = reader->sequence;
    sequence->folded = true;
    for (bool is_first = true; !is_full(sequence); is_first = false) {
        record_piece_t piece;
        SAPQ_TRY(next_record_piece(&records, &piece, error));
        if (piece.kind == END_OF_RECORDS) break;
        if (piece.kind == NEW_RECORD || is_first) {
            reader->record_begins = true;
            if (sequence->layout) layout_begin_record(sequence->layout, or_empty(records.name.data));
        }
        if (piece.kind == MORE_SYMBOLS)
            SAPQ_TRY(at_line(&records.lines, append_kept(reader, piece.data, piece.length, error), error));
    }
    return SAPQ_OK;
}

sapq_status_t read_sequence(source_t *source, format_t format, sequence_t *sequence, bool *looks_like_records,
                            sapq_error_t *error) {
    reader_t reader = {.sequence = sequence, .name = source_name(source), .format = format};
    memset(reader.kept, !sequence->keep, sizeof reader.kept);
    for (const char *symbol = sequence->keep; symbol && *symbol; symbol++)
        reader.kept[format == FORMAT_RAW ? (uint8_t)*symbol : upper((uint8_t)*symbol)] = true;
    return format == FORMAT_RAW ? read_raw(&reader, source, looks_like_records, error)
                                : read_records(&reader, source, error);
}

sapq_status_t read_tokens(source_t *source, uint64_t wanted, uint64_t limit, sapq_text_t **text,
                          sapq_error_t *error) {
    AUTO_BYTES bytes = {0};
    for (size_t length = 1; length > 0 && bytes.length / 2 < wanted;) {
        const char *data = NULL;
        SAPQ_TRY(source_next(source, &data, &length, error));
        bytes_append(&bytes, data, length);
        if (lesser(bytes.length / 2, wanted) > limit) return too_long(source_name(source), limit, error);
    }
    const uint64_t count = lesser(bytes.length / 2, wanted);
    if (count < wanted && bytes.length % 2 != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s has %" PRIu64 " bytes, an odd number, and u16 takes two a symbol",
                         source_name(source), bytes.length);
    uint16_t *symbols = (uint16_t *)bytes.data;
    for (uint64_t at = 0; at < count; at++)
        symbols[at] = le16toh(symbols[at]);
    return sapq_text_from_symbols(symbols, count, text, error);
}
