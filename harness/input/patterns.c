#include "input/patterns.h"

#include "input/fields.h"

void pattern_reader_free(pattern_reader_t *reader) {
    record_reader_free(&reader->records);
    bytes_free(&reader->name);
    bytes_free(&reader->symbols);
}

pattern_reader_t pattern_reader(source_t *source, format_t format) {
    return (pattern_reader_t){.records = {.lines = {.source = source}, .is_fastq = format == FORMAT_FASTQ},
                              .format = format};
}

static sapq_status_t next_of_lines(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    lines_t *lines = &reader->records.lines;
    while (!*found) {
        bytes_t *line = NULL;
        SAPQ_TRY(next_line(lines, &line, error));
        if (!line) return SAPQ_OK;
        fields_t fields = fields_of(line);
        *found = has_field(&fields);
        const bool is_quoted = line->data[0] == '"' &&
                               read_string_field(&fields, "it", false, &reader->symbols, NULL) == SAPQ_OK &&
                               !has_field(&fields);
        reader->is_bare_line = !is_quoted;
        if (is_quoted) break;
        reader->symbols.length = 0;
        bytes_append(&reader->symbols, line->data, line->length);
    }
    /* A later line may be so by chance, in patterns that were cut from prose. */
    if (reader->count == 0 && reader->is_bare_line && !reader->is_literal &&
        is_oddly_quoted(reader->symbols.data, reader->symbols.length))
        return at_line(lines, SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, ODD_QUOTES), error);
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

static sapq_status_t read_pizza_chili_header(pattern_reader_t *reader, source_t *source,
                                             sapq_error_t *error) {
    enum { LONGEST_HEADER = 1 << 14 };
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, LONGEST_HEADER, &data, &length, error));
    const char *header = data + utf8_mark(data, length);
    const char *line_end = memchr(data, '\n', length);
    if (strncmp(header, PIZZA_CHILI_HEADER, strlen(PIZZA_CHILI_HEADER)) != 0)
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT,
            "%s is in Pizza&Chili's format, which counts bytes, and does not begin with its header. "
            "If it is UTF-16, convert it with `iconv -f UTF-16 -t UTF-8`",
            source_name(source));

    char *rest = NULL;
    reader->promised = strtoull(header + strlen(PIZZA_CHILI_HEADER), &rest, 10);
    if (strncmp(rest, " length=", 8) == 0) reader->length = strtoull(rest + 8, NULL, 10);
    if (reader->length == 0 || reader->length > MAX_LINE_BYTES || !line_end)
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT,
            "%s: a Pizza&Chili header reads '# number=N length=M ...', with M from 1 to %" PRIu64,
            source_name(source), MAX_LINE_BYTES);
    source_skip(source, (size_t)(line_end + 1 - data));
    return SAPQ_OK;
}

/* The patterns stand end to end, and may hold line ends, so nothing is decoded. */
static sapq_status_t next_of_pizza_chili(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    enum { LONGEST_LINE_END = 2 };
    source_t *source = reader->records.lines.source;
    if (reader->count == 0) SAPQ_TRY(read_pizza_chili_header(reader, source, error));

    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, greater(reader->length, LONGEST_LINE_END + 1), &data, &length, error));
    *found = reader->count < reader->promised;
    const bool is_over = length <= LONGEST_LINE_END && strspn(data, "\r\n") >= length;
    if (*found ? length < reader->length : !is_over)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s: its Pizza&Chili header promises %" PRIu64 " patterns of %" PRIu64
                         " bytes, and %s bytes follow",
                         source_name(source), reader->promised, reader->length, *found ? "fewer" : "more");
    if (!*found) return SAPQ_OK;

    bytes_append(&reader->symbols, data, reader->length);
    source_skip(source, reader->length);
    append_number(&reader->name, reader->count + 1);
    return SAPQ_OK;
}

sapq_status_t next_pattern(pattern_reader_t *reader, bool *found, sapq_error_t *error) {
    *found = false;
    reader->name.length = reader->symbols.length = 0;
    if (has_records(reader->format)) {
        SAPQ_TRY(next_of_records(reader, found, error));
    } else if (reader->format == FORMAT_PIZZA_CHILI) {
        SAPQ_TRY(next_of_pizza_chili(reader, found, error));
    } else {
        SAPQ_TRY(next_of_lines(reader, found, error));
    }
    reader->count += *found;
    return SAPQ_OK;
}

/* Bases are often written in blocks of three or more. Any other blank within a line may part two columns. */
static bool is_one_sequence(const bytes_t *line) {
    enum { SHORTEST_BLOCK = 3 };
    const char *start = line->data + strspn(line->data, " \t");
    const char *stop = start + strspn(start, SEQUENCE_SYMBOLS);
    if (strspn(start, BASES) >= SHORTEST_BLOCK && start + strspn(start, BASES " ") > stop)
        stop = start + strspn(start, BASES " ");
    return stop + strspn(stop, " \t") == line->data + line->length;
}

sapq_status_t check_is_sequence(const pattern_reader_t *reader, sapq_error_t *error) {
    const bytes_t *line = &reader->symbols;
    if (!reader->is_bare_line || reader->is_literal) return SAPQ_OK;
    if (are_letters(line->data, line->length) || is_one_sequence(line)) return SAPQ_OK;
    sapq_error_set(error, SAPQ_ERR_ARGUMENT,
                   "the text is of sequences, and '%.40s' is not one sequence. Of a table, pass that column "
                   "alone, as with `cut -f 2`. To search for a line as it is, put it in double quotes",
                   line->data);
    return at_line(&reader->records.lines, SAPQ_ERR_ARGUMENT, error);
}
