#include "input/compression.h"

#include <ctype.h>

#include "input/format.h"
#include "input/gzip.h"
#include "input/unpacker.h"

enum { MOST_LAYERS = 4, START_BYTES = 64 };

static sapq_status_t produce(void *unpacker, const char **data, size_t *length, sapq_error_t *error) {
    SAPQ_TRY(unpacker_produce(unpacker, data, length, error));
    return *length > 0 ? SAPQ_OK : unpacker_finish(unpacker, error);
}

static void release(void *state) {
    unpacker_t *unpacker = state;
    source_t *packed = unpacker->source;
    unpacker_free(&unpacker);
    source_close(&packed);
}

/* Leaves *source as it is unless libarchive knows it. */
static sapq_status_t unpack_by_libarchive(source_t **source, sapq_error_t *error) {
    AUTO_UNPACKER *unpacker = new_unpacker(*source);
    archive_read_support_filter_bzip2(unpacker->archive);
    archive_read_support_filter_xz(unpacker->archive);
    archive_read_support_filter_zstd(unpacker->archive);
    archive_read_support_format_raw(unpacker->archive);
    archive_read_support_format_empty(unpacker->archive);

    struct archive_entry *entry = NULL;
    const int status = unpacker_open(unpacker, &entry);
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) return unpacker_failure(unpacker, error);

    /* The source counts as a filter too. */
    const int layers = archive_filter_count(unpacker->archive) - 1;
    if (layers == 0) return SAPQ_OK;
    /* It would not show what follows the end of the inner stream. */
    if (layers > 1)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s is compressed twice over: unpack it into a pipe, as with `%s -dc FILE`",
                         source_name(*source), archive_filter_name(unpacker->archive, layers - 1));

    unpacker->takes_bytes = true;
    if (status == ARCHIVE_EOF) {
        SAPQ_TRY(unpacker_finish(unpacker, error));
        source_t *nothing = source_from_memory(source_name(*source), "", 0);
        source_close(source);
        *source = nothing;
        return SAPQ_OK;
    }
    *source = source_from_producer(source_name(*source), (producer_t){produce, release, unpacker});
    unpacker = NULL;
    return SAPQ_OK;
}

static bool is_ascii_text(const char *data, size_t length) {
    for (size_t at = utf8_mark(data, length); at < lesser(length, START_BYTES); at++) {
        if (!isprint((uint8_t)data[at]) && !isspace((uint8_t)data[at])) return false;
    }
    return length > 0;
}

/* The libraries take a stream for plain bytes if it is cut or damaged within its magic. A name that promises
 * a stream may show that, though a browser unpacks a text and keeps its name. */
static sapq_status_t check_start(source_t *source, bool is_named, sapq_error_t *error) {
    static const magic_t magics[] = {MAGIC("\xfd\x37zXZ\0"), MAGIC("BZh?1AY&SY"), MAGIC("\x28\xb5\x2f\xfd")};
    enum { TELLING_BYTES = 3 };
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, START_BYTES, &data, &length, error));

    for (size_t at = 0; at < G_N_ELEMENTS(magics) && length >= TELLING_BYTES; at++) {
        const magic_t start = {magics[at].bytes, lesser(length, magics[at].length)};
        if (begins_with_magic(data, length, start)) return source_damaged(source, NULL, error);
    }
    if (is_named && !is_ascii_text(data, length))
        return source_damaged(source, "it does not begin as its name promises", error);
    return SAPQ_OK;
}

sapq_status_t unpack_source(source_t **source, sapq_error_t *error) {
    for (uint32_t layer = 0; layer <= MOST_LAYERS; layer++) {
        const source_t *packed = *source;
        const char *data = NULL;
        size_t length = 0;
        SAPQ_TRY(source_peek(*source, strlen(GZIP_MAGIC), &data, &length, error));
        if (begins_with_magic(data, length, (magic_t)MAGIC(GZIP_MAGIC))) {
            *source = gzip_source(*source);
        } else {
            SAPQ_TRY(unpack_by_libarchive(source, error));
        }
        if (*source == packed)
            return check_start(*source, layer == 0 && is_named_as_packed(source_name(*source)), error);
    }
    return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%s is compressed more than %d times over: unpack it first",
                     source_name(*source), MOST_LAYERS);
}

sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error) {
    SAPQ_TRY(source_open_bare(path, out, error));
    return unpack_source(out, error);
}
