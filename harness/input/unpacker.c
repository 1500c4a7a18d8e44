#include "input/unpacker.h"

unpacker_t *new_unpacker(source_t *source) {
    unpacker_t *unpacker = allocate(1, sizeof *unpacker);
    unpacker->archive = checked(archive_read_new());
    unpacker->source = source;
    return unpacker;
}

void unpacker_free(unpacker_t **unpacker) {
    if (*unpacker) archive_read_free((*unpacker)->archive);
    free(*unpacker);
}

static la_ssize_t feed(struct archive *archive, void *user, const void **block) {
    (void)archive;
    unpacker_t *unpacker = user;
    if (unpacker->takes_bytes) {
        source_skip(unpacker->source, unpacker->shown);
        unpacker->shown = 0;
    }

    const char *data = NULL;
    size_t length = 0;
    if (source_peek(unpacker->source, unpacker->shown + 1, &data, &length, &unpacker->source_error) !=
        SAPQ_OK)
        return ARCHIVE_FATAL;
    const char *fresh = data + unpacker->shown;
    const size_t count = length - unpacker->shown;

    size_t unpadded = count;
    while (unpadded > 0 && fresh[unpadded - 1] == 0)
        unpadded--;
    if (unpadded > 0) unpacker->padding_start = unpacker->fed + unpadded;

    unpacker->shown = length;
    unpacker->fed += count;
    *block = fresh;
    return (la_ssize_t)count;
}

int unpacker_open(unpacker_t *unpacker, struct archive_entry **entry) {
    const int status = archive_read_open(unpacker->archive, unpacker, NULL, feed, NULL);
    return status == ARCHIVE_OK ? archive_read_next_header(unpacker->archive, entry) : status;
}

sapq_status_t unpacker_produce(void *state, const char **data, size_t *length, sapq_error_t *error) {
    const unpacker_t *unpacker = state;
    const void *block = NULL;
    la_int64_t offset = 0;
    int status = ARCHIVE_OK;
    for (*length = 0; *length == 0 && status == ARCHIVE_OK;)
        status = archive_read_data_block(unpacker->archive, &block, length, &offset);
    *data = block;
    return status == ARCHIVE_OK || status == ARCHIVE_EOF ? SAPQ_OK : unpacker_failure(unpacker, error);
}

sapq_status_t unpacker_finish(unpacker_t *unpacker, sapq_error_t *error) {
    const uint64_t used = (uint64_t)archive_filter_bytes(unpacker->archive, -1);
    const void *block = NULL;
    la_ssize_t count = 1;
    while (count > 0 && unpacker->padding_start <= used)
        count = feed(unpacker->archive, unpacker, &block);

    if (count < 0) return unpacker_failure(unpacker, error);
    if (count > 0) return source_damaged(unpacker->source, "stray bytes follow its end", error);
    return SAPQ_OK;
}

sapq_status_t unpacker_failure(const unpacker_t *unpacker, sapq_error_t *error) {
    const sapq_error_t *own = &unpacker->source_error;
    if (own->status != SAPQ_OK) return SAPQ_FAIL(error, own->status, "%s", own->message);

    /* It cannot tell damage from a method that it lacks, such as zip's Deflate64 or zstd's --long=31. */
    const char *cause = archive_error_string(unpacker->archive);
    g_autofree char *advice = formatted(
        "%s. If it is sound, unpack it into a pipe, as with `zstd -dc --long=31 FILE` or `7z x -so FILE`",
        cause ? cause : "libarchive cannot read it");
    return source_damaged(unpacker->source, advice, error);
}
