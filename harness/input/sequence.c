#include "input/sequence.h"

#include <endian.h>

#include "input/records.h"

typedef struct reader {
    sequence_t *sequence;
    const char *name;
    bool kept[256];
    bool is_raw;
} reader_t;

static sapq_status_t too_long(const char *name, uint64_t limit, sapq_error_t *error) {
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
    const bool is_raw = reader->is_raw;
    const uint64_t wanted = sequence->wanted;
    uint64_t end = symbols->length;
    uint64_t unplaced = end; /* the first symbol that the layout has not been told of */
    bool is_at_break = sequence->is_at_break;

    /* This makes room for them all, and for a separator before them. Any other stands for a dropped symbol.
     */
    bytes_append(symbols, data, length);
    bytes_append(symbols, "", 1);
    char *text = symbols->data;

    for (size_t at = 0; at < length && end < wanted; at++) {
        const uint8_t symbol = is_raw ? (uint8_t)data[at] : upper((uint8_t)data[at]);
        if (!is_raw && is_blank((char)symbol)) continue;
        if (!reader->kept[symbol]) {
            sequence->dropped[symbol]++;
            is_at_break = true;
            if (!sequence->layout) continue;
            layout_keep(sequence->layout, unplaced, end - unplaced);
            layout_drop(sequence->layout);
            unplaced = end;
            continue;
        }
        if (is_at_break && end > 0) {
            sequence->breaks++;
            if (!sequence->is_joined) text[end++] = (char)sequence->separator;
            unplaced = end;
        }
        is_at_break = false;
        text[end++] = (char)symbol;
    }

    sequence->is_at_break = is_at_break;
    symbols->length = lesser(end, wanted);
    text[symbols->length] = '\0';
    if (sequence->layout) layout_keep(sequence->layout, unplaced, symbols->length - unplaced);
    return symbols->length > sequence->limit ? too_long(reader->name, sequence->limit, error) : SAPQ_OK;
}

static void look_for_lines(sequence_t *sequence, const char *data, size_t length) {
    const char *end = data + length;
    const char *rest = data;
    if (!sequence->has_line_end) {
        rest = memchr(data, '\n', length);
        if (!rest) rest = memchr(data, '\r', length);
    }
    sequence->has_line_end = rest;
    for (; rest && rest < end && !sequence->has_lines; rest++)
        sequence->has_lines = *rest != '\n' && *rest != '\r';
}

static sapq_status_t read_raw(reader_t *reader, source_t *source, sapq_error_t *error) {
    sequence_t *sequence = reader->sequence;
    if (sequence->keep && !sequence->is_joined && reader->kept[sequence->separator])
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "keep names '%c', which so cannot stand for what is dropped: name another "
                         "--separator, or give --joined",
                         sequence->separator);
    if (!sequence->keep && lesser(source_known_length(source), sequence->wanted) > sequence->limit)
        return too_long(reader->name, sequence->limit, error);
    if (sequence->layout && sequence->layout->records == 0)
        layout_begin_record(sequence->layout, sequence->raw_name);

    for (size_t length = 1; length > 0 && !is_full(sequence);) {
        const char *data = NULL;
        SAPQ_TRY(source_next(source, &data, &length, error));
        if (sequence->layout) look_for_lines(sequence, data, length);
        SAPQ_TRY(append_kept(reader, data, length, error));
    }
    return SAPQ_OK;
}

static sapq_status_t read_records(reader_t *reader, source_t *source, format_t format, sapq_error_t *error) {
    AUTO_RECORDS records = {.lines = {.source = source}, .is_fastq = format == FORMAT_FASTQ};
    sequence_t *sequence = reader->sequence;
    sequence->folded = true;
    for (bool is_first = true; !is_full(sequence); is_first = false) {
        record_piece_t piece;
        SAPQ_TRY(next_record_piece(&records, &piece, error));
        if (piece.kind == END_OF_RECORDS) break;
        if (piece.kind == NEW_RECORD || is_first) {
            sequence->is_at_break = true;
            if (sequence->layout) layout_begin_record(sequence->layout, or_empty(records.name.data));
        }
        if (piece.kind == MORE_SYMBOLS)
            SAPQ_TRY(at_line(&records.lines, append_kept(reader, piece.data, piece.length, error), error));
    }
    return SAPQ_OK;
}

sapq_status_t read_sequence(source_t *source, format_t format, sequence_t *sequence, sapq_error_t *error) {
    reader_t reader = {.sequence = sequence, .name = source_name(source), .is_raw = !has_records(format)};
    memset(reader.kept, !sequence->keep, sizeof reader.kept);
    for (const char *symbol = sequence->keep; symbol && *symbol; symbol++)
        reader.kept[reader.is_raw ? (uint8_t)*symbol : upper((uint8_t)*symbol)] = true;
    return reader.is_raw ? read_raw(&reader, source, error) : read_records(&reader, source, format, error);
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
