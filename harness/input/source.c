#include "input/source.h"

#include <archive.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK = 1 << 17 };

typedef enum codec { RAW, GZIP, XZ, BZIP2, ZSTD } codec_t;

struct source {
    char *name;
    int file; /* -1 for memory */
    uint64_t known_length, bytes_read;
    const char *pending; /* read, and not yet handed on */
    size_t pending_length;
    codec_t codec;
    /* gzip goes through zlib, since libarchive neither checks its CRC nor notices a lost bgzip block. */
    z_stream gzip;
    bool in_member, is_bgzip, last_member_empty;
    struct archive *archive;
    char input[BLOCK], output[BLOCK];
};

/* Appends one read to `input`, from `offset`. Returns the bytes read, or -1. */
static ssize_t read_more(source_t *source, size_t offset) {
    ssize_t got = 0;
    do {
        got = source->file < 0 ? 0 : read(source->file, source->input + offset, BLOCK - offset);
    } while (got < 0 && errno == EINTR);
    source->pending = source->input;
    source->pending_length = offset + (got > 0 ? (size_t)got : 0);
    source->bytes_read += got > 0 ? (uint64_t)got : 0;
    return got;
}

static ssize_t take_input(source_t *source, const void **data) {
    if (source->pending_length == 0 && read_more(source, 0) < 0) return -1;
    const size_t length = source->pending_length;
    *data = source->pending;
    source->pending_length = 0;
    return (ssize_t)length;
}

static sapq_status_t unreadable(const source_t *source, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", source->name, strerror(errno));
}

static sapq_status_t damaged(const source_t *source, const char *cause, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is a truncated or corrupt archive: %s", source->name,
                     cause ? cause : "it ends too soon");
}

size_t archive_ending(const char *path) {
    static const char *const endings[] = {".gz", ".gzip", ".bgz", ".bgzf", ".xz", ".bz2", ".zst", ".zstd"};
    for (size_t at = 0; at < COUNT_OF(endings); at++) {
        if (ends_with(path, endings[at])) return strlen(endings[at]);
    }
    return 0;
}

/* Reads only as far as it takes to tell, so that a person typing is not kept waiting. */
static sapq_status_t sniff(source_t *source, sapq_error_t *error) {
    /* The first `telling` bytes suffice in a file that ends before the rest, and none if it is named as an
     * archive. '?' is any byte. */
    static const struct {
        codec_t codec;
        const char *magic;
        size_t length, telling;
    } signatures[] = {{GZIP, "\x1f\x8b\x08", 3, 2},     {XZ, "\xfd\x37zXZ\0", 6, 3},
                      {BZIP2, "BZh?1AY&SY", 10, 4},     {BZIP2, "BZh?\x17rE8P\x90", 10, 4},
                      {ZSTD, "\x28\xb5\x2f\xfd", 4, 3}, {ZSTD, "\x50\x2a\x4d\x18\x04\0\0\0", 8, 4}};
    for (bool undecided = true; undecided;) {
        const ssize_t got = read_more(source, source->pending_length);
        if (got < 0) return unreadable(source, error);
        undecided = false;
        for (size_t at = 0; at < COUNT_OF(signatures); at++) {
            const size_t compared = lesser(source->pending_length, signatures[at].length);
            size_t same = 0;
            while (same < compared &&
                   (signatures[at].magic[same] == '?' || signatures[at].magic[same] == source->input[same]))
                same++;
            if (same < compared) continue;
            if (same == signatures[at].length) source->codec = signatures[at].codec;
            if (same < signatures[at].length && got == 0 &&
                (same >= signatures[at].telling || archive_ending(source->name) > 0))
                return damaged(source, NULL, error);
            undecided = undecided || (same < signatures[at].length && got > 0);
        }
    }
    return SAPQ_OK;
}

static la_ssize_t feed_archive(struct archive *archive, void *source, const void **data) {
    (void)archive;
    return take_input(source, data);
}

static sapq_status_t open_archive(source_t *source, sapq_error_t *error) {
    struct archive *archive = source->archive = checked(archive_read_new());
    struct archive_entry *entry = NULL;
    (source->codec == XZ      ? archive_read_support_filter_xz
     : source->codec == BZIP2 ? archive_read_support_filter_bzip2
                              : archive_read_support_filter_zstd)(archive);
    archive_read_support_format_raw(archive);
    archive_read_support_format_empty(archive);
    if (archive_read_open(archive, source, NULL, feed_archive, NULL) != ARCHIVE_OK ||
        archive_filter_count(archive) < 2) {
        return damaged(source, archive_error_string(archive), error);
    }
    const int status = archive_read_next_header(archive, &entry);
    if (status == ARCHIVE_EOF) {
        source->codec = RAW; /* an archive of nothing, and all of it is read */
        source->pending_length = 0;
    }
    return status == ARCHIVE_OK || status == ARCHIVE_EOF
               ? SAPQ_OK
               : damaged(source, archive_error_string(archive), error);
}

sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error) {
    const bool piped = strcmp(path, "-") == 0;
    source_t *source = *out = allocate(1, sizeof *source);
    source->name = formatted("%s", piped ? "standard input" : path);
    source->file = piped ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (source->file < 0) return unreadable(source, error);
    SAPQ_TRY(sniff(source, error));
    struct stat status;
    if (source->codec == RAW) {
        if (!piped && fstat(source->file, &status) == 0 && S_ISREG(status.st_mode))
            source->known_length = (uint64_t)status.st_size;
        return SAPQ_OK;
    }
    if (source->codec != GZIP) return open_archive(source, error);
    while (source->pending_length < 16 && read_more(source, source->pending_length) > 0)
        continue;
    source->is_bgzip = source->pending_length >= 16 && (source->input[3] & 4) &&
                       memcmp(source->input + 12, "BC\2\0", 4) == 0;
    return inflateInit2(&source->gzip, 16 + MAX_WBITS) == Z_OK
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for zlib");
}

source_t *source_from_memory(const char *name, const void *data, size_t length) {
    source_t *source = allocate(1, sizeof *source);
    source->name = formatted("%s", name);
    source->file = -1;
    source->pending = data;
    source->pending_length = length;
    return source;
}

void source_close(source_t **source) {
    if (!*source) return;
    if ((*source)->codec == GZIP) inflateEnd(&(*source)->gzip);
    if ((*source)->archive) archive_read_free((*source)->archive);
    if ((*source)->file >= 0) close((*source)->file);
    free((*source)->name);
    free(*source);
    *source = NULL;
}

const char *source_name(const source_t *source) {
    return source->name;
}

uint64_t source_known_length(const source_t *source) {
    return source->known_length;
}

static sapq_status_t next_gzip(source_t *source, size_t *length, sapq_error_t *error) {
    z_stream *stream = &source->gzip;
    stream->next_out = (Bytef *)source->output;
    stream->avail_out = BLOCK;
    while (stream->avail_out == BLOCK) {
        if (stream->avail_in == 0) {
            const void *data = NULL;
            const ssize_t got = take_input(source, &data);
            if (got < 0) return unreadable(source, error);
            if (got == 0 && source->in_member) return damaged(source, NULL, error);
            if (got == 0 && source->is_bgzip && !source->last_member_empty)
                return damaged(source, "bgzip's end marker is missing", error);
            if (got == 0) break;
            stream->next_in = (Bytef *)data;
            stream->avail_in = (uInt)got;
        }
        /* Tape and block devices pad an archive with zeros. */
        for (; !source->in_member && stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
            stream->next_in++;
        if (stream->avail_in == 0) continue;
        const int status = inflate(stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) return damaged(source, stream->msg, error);
        source->in_member = status == Z_OK;
        source->last_member_empty = stream->total_out == 0;
        if (status == Z_STREAM_END) inflateReset(stream);
    }
    *length = BLOCK - stream->avail_out;
    return SAPQ_OK;
}

static sapq_status_t next_archive(source_t *source, size_t *length, sapq_error_t *error) {
    const la_ssize_t got = archive_read_data(source->archive, source->output, BLOCK);
    if (got < 0) return damaged(source, archive_error_string(source->archive), error);
    /* libarchive takes the stump of a further stream for the end. */
    if (got == 0 && (uint64_t)archive_filter_bytes(source->archive, -1) < source->bytes_read)
        return damaged(source, "stray bytes follow its last stream", error);
    *length = (size_t)got;
    return SAPQ_OK;
}

sapq_status_t source_next(source_t *source, const char **data, size_t *length, sapq_error_t *error) {
    *data = source->output;
    if (source->codec == GZIP) return next_gzip(source, length, error);
    if (source->codec != RAW) return next_archive(source, length, error);
    const void *block = NULL;
    const ssize_t got = take_input(source, &block);
    if (got < 0) return unreadable(source, error);
    *data = block;
    *length = (size_t)got;
    return SAPQ_OK;
}
