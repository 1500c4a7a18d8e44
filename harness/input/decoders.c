#include "input/decoders.h"

#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

/* gzip goes through zlib, since libarchive neither checks its CRC nor notices a lost bgzip block. */
typedef struct gzip {
    source_t *packed;
    z_stream stream;
    gz_header header;
    Bytef extra[4];
    bool in_member, awaits_marker; /* the second if the last member was a block of bgzip with data */
} gzip_t;

static void begin_member(gzip_t *gzip) {
    memset(gzip->extra, 0, sizeof gzip->extra);
    gzip->header = (gz_header){.extra = gzip->extra, .extra_max = sizeof gzip->extra};
    inflateReset(&gzip->stream);
    inflateGetHeader(&gzip->stream, &gzip->header);
}

static sapq_status_t lost_marker(const gzip_t *gzip, sapq_error_t *error) {
    return source_damaged(gzip->packed, "bgzip's end marker is missing", error);
}

static sapq_status_t inflate_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    gzip_t *gzip = state;
    z_stream *stream = &gzip->stream;
    stream->next_out = (Bytef *)block;
    stream->avail_out = SOURCE_BLOCK;
    while (stream->avail_out == SOURCE_BLOCK) {
        if (stream->avail_in == 0) {
            const char *data = NULL;
            size_t got = 0;
            SAPQ_TRY(source_next(gzip->packed, &data, &got, error));
            if (got == 0 && gzip->in_member) return source_damaged(gzip->packed, NULL, error);
            if (got == 0 && gzip->awaits_marker) return lost_marker(gzip, error);
            if (got == 0) break;
            stream->next_in = (Bytef *)data;
            stream->avail_in = (uInt)got;
        }
        /* Tape and block devices pad an archive with zeros. */
        for (; !gzip->in_member && stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
            stream->next_in++;
        if (stream->avail_in == 0) continue;
        const int status = inflate(stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) return source_damaged(gzip->packed, stream->msg, error);
        gzip->in_member = status == Z_OK;
        if (gzip->in_member) continue;
        const bool is_bgzip = memcmp(gzip->extra, "BC\2\0", sizeof gzip->extra) == 0;
        if (gzip->awaits_marker && !is_bgzip) return lost_marker(gzip, error);
        gzip->awaits_marker = is_bgzip && stream->total_out > 0;
        begin_member(gzip);
    }
    *length = SOURCE_BLOCK - stream->avail_out;
    return SAPQ_OK;
}

static void release_gzip(void *state) {
    gzip_t *gzip = state;
    inflateEnd(&gzip->stream);
    source_close(&gzip->packed);
    free(gzip);
}

source_t *gzip_decoder(source_t *packed) {
    gzip_t *gzip = allocate(1, sizeof *gzip);
    gzip->packed = packed;
    if (inflateInit2(&gzip->stream, 16 + MAX_WBITS) != Z_OK) end_without_memory();
    begin_member(gzip);
    return source_from_producer(source_name(packed), (producer_t){inflate_block, release_gzip, gzip});
}

/* zstd goes through its own library, since libarchive refuses the windows of --long. */
typedef struct zstd {
    source_t *packed;
    ZSTD_DCtx *context;
    ZSTD_inBuffer input;
    bool in_frame, holds_more; /* the second if the last call filled its block */
} zstd_t;

static sapq_status_t unzstd_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    zstd_t *zstd = state;
    ZSTD_outBuffer output = {block, SOURCE_BLOCK, 0};
    while (output.pos == 0) {
        if (zstd->input.pos == zstd->input.size && !zstd->holds_more) {
            const char *data = NULL;
            size_t got = 0;
            SAPQ_TRY(source_next(zstd->packed, &data, &got, error));
            if (got == 0 && zstd->in_frame) return source_damaged(zstd->packed, NULL, error);
            if (got == 0) break;
            zstd->input = (ZSTD_inBuffer){data, got, 0};
        }
        const size_t result = ZSTD_decompressStream(zstd->context, &output, &zstd->input);
        if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
            return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the zstd window of %s",
                             source_name(zstd->packed));
        if (ZSTD_isError(result)) return source_damaged(zstd->packed, ZSTD_getErrorName(result), error);
        zstd->in_frame = result != 0;
        zstd->holds_more = zstd->in_frame && output.pos == output.size;
    }
    *length = output.pos;
    return SAPQ_OK;
}

static void release_zstd(void *state) {
    zstd_t *zstd = state;
    ZSTD_freeDCtx(zstd->context);
    source_close(&zstd->packed);
    free(zstd);
}

source_t *zstd_decoder(source_t *packed) {
    zstd_t *zstd = allocate(1, sizeof *zstd);
    *zstd = (zstd_t){.packed = packed, .context = checked(ZSTD_createDCtx())};
    ZSTD_DCtx_setParameter(zstd->context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return source_from_producer(source_name(packed), (producer_t){unzstd_block, release_zstd, zstd});
}

static la_ssize_t feed(struct archive *archive, void *user, const void **block) {
    feeder_t *feeder = user;
    const char *data = NULL;
    size_t length = 0;
    if (source_next(feeder->source, &data, &length, &feeder->error) != SAPQ_OK) {
        archive_set_error(archive, -1, "its source failed");
        return -1;
    }
    *block = data;
    feeder->fed += length;
    return (la_ssize_t)length;
}

bool feeder_open(feeder_t *feeder) {
    return archive_read_open(feeder->archive, feeder, NULL, feed, NULL) == ARCHIVE_OK;
}

sapq_status_t feeder_failure(const feeder_t *feeder, sapq_error_t *error) {
    if (feeder->error.status != SAPQ_OK)
        return SAPQ_FAIL(error, feeder->error.status, "%s", feeder->error.message);
    return source_damaged(feeder->source, archive_error_string(feeder->archive), error);
}

typedef struct filter {
    feeder_t feeder;
    bool opened;
} filter_t;

static sapq_status_t unfilter_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    filter_t *filter = state;
    feeder_t *feeder = &filter->feeder;
    int status = ARCHIVE_OK;
    if (!filter->opened) {
        struct archive_entry *entry = NULL;
        filter->opened = true;
        if (!feeder_open(feeder) || archive_filter_count(feeder->archive) < 2)
            return feeder_failure(feeder, error);
        status = archive_read_next_header(feeder->archive, &entry);
    }
    /* An archive of nothing has no entry. */
    const la_ssize_t got = status == ARCHIVE_OK    ? archive_read_data(feeder->archive, block, SOURCE_BLOCK)
                           : status == ARCHIVE_EOF ? 0
                                                   : -1;
    if (got < 0 || feeder->error.status != SAPQ_OK) return feeder_failure(feeder, error);
    /* libarchive takes the stump of a further stream for the end. */
    if (got == 0 && (uint64_t)archive_filter_bytes(feeder->archive, -1) < feeder->fed)
        return source_damaged(feeder->source, "stray bytes follow its last stream", error);
    *length = (size_t)got;
    return SAPQ_OK;
}

static void release_filter(void *state) {
    filter_t *filter = state;
    archive_read_free(filter->feeder.archive);
    source_close(&filter->feeder.source);
    free(filter);
}

source_t *filter_decoder(source_t *packed, int (*support)(struct archive *archive)) {
    filter_t *filter = allocate(1, sizeof *filter);
    struct archive *archive = filter->feeder.archive = checked(archive_read_new());
    filter->feeder.source = packed;
    support(archive);
    archive_read_support_format_raw(archive);
    archive_read_support_format_empty(archive);
    return source_from_producer(source_name(packed), (producer_t){unfilter_block, release_filter, filter});
}
