#include "input/lines.h"

#include <errno.h>

enum { SHORTEST_PIECE = 4, LONGEST_UTF16_CHARACTER = 4 };

void lines_free(lines_t *lines) {
    if (lines->decoder) iconv_close(lines->decoder);
    bytes_free(&lines->decoded);
    bytes_free(&lines->line);
}

/* It waits for a second byte only after the first of a mark, so that a person typing is not kept waiting. */
static sapq_status_t choose_decoder(lines_t *lines, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    lines->has_begun = true;
    SAPQ_TRY(source_peek(lines->source, 1, &data, &length, error));
    if (length == 0 || (uint8_t)data[0] < 0xfe) return SAPQ_OK;
    SAPQ_TRY(source_peek(lines->source, 2, &data, &length, error));
    if (length < 2 || (memcmp(data, "\xff\xfe", 2) != 0 && memcmp(data, "\xfe\xff", 2) != 0)) return SAPQ_OK;

    iconv_t decoder = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)decoder == -1)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot decode UTF-16: %s", strerror(errno));
    lines->decoder = decoder;
    return SAPQ_OK;
}

/* Appends some more of a source in UTF-16. A character that a block has cut waits for the next call. */
static sapq_status_t decode_some(lines_t *lines, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(lines->source, LONGEST_UTF16_CHARACTER, &data, &length, error));
    lines->has_ended = length == 0;
    if (lines->has_ended) return SAPQ_OK;

    char block[1 << 14];
    char *input = (char *)data;
    char *output = block;
    size_t room = sizeof block;
    iconv(lines->decoder, &input, &length, &output, &room);
    if (input == data)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is UTF-16 with a broken or truncated character",
                         source_name(lines->source));
    source_skip(lines->source, (size_t)(input - data));
    bytes_append(&lines->decoded, block, sizeof block - room);
    return SAPQ_OK;
}

static sapq_status_t copy_some(lines_t *lines, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_next(lines->source, &data, &length, error));
    lines->has_ended = length == 0;
    bytes_append(&lines->decoded, data, length);
    return SAPQ_OK;
}

/* Leaves next == end only at the end of the source. */
static sapq_status_t refill(lines_t *lines, sapq_error_t *error) {
    if (!lines->has_begun) SAPQ_TRY(choose_decoder(lines, error));
    while (lines->end - lines->next < SHORTEST_PIECE && !line_is_ready(lines) && !lines->has_ended) {
        bytes_drop_front(&lines->decoded, (uint64_t)(lines->next - lines->decoded.data));
        SAPQ_TRY(lines->decoder ? decode_some(lines, error) : copy_some(lines, error));
        lines->next = lines->decoded.data;
        lines->end = lines->next + lines->decoded.length;
        lines->feed = NULL;
        if (lines->after_cr && lines->next < lines->end) {
            lines->next += *lines->next == '\n';
            lines->after_cr = false;
        }
    }
    return SAPQ_OK;
}

static const char *first_of(const char *begin, const char *end, char wanted) {
    const char *found = memchr(begin, wanted, (size_t)(end - begin));
    return found ? found : end;
}

sapq_status_t next_piece(lines_t *lines, piece_t *piece, sapq_error_t *error) {
    SAPQ_TRY(refill(lines, error));
    if (lines->next == lines->end) {
        *piece = (piece_t){lines->inside_line ? "" : NULL, 0, true};
        lines->inside_line = false;
        return SAPQ_OK;
    }
    if (!lines->inside_line) {
        lines->number++;
        /* Files that were joined have a mark at the start of each. */
        while (utf8_mark(lines->next, (size_t)(lines->end - lines->next)) > 0)
            lines->next += 3;
    }
    /* The last search for a line feed is kept, since lines that end in CR alone would each repeat it. */
    if (!lines->feed || lines->feed < lines->next) lines->feed = first_of(lines->next, lines->end, '\n');
    const char *stop = first_of(lines->next, lines->feed, '\r');
    const bool has_line_end = stop < lines->end;
    *piece = (piece_t){lines->next, (size_t)(stop - lines->next), has_line_end || lines->has_ended};
    lines->inside_line = !piece->ends_line;
    lines->next = stop + has_line_end;
    if (has_line_end && *stop == '\r') {
        lines->after_cr = lines->next == lines->end;
        lines->next += !lines->after_cr && *lines->next == '\n';
    }
    return SAPQ_OK;
}

sapq_status_t next_line(lines_t *lines, bytes_t **line, sapq_error_t *error) {
    *line = NULL;
    lines->line.length = 0;
    for (piece_t piece = {0}; !piece.ends_line;) {
        SAPQ_TRY(next_piece(lines, &piece, error));
        if (!piece.data) return SAPQ_OK;
        if (lines->line.length + piece.length > MAX_LINE_BYTES) {
            return at_line(lines,
                           SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                                     "the line is too long: the most is %" PRIu64 " bytes", MAX_LINE_BYTES),
                           error);
        }
        bytes_append(&lines->line, piece.data, piece.length);
    }
    *line = &lines->line;
    return SAPQ_OK;
}

bool line_is_ready(const lines_t *lines) {
    for (const char *at = lines->next; at != lines->end; at++) {
        if (*at == '\n' || *at == '\r') return true;
    }
    return false;
}

sapq_status_t at_line(const lines_t *lines, sapq_status_t status, sapq_error_t *error) {
    return at_place(status, error, "%s, line %" PRIu64, source_name(lines->source), lines->number);
}
