#include "input/members.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <unistd.h>

#include "base/files.h"
#include "base/lists.h"
#include "input/compression.h"
#include "input/sequence.h"
#include "input/zip_check.h"

enum { TAR_BLOCK = 512, TAR_SUM_AT = 148, TAR_SUM_BYTES = 8, DEEPEST = 3, MOST_NAMED = 5 };

typedef enum container { NO_CONTAINER, ZIP, TAR } container_t;

/* One pass over an archive. */
typedef struct pass {
    source_t *source;
    int file; /* of a zip, which is read by its directory */
    struct archive *archive;
    sapq_error_t source_error; /* which libarchive cannot carry */
    container_t container;
    const member_reader_t *reader;
    const char *name; /* of the archive, for its ending */
    uint32_t depth;
    bool takes_any;   /* file, and not only the records */
    uint64_t members; /* that the directory of a zip has */
    uint64_t files;
    texts_t taken;
} pass_t;

/* The oldest tar has no magic, but every header has its sum. */
static bool is_tar_header(const char *header) {
    uint64_t sum = 0;
    for (size_t at = 0; at < TAR_BLOCK; at++)
        sum += at >= TAR_SUM_AT && at < TAR_SUM_AT + TAR_SUM_BYTES ? ' ' : (uint8_t)header[at];
    char digits[TAR_SUM_BYTES + 1] = "";
    return memchr(header, '\0', TAR_BLOCK) &&
           strtoull(memcpy(digits, header + TAR_SUM_AT, TAR_SUM_BYTES), NULL, 8) == sum;
}

static sapq_status_t sniff_container(source_t *source, container_t *container, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, TAR_BLOCK, &data, &length, error));
    /* One that was written to be split begins with a marker. */
    const size_t marker =
        length >= 8 && (memcmp(data, "PK\7\x08", 4) == 0 || memcmp(data, "PK00", 4) == 0) ? 4 : 0;
    const bool is_zip =
        length >= 4 && (memcmp(data + marker, "PK\3\4", 4) == 0 || memcmp(data, "PK\5\6", 4) == 0);
    const bool is_tar =
        (length >= TAR_BLOCK && is_tar_header(data)) ||
        (length >= 263 && length < TAR_BLOCK && memcmp(data + 257, "ustar", 5) == 0 && data[99] == 0);
    *container = is_zip ? ZIP : is_tar ? TAR : NO_CONTAINER;
    return SAPQ_OK;
}

static la_ssize_t feed(struct archive *archive, void *user, const void **block) {
    pass_t *pass = user;
    const char *data = NULL;
    size_t length = 0;
    if (source_next(pass->source, &data, &length, &pass->source_error) != SAPQ_OK) {
        archive_set_error(archive, -1, "its source failed");
        return -1;
    }
    *block = data;
    return (la_ssize_t)length;
}

/* The source's own failure if it had one, and else libarchive's. */
static sapq_status_t failure_of(const pass_t *pass, sapq_error_t *error) {
    if (pass->source_error.status != SAPQ_OK)
        return SAPQ_FAIL(error, pass->source_error.status, "%s", pass->source_error.message);
    return source_damaged(pass->source, archive_error_string(pass->archive), error);
}

/* libarchive ends its name of a zip's format with the method of the member in hand. It lacks some methods,
 * and fails on some sound members of others. */
static sapq_status_t member_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    const pass_t *pass = state;
    const la_ssize_t got = archive_read_data(pass->archive, block, SOURCE_BLOCK);
    *length = got > 0 ? (size_t)got : 0;
    if (got >= 0) return SAPQ_OK;
    const char *method = pass->container == ZIP ? strchr(archive_format_name(pass->archive), '(') : NULL;
    if (!method || same_text(method, "(deflation)") || same_text(method, "(uncompressed)"))
        return failure_of(pass, error);
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%s has a member whose method is %s, and it cannot be read here: %s. Unpack it first, "
                     "as with `7z x FILE`",
                     source_name(pass->source),
                     same_text(method, "(deflation-64-bit)")
                         ? "Deflate64"
                         : lasting_text("%.*s", (int)strlen(method) - 2, method + 1),
                     or_empty(archive_error_string(pass->archive)));
}

/* What macOS adds to the archives that it makes. */
static bool is_litter(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return strncmp(name, "._", 2) == 0 || same_text(name, ".DS_Store");
}

static sapq_status_t read_source(source_t **source, const char *path, const char *name,
                                 const member_reader_t *reader, uint32_t depth, sapq_error_t *error);

static sapq_status_t read_member(pass_t *pass, struct archive_entry *entry, const char *name,
                                 sapq_error_t *error) {
    const char *place = lasting_text("%s: %s", source_name(pass->source), name);
    if (archive_entry_is_encrypted(entry))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is encrypted: unpack it first", place);
    APPEND(pass->taken, as_utf8(name));
    /* It will not have to be read again. */
    source_keep(pass->source, false);
    AUTO_SOURCE *member = source_from_producer(place, (producer_t){member_block, NULL, pass});
    SAPQ_TRY(unpack_source(&member, UNPACK_ALL, error));
    return read_source(&member, NULL, format_of_path(name) == FORMAT_RAW ? pass->name : name, pass->reader,
                       pass->depth + 1, error);
}

