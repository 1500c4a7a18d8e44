#include "input/lines.h"

void lines_free(lines_t *lines) {
    bytes_free(&lines->undecoded);
    bytes_free(&lines->decoded);
    bytes_free(&lines->line);
}

static void drop_front(bytes_t *bytes, uint64_t count) {
    bytes->length -= count;
    memmove(bytes->data, bytes->data + count, bytes->length);
}

static bool starts_with(const bytes_t *bytes, const char *mark) {
    return bytes->length >= strlen(mark) && memcmp(bytes->data, mark, strlen(mark)) == 0;
}

/* Without a mark, UTF-16 shows as ASCII with every other byte zero. */
static void choose_encoding(lines_t *lines, bool at_end) {
    bytes_t *start = &lines->undecoded;
    if (!at_end && start->length < 4 && !memchr(start->data, '\n', start->length)) return;
    const char *first = start->data;
    const bool two_units = start->length >= 4;
    lines->encoding = BYTES;
    if (starts_with(start, "\xff\xfe") || (two_units && first[0] && !first[1] && first[2] && !first[3]))
        lines->encoding = UTF16_LITTLE;
    if (starts_with(start, "\xfe\xff") || (two_units && !first[0] && first[1] && !first[2] && first[3]))
        lines->encoding = UTF16_BIG;
}

static uint32_t unit_at(const lines_t *lines, uint64_t at) {
    const uint8_t *pair = (const uint8_t *)lines->undecoded.data + at;
    return lines->encoding == UTF16_BIG ? (uint32_t)pair[0] << 8 | pair[1] : (uint32_t)pair[1] << 8 | pair[0];
}

static void append_utf8(bytes_t *out, uint32_t code) {
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    const uint32_t more = (uint32_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    uint8_t bytes[4] = {(uint8_t)(leads[more] | code >> (6 * more))};
    for (uint32_t at = 1; at <= more; at++)
        bytes[at] = 0x80 | (code >> (6 * (more - at)) & 0x3f);
    bytes_append(out, bytes, more + 1);
}

static sapq_status_t decode_utf16(lines_t *lines, bool at_end, sapq_error_t *error) {
    uint64_t at = 0;
    bool whole = true;
    while (whole && at + 2 <= lines->undecoded.length) {
        uint32_t code = unit_at(lines, at);
        if (code >> 11 == 0xd800 >> 11) {
            if (at + 4 > lines->undecoded.length) break;
            at += 2;
            whole = code < 0xdc00 && unit_at(lines, at) >> 10 == 0xdc00 >> 10;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(lines, at) & 0x3ff));
        }
        append_utf8(&lines->decoded, code);
        at += 2;
    }
    drop_front(&lines->undecoded, at);
    if (whole && !(at_end && lines->undecoded.length > 0)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is UTF-16 with a broken or truncated character",
                     source_name(lines->source));
}

/* Leaves next == end only at the end of the source. */
static sapq_status_t refill(lines_t *lines, sapq_error_t *error) {
    for (bool at_end = false; lines->next == lines->end && !at_end;) {
        const char *data = NULL;
        size_t length = 0;
        SAPQ_TRY(source_next(lines->source, &data, &length, error));
        at_end = length == 0;
        bytes_append(&lines->undecoded, data, length);
        if (lines->encoding == UNDECIDED) choose_encoding(lines, at_end);
        lines->decoded.length = 0;
        bytes_append(&lines->decoded, lines->undecoded.data,
                     lines->encoding == BYTES ? lines->undecoded.length : 0);
        if (lines->encoding == BYTES) lines->undecoded.length = 0;
        if (lines->encoding > BYTES) SAPQ_TRY(decode_utf16(lines, at_end, error));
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
    *piece = (piece_t){lines->next, (size_t)(stop - lines->next), stop < lines->end};
    lines->inside_line = !piece->ends_line;
    lines->next = stop + piece->ends_line;
    if (piece->ends_line && *stop == '\r') {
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
