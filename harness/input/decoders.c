/* Each format goes through its own library. libarchive neither checks gzip's CRC nor notices a lost block of
 * bgzip, refuses large windows and dictionaries, and ends at an empty frame of lz4. */
#include "input/decoders.h"

#include <bzlib.h>
#include <lz4.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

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

/* The other formats are streams end to end, each read by calls that take some bytes and give some. */
typedef struct decoder decoder_t;

/* One such call. It lowers the two lengths to those that it used. */
typedef struct step {
    const char *input;
    size_t input_length; /* 0 at the end of the source, and while output is held back */
    char *output;
    size_t output_length;
} step_t;

struct decoder {
    source_t *packed;
    /* Begins a stream unless one is in hand, and clears `in_stream` at its end. */
    sapq_status_t (*advance)(decoder_t *decoder, step_t *step, sapq_error_t *error);
    bool in_stream, holds_more; /* the second if the last call filled its block */
    ZSTD_DCtx *zstd;
    lzma_stream lzma;
    bz_stream bzip2;
    LZ4F_dctx *lz4;
    char *legacy_block; /* of lz4's first format, whose blocks are unpacked whole */
    size_t legacy_length, legacy_given;
    bool in_legacy;
};

static sapq_status_t decode_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    decoder_t *decoder = state;
    for (*length = 0; *length == 0;) {
        step_t step = {"", 0, block, SOURCE_BLOCK};
        if (!decoder->holds_more) {
            SAPQ_TRY(source_peek(decoder->packed, 1, &step.input, &step.input_length, error));
            if (step.input_length == 0)
                return decoder->in_stream ? source_damaged(decoder->packed, NULL, error) : SAPQ_OK;
        }
        step.input_length = lesser(step.input_length, SOURCE_BLOCK);
        SAPQ_TRY(decoder->advance(decoder, &step, error));
        source_skip(decoder->packed, step.input_length);
        decoder->holds_more = decoder->in_stream && step.output_length == SOURCE_BLOCK;
        *length = step.output_length;
    }
    return SAPQ_OK;
}

static void release_decoder(void *state) {
    decoder_t *decoder = state;
    ZSTD_freeDCtx(decoder->zstd);
    lzma_end(&decoder->lzma);
    BZ2_bzDecompressEnd(&decoder->bzip2);
    LZ4F_freeDecompressionContext(decoder->lz4);
    free(decoder->legacy_block);
    source_close(&decoder->packed);
    free(decoder);
}

static source_t *source_of(decoder_t model) {
    decoder_t *decoder = memcpy(allocate(1, sizeof *decoder), &model, sizeof model);
    return source_from_producer(source_name(model.packed),
                                (producer_t){decode_block, release_decoder, decoder});
}

static sapq_status_t lacks_memory(const decoder_t *decoder, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the window that unpacks %s",
                     source_name(decoder->packed));
}

static sapq_status_t advance_zstd(decoder_t *decoder, step_t *step, sapq_error_t *error) {
    ZSTD_inBuffer input = {step->input, step->input_length, 0};
    ZSTD_outBuffer output = {step->output, step->output_length, 0};
    const size_t result = ZSTD_decompressStream(decoder->zstd, &output, &input);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) return lacks_memory(decoder, error);
    if (ZSTD_isError(result)) return source_damaged(decoder->packed, ZSTD_getErrorName(result), error);
    decoder->in_stream = result != 0;
    step->input_length = input.pos;
    step->output_length = output.pos;
    return SAPQ_OK;
}

source_t *zstd_decoder(source_t *packed) {
    ZSTD_DCtx *context = checked(ZSTD_createDCtx());
    ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return source_of((decoder_t){packed, advance_zstd, .zstd = context});
}

/* Zeros may pad a stream of these formats, and begin none. */
static bool skips_padding(const decoder_t *decoder, step_t *step) {
    size_t zeros = 0;
    while (!decoder->in_stream && zeros < step->input_length && step->input[zeros] == 0)
        zeros++;
    if (zeros > 0) *step = (step_t){step->input, zeros, step->output, 0};
    return zeros > 0;
}

static sapq_status_t advance_liblzma(decoder_t *decoder, bool is_xz, step_t *step, sapq_error_t *error) {
    lzma_stream *stream = &decoder->lzma;
    if (!decoder->in_stream && (is_xz ? lzma_stream_decoder(stream, UINT64_MAX, 0)
                                      : lzma_alone_decoder(stream, UINT64_MAX)) != LZMA_OK)
        return lacks_memory(decoder, error);
    stream->next_in = (const uint8_t *)step->input;
    stream->avail_in = step->input_length;
    stream->next_out = (uint8_t *)step->output;
    stream->avail_out = step->output_length;
    const lzma_ret result = lzma_code(stream, LZMA_RUN);
    if (result == LZMA_MEM_ERROR) return lacks_memory(decoder, error);
    if (result == LZMA_OPTIONS_ERROR)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s uses a filter that this liblzma lacks: unpack it with a newer `xz -d`",
                         source_name(decoder->packed));
    if (result != LZMA_OK && result != LZMA_STREAM_END)
        return source_damaged(
            decoder->packed,
            result == LZMA_FORMAT_ERROR ? "stray bytes follow its last stream" : "its data is wrong", error);
    decoder->in_stream = result == LZMA_OK;
    step->input_length -= stream->avail_in;
    step->output_length -= stream->avail_out;
    return SAPQ_OK;
}

