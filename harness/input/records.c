#include "input/records.h"

enum { LONGEST_NAME = 1 << 16 };

void record_reader_free(record_reader_t *reader) {
    lines_free(&reader->lines);
    bytes_free(&reader->name);
}

/* Decides what a line is from its first symbol. */
static sapq_status_t begin_line(record_reader_t *reader, char first, sapq_error_t *error) {
    const bool fastq = reader->is_fastq;
    reader->line = IGNORED_LINE;
    if (reader->stage == IN_QUALITY) {
        reader->line = QUALITY_LINE;
    } else if (first == (fastq ? '@' : '>') && (!fastq || reader->stage == BETWEEN_RECORDS)) {
        reader->stage = IN_SEQUENCE;
        reader->line = HEADER_LINE;
        reader->name.length = 0;
        reader->name_ended = reader->has_gaps = false;
    } else if (is_comment_mark(first)) {
        /* In the oldest FASTA a comment is the header. */
        if (!fastq && first == ';') reader->stage = IN_SEQUENCE;
    } else if (reader->stage == BETWEEN_RECORDS) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "expected a %s header, which begins with '%c'",
                         fastq ? "FASTQ" : "FASTA", fastq ? '@' : '>');
    } else if (fastq && first == '+') {
        reader->stage = reader->unscored > 0 ? IN_QUALITY : BETWEEN_RECORDS;
    } else {
        reader->line = SEQUENCE_LINE;
    }
    return SAPQ_OK;
}

/* A control character ends a name as a blank does: NCBI parts merged headers with one. */
static sapq_status_t take_name(record_reader_t *reader, piece_t piece, sapq_error_t *error) {
    size_t begin = 0;
    while (reader->name.length == 0 && begin < piece.length && (uint8_t)piece.data[begin] <= ' ')
        begin++;
    size_t end = begin;
    while (!reader->name_ended && end < piece.length && (uint8_t)piece.data[end] > ' ')
        end++;
    bytes_append(&reader->name, piece.data + begin, end - begin);
    reader->name_ended = reader->name_ended || end < piece.length;
    if (reader->name.length <= LONGEST_NAME) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "the record's name is too long: the most is %d bytes",
                     LONGEST_NAME);
}

/* These two loops have no exit, so that they compile to vectors. */
static size_t count_blanks(piece_t piece) {
    uint32_t blanks = 0;
    for (size_t at = 0; at < piece.length; at++)
        blanks += (piece.data[at] == ' ') | (piece.data[at] == '\t');
    return blanks;
}

bool are_letters(const char *data, size_t length) {
    uint8_t others = 0;
    for (size_t at = 0; at < length; at++)
        others |= (uint8_t)((data[at] | 0x20) - 'a') >= 26;
    return !others;
}

static sapq_status_t take_symbols(record_reader_t *reader, piece_t piece, record_piece_t *out,
                                  sapq_error_t *error) {
    const bool is_plain = are_letters(piece.data, piece.length);
    for (size_t at = 0; !is_plain && at < piece.length; at++) {
        const uint8_t symbol = (uint8_t)piece.data[at];
        reader->has_gaps = reader->has_gaps || symbol == '-';
        if (!is_sequence_symbol(symbol) && !is_blank((char)symbol))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "'%c' (byte 0x%02x) cannot be in a sequence, which has letters and * - . only",
                             symbol > ' ' && symbol < 0x7f ? symbol : '?', symbol);
    }
    const size_t blanks = is_plain ? 0 : count_blanks(piece);
    reader->unscored += piece.length - blanks;
    *out = (record_piece_t){MORE_SYMBOLS, piece.data, piece.length, blanks > 0};
    return SAPQ_OK;
}

static sapq_status_t take_quality(record_reader_t *reader, piece_t piece, sapq_error_t *error) {
    const size_t scores = piece.length - count_blanks(piece);
    if (scores > reader->unscored)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the record's quality is not as long as its sequence");
    reader->unscored -= scores;
    if (reader->unscored == 0) reader->stage = BETWEEN_RECORDS;
    return SAPQ_OK;
}

/* grep puts a line "--" between the records that it finds. In an alignment the same line is two gaps. */
static bool is_divider(const record_reader_t *reader, piece_t piece) {
    if (reader->line != BLANK_LINE || !piece.ends_line || piece.length != 2) return false;
    const bool may_end_record = reader->stage == BETWEEN_RECORDS || (!reader->is_fastq && !reader->has_gaps);
    return may_end_record && memcmp(piece.data, "--", 2) == 0;
}

static sapq_status_t take_piece(record_reader_t *reader, piece_t piece, record_piece_t *out,
                                sapq_error_t *error) {
    if (is_divider(reader, piece)) {
        reader->stage = BETWEEN_RECORDS;
        return SAPQ_OK;
    }
    while (reader->line == BLANK_LINE && piece.length > 0) {
        if (!is_blank(*piece.data)) SAPQ_TRY(begin_line(reader, *piece.data, error));
        if (reader->line == BLANK_LINE || reader->line == HEADER_LINE)
            piece = (piece_t){piece.data + 1, piece.length - 1, piece.ends_line};
    }
    if (reader->line == HEADER_LINE) SAPQ_TRY(take_name(reader, piece, error));
    if (reader->line == HEADER_LINE && piece.ends_line) out->kind = NEW_RECORD;
    if (reader->line == SEQUENCE_LINE) SAPQ_TRY(take_symbols(reader, piece, out, error));
    if (reader->line == QUALITY_LINE) SAPQ_TRY(take_quality(reader, piece, error));
    if (piece.ends_line) reader->line = BLANK_LINE;
    return SAPQ_OK;
}

sapq_status_t next_record_piece(record_reader_t *reader, record_piece_t *piece, sapq_error_t *error) {
    for (*piece = (record_piece_t){0}; piece->kind == END_OF_RECORDS;) {
        piece_t next;
        SAPQ_TRY(next_piece(&reader->lines, &next, error));
        if (!next.data && reader->is_fastq && reader->stage != BETWEEN_RECORDS)
            return at_line(&reader->lines,
                           SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the last record is truncated"), error);
        if (!next.data) break;
        SAPQ_TRY(at_line(&reader->lines, take_piece(reader, next, piece, error), error));
    }
    return SAPQ_OK;
}