static sapq_status_t visit_entry(pass_t *pass, struct archive_entry *entry, sapq_error_t *error) {
    const char *name = archive_entry_pathname(entry);
    if (!name)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s has a member whose name cannot be decoded: unpack it first",
                         source_name(pass->source));
    const bool is_records = pass->reader->wants_records && format_of_path(name) != FORMAT_RAW,
               is_link = archive_entry_hardlink(entry) || archive_entry_filetype(entry) == AE_IFLNK;
    if (is_litter(name)) return SAPQ_OK;
    if (is_link && is_records && !pass->takes_any)
        say("warning: %s: %s is a link, and is left out", source_name(pass->source), name);
    if (is_link || archive_entry_filetype(entry) != AE_IFREG) return SAPQ_OK;
    pass->files++;
    return is_records || pass->takes_any ? read_member(pass, entry, name, error) : SAPQ_OK;
}

static int open_archive(pass_t *pass) {
    if (pass->container == TAR) {
        archive_read_support_format_tar(pass->archive);
        return archive_read_open(pass->archive, pass, NULL, feed, NULL);
    }
    archive_read_support_format_zip_seekable(pass->archive);
    /* Else it would hide what macOS adds, on that system. */
    archive_read_set_format_option(pass->archive, "zip", "mac-ext", NULL);
    return lseek(pass->file, 0, SEEK_SET) == 0 ? archive_read_open_fd(pass->archive, pass->file, SOURCE_BLOCK)
                                               : ARCHIVE_FATAL;
}

static sapq_status_t visit_entries(pass_t *pass, sapq_error_t *error) {
    if (pass->container == ZIP && pass->members == 0) return SAPQ_OK;
    if (open_archive(pass) != ARCHIVE_OK) return failure_of(pass, error);
    uint64_t seen = 0;
    for (struct archive_entry *entry = NULL;; seen++) {
        const int status = archive_read_next_header(pass->archive, &entry);
        if (status == ARCHIVE_EOF) break;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) return failure_of(pass, error);
        SAPQ_TRY(visit_entry(pass, entry, error));
    }
    if (pass->container == ZIP)
        return seen == pass->members
                   ? SAPQ_OK
                   : source_damaged(pass->source, "two members of the zip are in one place", error);
    /* libarchive takes a tar that is cut between two members for whole. */
    if (archive_filter_bytes(pass->archive, -1) == archive_read_header_position(pass->archive))
        return source_damaged(pass->source, "tar's end marker is missing", error);
    /* A checksum of the stream around it comes last. */
    const char *data = NULL;
    for (size_t length = 1; length > 0;)
        SAPQ_TRY(source_next(pass->source, &data, &length, error));
    return SAPQ_OK;
}

static sapq_status_t run_pass(pass_t *pass, source_t *source, sapq_error_t *error) {
    pass->source = source;
    pass->archive = checked(archive_read_new());
    pass->files = 0;
    /* libarchive drops a name that the locale cannot spell. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    const sapq_status_t status = visit_entries(pass, error);
    uselocale(before);
    if (utf8) freelocale(utf8);
    archive_read_free(pass->archive);
    if (pass->taken.count == 0 || (status != SAPQ_OK && status != SAPQ_STOPPED)) return status;
    const size_t named = lesser(MOST_NAMED, pass->taken.count);
    const char *more =
        named < pass->taken.count ? lasting_text(" and %zu more", pass->taken.count - named) : "";
    say("%s: read %s %s%s", source_name(source),
        pass->takes_any ? "its only file," : "its FASTA and FASTQ, in order:",
        joined((texts_t){pass->taken.items, named}, ", "), more);
    return status;
}

/* `path` is where the source can be opened anew, or NULL. */
static sapq_status_t read_source(source_t **source, const char *path, const char *name,
                                 const member_reader_t *reader, uint32_t depth, sapq_error_t *error) {
    pass_t pass = {.reader = reader, .name = name, .depth = depth};
    SAPQ_TRY(sniff_container(*source, &pass.container, error));
    if (pass.container == NO_CONTAINER && depth == 0 && ends_with(name, ".zip"))
        say("warning: %s does not begin as a zip does, so it is read as its own bytes. Is it the last part "
            "of a split one? " JOIN_ZIP,
            name);
    if (pass.container == NO_CONTAINER) return reader->read(reader->user, *source, name, error);
    if (depth == DEEPEST)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%s is an archive within %d others: unpack it first",
                         source_name(*source), DEEPEST);
    if (pass.container == ZIP) {
        SAPQ_TRY(source_as_file(source, &pass.file, error));
        SAPQ_TRY(check_zip(*source, pass.file, &pass.members, error));
        path = NULL;
    }
    source_keep(*source, !path);
    SAPQ_TRY(run_pass(&pass, *source, error));
    if (pass.taken.count > 0) return SAPQ_OK;
    if (path) {
        source_close(source);
        SAPQ_TRY(source_open(path, source, error));
    } else if (!source_rewind(*source)) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "%s is an archive too large to go through twice from a pipe: name it as a file",
                         source_name(*source));
    }
    pass.takes_any = pass.files == 1;
    if (pass.takes_any) return run_pass(&pass, *source, error);
    say("%s is a %s of %" PRIu64 " files%s, so it is read as its own bytes, headers included",
        source_name(*source), pass.container == ZIP ? "zip" : "tar", pass.files,
        reader->wants_records ? ", none named as FASTA or FASTQ" : "");
    return reader->read(reader->user, *source, "", error);
}

sapq_status_t read_members(const char *path, const member_reader_t *reader, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    const sapq_status_t status =
        read_source(&source, is_pipe(path) || is_inherited(path) ? NULL : path, path, reader, 0, error);
    return status == SAPQ_STOPPED ? SAPQ_OK : status;
}
