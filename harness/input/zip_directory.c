#include "input/zip_directory.h"

#include <unistd.h>

/* The sizes of the records' fixed parts. They, and the places within them below, are those of PKWARE's
 * APPNOTE, section 4.3. */
enum { HEADER = 30, ENTRY = 46, END = 22, WIDE_END = 76, LONGEST_FIELD = UINT16_MAX };

typedef struct directory {
    uint64_t start, end, members;
    bool ends_file;
} directory_t;

static bool read_at(const source_t *source, uint64_t offset, char *bytes, uint64_t count) {
    return offset <= INT64_MAX && pread(source_file(source), bytes, count, (off_t)offset) == (ssize_t)count;
}

/* Its members are SAPQ_NONE if there is none. */
static directory_t find_directory(const source_t *source) {
    const uint64_t length = lesser(source_known_length(source), WIDE_END + END + LONGEST_FIELD);
    const uint64_t tail_start = source_known_length(source) - length;
    g_autofree char *tail = allocate(length, 1);
    const bool has_tail = read_at(source, tail_start, tail, length);

    for (uint64_t stop = length; has_tail && stop >= END; stop--) {
        const uint64_t at = stop - END;
        if (memcmp(tail + at, "PK\5\6", 4) != 0) continue;
        const bool ends_file = stop + little_endian(tail + at + 20, 2) == length;
        if (at < WIDE_END || memcmp(tail + at - WIDE_END, "PK\6\6", 4) != 0)
            return (directory_t){little_endian(tail + at + 16, 4), tail_start + at,
                                 little_endian(tail + at + 10, 2), ends_file};
        const char *wide = tail + at - WIDE_END;
        return (directory_t){little_endian(wide + 48, 8), tail_start + at - WIDE_END,
                             little_endian(wide + 32, 8), ends_file};
    }
    return (directory_t){.members = SAPQ_NONE};
}

bool ends_as_zip(const source_t *source) {
    return find_directory(source).ends_file;
}

/* Compares the method and the name. A header past 4 GiB has its place in an extra field, and is left alone.
 */
static bool agrees_with_header(const source_t *source, const char *entry) {
    const uint64_t name_length = little_endian(entry + 28, 2);
    const uint64_t place = little_endian(entry + 42, 4);
    g_autofree char *header = allocate(HEADER + name_length, 1);
    if (place == UINT32_MAX) return true;
    return read_at(source, place, header, HEADER + name_length) && memcmp(header + 8, entry + 10, 2) == 0 &&
           memcmp(header + 26, entry + 28, 2) == 0 &&
           memcmp(header + HEADER, entry + ENTRY, name_length) == 0;
}

uint64_t count_zip_members(const source_t *source) {
    const directory_t directory = find_directory(source);
    g_autofree char *entry = allocate(ENTRY + LONGEST_FIELD, 1);
    uint64_t at = directory.start;
    uint64_t members = 0;
    for (; at < directory.end; members++) {
        if (!read_at(source, at, entry, ENTRY)) return SAPQ_NONE;
        const uint64_t name_length = little_endian(entry + 28, 2);
        if (!read_at(source, at + ENTRY, entry + ENTRY, name_length) || !agrees_with_header(source, entry))
            return SAPQ_NONE;
        at += ENTRY + name_length + little_endian(entry + 30, 2) + little_endian(entry + 32, 2);
    }
    /* Some programs let the count wrap around. */
    return at == directory.end && (uint16_t)members == (uint16_t)directory.members ? members : SAPQ_NONE;
}
