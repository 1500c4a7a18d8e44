/* This calls inflate, since the two shorter ways lose data in silence. libarchive never checks gzip's CRC.
 * gzread drops all that follows a member whose magic is damaged, and shows no sign of that or of the ends of
 * members, without which a bgzip file that is cut between two blocks looks whole. */
#include "input/gzip.h"

#include <zlib.h>

#define BGZIP_FIELD "BC\2"

typedef struct gzip {
    source_t *packed;
    z_stream stream;
    gz_header header;
    Bytef extra[sizeof BGZIP_FIELD]; /* the start of the header's extra field */
    bool in_member;
    bool awaits_marker; /* the last member was a block of bgzip with data, which an empty one must follow */
    Bytef block[SOURCE_BLOCK];
} gzip_t;

static void begin_member(gzip_t *gzip) {
    memset(gzip->extra, 0, sizeof gzip->extra);
    gzip->header = (gz_header){.extra = gzip->extra, .extra_max = sizeof gzip->extra};
    inflateReset(&gzip->stream);
    inflateGetHeader(&gzip->stream, &gzip->header);
}

static sapq_status_t check_marker(const gzip_t *gzip, sapq_error_t *error) {
    return gzip->awaits_marker ? source_damaged(gzip->packed, "bgzip's end marker is missing", error)
                               : SAPQ_OK;
}

static sapq_status_t inflate_some(gzip_t *gzip, sapq_error_t *error) {
    const int status = inflate(&gzip->stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
        return source_damaged(gzip->packed, gzip->stream.msg, error);
    gzip->in_member = status == Z_OK;
    if (gzip->in_member) return SAPQ_OK;

    const bool is_bgzip = memcmp(gzip->extra, BGZIP_FIELD, sizeof gzip->extra) == 0;
    if (!is_bgzip) SAPQ_TRY(check_marker(gzip, error));
    gzip->awaits_marker = is_bgzip && gzip->stream.total_out > 0;
    begin_member(gzip);
    return SAPQ_OK;
}

static sapq_status_t produce(void *state, const char **data, size_t *length, sapq_error_t *error) {
    gzip_t *gzip = state;
    z_stream *stream = &gzip->stream;
    stream->next_out = gzip->block;
    stream->avail_out = SOURCE_BLOCK;

    while (stream->avail_out == SOURCE_BLOCK) {
        const char *input = NULL;
        size_t available = 0;
        SAPQ_TRY(source_peek(gzip->packed, 1, &input, &available, error));
        if (available == 0) {
            SAPQ_TRY(gzip->in_member ? source_damaged(gzip->packed, NULL, error) : check_marker(gzip, error));
            break;
        }

        /* Tape and block devices pad an archive with zeros. */
        if (!gzip->in_member && input[0] == 0) {
            source_skip(gzip->packed, 1);
            continue;
        }

        stream->next_in = (Bytef *)input;
        stream->avail_in = (uInt)lesser(available, SOURCE_BLOCK);
        SAPQ_TRY(inflate_some(gzip, error));
        source_skip(gzip->packed, (size_t)((const char *)stream->next_in - input));
    }
    *data = (const char *)gzip->block;
    *length = SOURCE_BLOCK - stream->avail_out;
    return SAPQ_OK;
}

static void release(void *state) {
    gzip_t *gzip = state;
    inflateEnd(&gzip->stream);
    source_close(&gzip->packed);
    free(gzip);
}

source_t *gzip_source(source_t *packed) {
    enum { GZIP_HEADER_ONLY = 16 };
    gzip_t *gzip = allocate(1, sizeof *gzip);
    gzip->packed = packed;
    if (inflateInit2(&gzip->stream, GZIP_HEADER_ONLY + MAX_WBITS) != Z_OK) end_without_memory();
    begin_member(gzip);
    return source_from_producer(source_name(packed), (producer_t){produce, release, gzip});
}
