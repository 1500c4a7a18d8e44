#include "input/archives.h"

#include <locale.h>
#include <unistd.h>

#include "base/lists.h"
#include "input/format.h"
#include "input/unpacker.h"
#include "input/zip_directory.h"

typedef struct visitor {
    file_visitor_t visit;
    void *user;
    uint64_t entries; /* so far, of any type */
} visitor_t;

/* What macOS adds to the archives that it makes. */
static bool is_litter(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    return strncmp(name, "._", 2) == 0 || same_text(name, ".DS_Store");
}

/* What keeps an entry that is no folder from being read, or NULL. */
static const char *obstacle_in(struct archive_entry *entry) {
    if (archive_entry_hardlink(entry) || archive_entry_filetype(entry) == AE_IFLNK) return "is a link";
    if (archive_entry_filetype(entry) != AE_IFREG) return "is no regular file";
    if (archive_entry_is_encrypted(entry)) return "is encrypted";
    return archive_entry_sparse_count(entry) > 0 ? "is stored with holes" : NULL;
}

static sapq_status_t visit_entry(unpacker_t *unpacker, struct archive_entry *entry, const visitor_t *visitor,
                                 sapq_error_t *error) {
    const char *name = as_utf8(archive_entry_pathname(entry));
    if (!name) name = "a member whose name cannot be decoded";
    const bool is_folder = archive_entry_filetype(entry) == AE_IFDIR && archive_entry_size(entry) == 0;
    if (is_folder || is_litter(name)) return SAPQ_OK;

    g_autofree char *place = formatted("%s: %s", source_name(unpacker->source), name);
    if (obstacle_in(entry))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s %s, and cannot be read: unpack the archive first",
                         place, obstacle_in(entry));
    AUTO_SOURCE *file = source_from_producer(place, (producer_t){unpacker_produce, NULL, unpacker});
    return visitor->visit(visitor->user, &file, name, error);
}

/* `status` and `entry` are what reading the first header gave. */
static sapq_status_t visit_entries(unpacker_t *unpacker, int status, struct archive_entry *entry,
                                   visitor_t *visitor, sapq_error_t *error) {
    for (; status != ARCHIVE_EOF; status = archive_read_next_header(unpacker->archive, &entry)) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) return unpacker_failure(unpacker, error);
        SAPQ_TRY(visit_entry(unpacker, entry, visitor, error));
        visitor->entries++;
    }
    return SAPQ_OK;
}

static sapq_status_t visit_tar(source_t *source, visitor_t *visitor, bool *is_tar, sapq_error_t *error) {
    AUTO_UNPACKER *unpacker = new_unpacker(source);
    archive_read_support_format_tar(unpacker->archive);
    struct archive_entry *entry = NULL;
    const int status = unpacker_open(unpacker, &entry);
    if (unpacker->source_error.status != SAPQ_OK) return unpacker_failure(unpacker, error);
    /* To libarchive, any file that begins with a block of zeros is a tar of nothing. */
    *is_tar = archive_format(unpacker->archive) != 0 && status != ARCHIVE_EOF;
    if (!*is_tar) return SAPQ_OK;

    unpacker->takes_bytes = true;
    SAPQ_TRY(visit_entries(unpacker, status, entry, visitor, error));
    /* It also takes a tar that is cut between two members for whole. */
    if (archive_filter_bytes(unpacker->archive, -1) == archive_read_header_position(unpacker->archive))
        return source_damaged(source, "tar's end marker is missing", error);
    return unpacker_finish(unpacker, error);
}

/* By its directory, which needs a file. The other reader of libarchive skips a member with a damaged header.
 */
static sapq_status_t visit_zip(source_t *source, visitor_t *visitor, sapq_error_t *error) {
    const uint64_t members = count_zip_members(source);
    AUTO_UNPACKER *unpacker = new_unpacker(source);
    archive_read_support_format_zip_seekable(unpacker->archive);
    if (members == SAPQ_NONE || lseek(source_file(source), 0, SEEK_SET) != 0 ||
        archive_read_open_fd(unpacker->archive, source_file(source), SOURCE_BLOCK) != ARCHIVE_OK)
        return source_damaged(
            source,
            "zip's directory is missing, empty or wrong. If this is a part of a split zip, join "
            "the parts with `zip -s 0 FILE.zip --out WHOLE.zip`",
            error);

    struct archive_entry *entry = NULL;
    const int status = archive_read_next_header(unpacker->archive, &entry);
    SAPQ_TRY(visit_entries(unpacker, status, entry, visitor, error));
    if (visitor->entries == members) return SAPQ_OK;
    return source_damaged(source, "zip's directory has lost a member", error);
}

static sapq_status_t visit_either(source_t *source, visitor_t *visitor, bool *is_archive,
                                  sapq_error_t *error) {
    /* The last two begin a zip that was written to be split. */
    static const magic_t zip_magics[] = {MAGIC("PK\3\4"), MAGIC("PK\5\6"), MAGIC("PK\7\10"), MAGIC("PK00PK")};
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, 8, &data, &length, error));
    *is_archive = ends_as_zip(source);
    for (size_t at = 0; at < G_N_ELEMENTS(zip_magics); at++)
        *is_archive = *is_archive || begins_with_magic(data, length, zip_magics[at]);
    if (!*is_archive) return visit_tar(source, visitor, is_archive, error);

    AUTO_SOURCE *copy = NULL;
    if (source_file(source) < 0) SAPQ_TRY(source_copy_to_file(source, &copy, error));
    return visit_zip(copy ? copy : source, visitor, error);
}

sapq_status_t visit_archive(source_t *source, file_visitor_t visit, void *user, bool *is_archive,
                            sapq_error_t *error) {
    /* libarchive drops a name that the locale cannot spell. */
    static locale_t utf8;
    if (!utf8) utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    locale_t before = uselocale(utf8);
    const sapq_status_t status = visit_either(source, &(visitor_t){visit, user, 0}, is_archive, error);
    uselocale(before);
    return status;
}
