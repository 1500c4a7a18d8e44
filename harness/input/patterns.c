#include "input/patterns.h"

#include "input/fields.h"

void pattern_reader_free(pattern_reader_t *reader) {
    record_reader_free(&reader->records);
    bytes_free(&reader->name);
    bytes_free(&reader->symbols);
}

pattern_reader_t pattern_reader(source_t *source, format_t format) {
    return (pattern_reader_t){.records = {.lines = {.source = source}, .is_fastq = format == FORMAT_FASTQ},
                              .has_records = format != FORMAT_RAW};
}

static sapq_status_t next_of_lines(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    lines_t *lines = &reader->records.lines;
    while (!*found) {
        bytes_t *line = NULL;
        SAPQ_TRY(next_line(lines, &line, error));
        if (!line) return SAPQ_OK;
        if (!reader->warned && is_oddly_quoted(line->data, line->length)) {
            say("warning: %s, line %" PRIu64 ": " ODD_QUOTES, source_name(lines->source), lines->number);
            reader->warned = true;
        }
        fields_t fields = fields_of(line);
        *found = has_field(&fields);
        if (line->data[0] == '"' &&
            read_string_field(&fields, "it", false, &reader->symbols, NULL) == SAPQ_OK && !has_field(&fields))
            break;
        reader->symbols.length = 0;
        bytes_append(&reader->symbols, line->data, line->length);
    }
    append_number(&reader->name, lines->number);
    return SAPQ_OK;
}

static void begin_record(pattern_reader_t *reader, bool *found) {
    *found = true;
    bytes_append(&reader->name, reader->records.name.data, reader->records.name.length);
    if (reader->name.length == 0) append_number(&reader->name, reader->count + 1);
}

static sapq_status_t next_of_records(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    if (reader->has_next) begin_record(reader, found);
    for (record_piece_t piece;;) {
        SAPQ_TRY(next_record_piece(&reader->records, &piece, error));
        reader->has_next = piece.kind == NEW_RECORD && *found;
        if (piece.kind == END_OF_RECORDS || reader->has_next) return SAPQ_OK;
        if (!*found) begin_record(reader, found);
        if (!piece.has_blanks) bytes_append(&reader->symbols, piece.data, piece.length);
        for (size_t at = 0; piece.has_blanks && at < piece.length; at++)
            bytes_append(&reader->symbols, piece.data + at, !is_blank(piece.data[at]));
        if (reader->symbols.length > MAX_LINE_BYTES)
            return at_line(
                &reader->records.lines,
                SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "the pattern is too long: the most is %" PRIu64 " symbols",
                          MAX_LINE_BYTES),
                error);
    }
}

sapq_status_t next_pattern(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    *found = false;
    reader->name.length = reader->symbols.length = 0;
    SAPQ_TRY((reader->has_records ? next_of_records : next_of_lines)(reader, found, error));
    reader->count += *found;
    return SAPQ_OK;
}
