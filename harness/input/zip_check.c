#include "input/zip_check.h"

#include <sys/stat.h>
#include <unistd.h>

/* The sizes of the fixed parts, as in PKWARE's APPNOTE, section 4.3. */
enum { HEADER = 30, ENTRY = 46, END = 22, END_64 = 56, LOCATOR_64 = 20, LONGEST_FIELD = UINT16_MAX };

typedef struct directory {
    uint64_t start, end, members;
    uint64_t shift; /* what to add to an offset, for bytes that were put before the archive */
    bool is_split;
} directory_t;

static bool read_at(int file, uint64_t offset, char *bytes, uint64_t count) {
    return offset <= INT64_MAX && pread(file, bytes, count, (off_t)offset) == (ssize_t)count;
}

static bool find_directory(int file, uint64_t length, directory_t *directory) {
    const uint64_t tail_length = lesser(length, END + LONGEST_FIELD), tail_start = length - tail_length;
    AUTO_FREE char *tail = allocate(tail_length, 1);
    if (tail_length < END || !read_at(file, tail_start, tail, tail_length)) return false;
    uint64_t at = tail_length - END;
    while (memcmp(tail + at, "PK\5\6", 4) != 0) {
        if (at-- == 0) return false;
    }
    char wide[END_64];
    const bool is_wide =
        read_at(file, tail_start + at - LOCATOR_64 - END_64, wide, END_64) && memcmp(wide, "PK\6\6", 4) == 0;
    const uint64_t end = tail_start + at - (is_wide ? LOCATOR_64 + END_64 : 0),
                   start = end - (is_wide ? little_endian(wide + 40, 8) : little_endian(tail + at + 12, 4));
    *directory =
        (directory_t){start, end, is_wide ? little_endian(wide + 32, 8) : little_endian(tail + at + 10, 2),
                      start - (is_wide ? little_endian(wide + 48, 8) : little_endian(tail + at + 16, 4)),
                      (is_wide ? little_endian(wide + 16, 4) : little_endian(tail + at + 4, 2)) > 0};
    return true;
}

/* An offset that does not fit the entry is in an extra field, after those of the two sizes that do not. */
static uint64_t offset_of_header(const char *entry) {
    const char *extra = entry + ENTRY + little_endian(entry + 28, 2),
               *end = extra + little_endian(entry + 30, 2);
    const uint64_t offset = little_endian(entry + 42, 4),
                   before = 4 + (little_endian(entry + 20, 4) == UINT32_MAX ? 8U : 0) +
                            (little_endian(entry + 24, 4) == UINT32_MAX ? 8U : 0);
    for (; offset == UINT32_MAX && extra + before + 8 <= end; extra += 4 + little_endian(extra + 2, 2)) {
        if (little_endian(extra, 2) == 1) return little_endian(extra + before, 8);
    }
    return offset;
}

/* libarchive would skip the contents of a folder or a device. What came from a pipe is marked as one. */
static bool has_sound_type(const char *entry) {
    enum { MADE_ON_DOS = 0, MADE_ON_UNIX = 3, DOS_FOLDER = 0x10 };
    const mode_t mode = entry[5] == MADE_ON_UNIX ? (mode_t)little_endian(entry + 40, 2) : 0;
    const bool has_contents = (mode & S_IFMT) == 0 || S_ISREG(mode) || S_ISLNK(mode) || S_ISFIFO(mode);
    return little_endian(entry + 24, 4) == 0 ||
           (has_contents && !(entry[5] == MADE_ON_DOS && (entry[38] & DOS_FOLDER)));
}

/* Moves *at past the entry. */
static bool entry_agrees(int file, const directory_t *directory, uint64_t *at, char *entry, char *header) {
    if (!read_at(file, *at, entry, ENTRY) || memcmp(entry, "PK\1\2", 4) != 0) return false;
    const uint64_t name = little_endian(entry + 28, 2), extra = little_endian(entry + 30, 2);
    if (!read_at(file, *at + ENTRY, entry + ENTRY, name + extra) ||
        !read_at(file, offset_of_header(entry) + directory->shift, header, HEADER + name))
        return false;
    *at += ENTRY + name + extra + little_endian(entry + 32, 2);
    return has_sound_type(entry) && memcmp(header, "PK\3\4", 4) == 0 &&
           memcmp(header + 8, entry + 10, 2) == 0 && little_endian(header + 26, 2) == name &&
           memcmp(header + HEADER, entry + ENTRY, name) == 0;
}

sapq_status_t check_zip(const source_t *source, int file, uint64_t *members, sapq_error_t *error) {
    directory_t directory = {0};
    char start[4] = "";
    const bool is_whole = find_directory(file, source_known_length(source), &directory);
    if (is_whole ? directory.is_split : read_at(file, 0, start, 4) && memcmp(start, "PK\7\x08", 4) == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s is cut short, or is one part of a split zip. " JOIN_ZIP, source_name(source));
    if (!is_whole) return source_damaged(source, "the end of zip's directory is missing", error);
    AUTO_FREE char *entry = allocate(ENTRY + 3 * LONGEST_FIELD + 4, 1),
                   *header = allocate(HEADER + LONGEST_FIELD, 1);
    uint64_t at = directory.start;
    for (*members = 0; at < directory.end; ++*members) {
        if (!entry_agrees(file, &directory, &at, entry, header))
            return source_damaged(source, "zip's directory does not match a member's header", error);
    }
    /* Some programs let the count wrap around. */
    return at == directory.end && (uint16_t)*members == (uint16_t)directory.members
               ? SAPQ_OK
               : source_damaged(source, "zip's directory has the wrong size", error);
}