static sapq_status_t advance_xz(decoder_t *decoder, step_t *step, sapq_error_t *error) {
    return skips_padding(decoder, step) ? SAPQ_OK : advance_liblzma(decoder, true, step, error);
}

static sapq_status_t advance_lzma(decoder_t *decoder, step_t *step, sapq_error_t *error) {
    return advance_liblzma(decoder, false, step, error);
}

source_t *xz_decoder(source_t *packed) {
    return source_of((decoder_t){packed, advance_xz, .lzma = LZMA_STREAM_INIT});
}

source_t *lzma_decoder(source_t *packed) {
    return source_of((decoder_t){packed, advance_lzma, .lzma = LZMA_STREAM_INIT});
}

static sapq_status_t advance_bzip2(decoder_t *decoder, step_t *step, sapq_error_t *error) {
    bz_stream *stream = &decoder->bzip2;
    if (skips_padding(decoder, step)) return SAPQ_OK;
    if (!decoder->in_stream && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
        return lacks_memory(decoder, error);
    stream->next_in = (char *)step->input;
    stream->avail_in = (unsigned)step->input_length;
    stream->next_out = step->output;
    stream->avail_out = (unsigned)step->output_length;
    const int result = BZ2_bzDecompress(stream);
    if (result == BZ_MEM_ERROR) return lacks_memory(decoder, error);
    if (result != BZ_OK && result != BZ_STREAM_END)
        return source_damaged(
            decoder->packed,
            result == BZ_DATA_ERROR_MAGIC ? "stray bytes follow its last stream" : "its data is wrong",
            error);
    step->input_length -= stream->avail_in;
    step->output_length -= stream->avail_out;
    decoder->in_stream = result == BZ_OK;
    if (!decoder->in_stream) BZ2_bzDecompressEnd(stream);
    return SAPQ_OK;
}

source_t *bzip2_decoder(source_t *packed) {
    return source_of((decoder_t){packed, advance_bzip2, .in_stream = false});
}

enum { LEGACY_MAGIC = 0x184c2102, LEGACY_BLOCK = 8 << 20 };

/* Between streams: takes the magic of lz4's first format, or one of its blocks, if that is next. That format
 * has no end: the magic of a later stream is too large to be a block's length. */
static sapq_status_t take_legacy(decoder_t *decoder, bool *taken, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(decoder->packed, 4, &data, &length, error));
    if (length < 4) return source_damaged(decoder->packed, NULL, error);
    const uint64_t word = little_endian(data, 4), size = word == LEGACY_MAGIC ? 0 : word;
    *taken = decoder->in_legacy =
        word == LEGACY_MAGIC || (decoder->in_legacy && word <= LZ4_COMPRESSBOUND(LEGACY_BLOCK));
    if (!*taken) return SAPQ_OK;
    SAPQ_TRY(source_peek(decoder->packed, 4 + size, &data, &length, error));
    if (length < 4 + size) return source_damaged(decoder->packed, NULL, error);
    if (!decoder->legacy_block) decoder->legacy_block = allocate(LEGACY_BLOCK, 1);
    const int got =
        size == 0 ? 0 : LZ4_decompress_safe(data + 4, decoder->legacy_block, (int)size, LEGACY_BLOCK);
    if (got < 0) return source_damaged(decoder->packed, "its data is wrong", error);
    source_skip(decoder->packed, 4 + size);
    decoder->legacy_length = (size_t)got;
    decoder->legacy_given = 0;
    return SAPQ_OK;
}

static sapq_status_t advance_lz4(decoder_t *decoder, step_t *step, sapq_error_t *error) {
    if (!decoder->in_stream) {
        bool taken = false;
        SAPQ_TRY(take_legacy(decoder, &taken, error));
        if (!taken) SAPQ_TRY(source_peek(decoder->packed, 1, &step->input, &step->input_length, error));
    }
    if (decoder->in_legacy) {
        step->input_length = 0;
        step->output_length = lesser(step->output_length, decoder->legacy_length - decoder->legacy_given);
        memcpy(step->output, decoder->legacy_block + decoder->legacy_given, step->output_length);
        decoder->legacy_given += step->output_length;
        decoder->in_stream = decoder->legacy_given < decoder->legacy_length;
        return SAPQ_OK;
    }
    const size_t result = LZ4F_decompress(decoder->lz4, step->output, &step->output_length, step->input,
                                          &step->input_length, NULL);
    if (LZ4F_isError(result)) return source_damaged(decoder->packed, LZ4F_getErrorName(result), error);
    decoder->in_stream = result != 0;
    return SAPQ_OK;
}

source_t *lz4_decoder(source_t *packed) {
    LZ4F_dctx *context = NULL;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION))) end_without_memory();
    return source_of((decoder_t){packed, advance_lz4, .lz4 = context});
}
