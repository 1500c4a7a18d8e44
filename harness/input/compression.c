#include "input/compression.h"

#include "input/decoders.h"

typedef enum codec { NO_CODEC, GZIP, XZ, BZIP2, ZSTD, SKIPPABLE, LZ4, LZMA } codec_t;

/* In a source that ends before the whole magic, the first `telling` bytes are enough to call it truncated,
 * and none if its name says that it is compressed. '?' is any byte, and '#' any from 0x50 to 0x5f. */
static const struct signature {
    codec_t codec;
    const char *magic;
    size_t length, telling;
} signatures[] = {
    {GZIP, "\x1f\x8b\x08", 3, 2},         {XZ, "\xfd\x37zXZ\0", 6, 3},
    {BZIP2, "BZh?1AY&SY", 10, 4},         {BZIP2, "BZh?\x17rE8P\x90", 10, 4},
    {ZSTD, "\x28\xb5\x2f\xfd", 4, 3},     {SKIPPABLE, "#\x2a\x4d\x18????", 8, 4},
    {LZ4, "\x04\x22\x4d\x18", 4, 3},      {LZ4, "\x02\x21\x4c\x18", 4, 4},
    {LZMA, "\x5d\0????????????", 14, 14},
};

size_t compression_ending(const char *path) {
    static const char *const endings[] = {".gz",  ".gzip", ".bgz",  ".bgzf", ".xz",
                                          ".bz2", ".zst",  ".zstd", ".lz4",  ".lzma"};
    AUTO_FREE char *stem = formatted("%s", path);
    for (size_t at = 0; at < COUNT_OF(endings);) {
        const bool found = ends_with(stem, endings[at]);
        if (found) stem[strlen(stem) - strlen(endings[at])] = '\0';
        at = found ? 0 : at + 1;
    }
    return strlen(path) - strlen(stem);
}

char *unpacked_name(const char *path) {
    return formatted("%.*s", (int)(strlen(path) - compression_ending(path)), path);
}

/* lzma has no magic, so all that its header allows must hold: a dictionary of 2^k or 3 * 2^k bytes, a length
 * that is unknown or below 256 GiB, and a stream that begins with 0. */
static bool is_lzma_header(const char *header) {
    const uint64_t dictionary = little_endian(header + 1, 4), length = little_endian(header + 5, 8);
    return dictionary >= 4096 && dictionary >> __builtin_ctzll(dictionary) <= 3 &&
           (length == UINT64_MAX || length >> 38 == 0) && header[13] == 0;
}

static bool fits(char magic, char byte) {
    return magic == '?' || (magic == '#' ? (byte & 0xf0) == 0x50 : magic == byte);
}

/* Reads only as far as it takes to tell, so that a person typing is not kept waiting. `name` has the ending
 * that speaks of this layer. */
static sapq_status_t sniff(source_t *source, const char *name, codec_t last_codec, codec_t *codec,
                           sapq_error_t *error) {
    const bool is_named = compression_ending(name) > 0;
    *codec = NO_CODEC;
    for (const struct signature *known = signatures; known < signatures + COUNT_OF(signatures); known++) {
        const char *data = NULL;
        size_t same = 0, length = 0;
        for (; known->codec <= last_codec && same < known->length; same++) {
            SAPQ_TRY(source_peek(source, same + 1, &data, &length, error));
            if (length == same && (same >= known->telling || is_named))
                return source_damaged(source, NULL, error);
            if (length == same || !fits(known->magic[same], data[same])) break;
        }
        if (data && same == known->length && (known->codec != LZMA || is_lzma_header(data)))
            *codec = known->codec;
    }
    /* lzma with other settings than the usual can be known only by its name. */
    if (*codec == NO_CODEC && last_codec == LZMA && ends_with(name, ".lzma")) {
        const char *data = NULL;
        size_t length = 0;
        SAPQ_TRY(source_peek(source, 14, &data, &length, error));
        if (length >= 14 && is_lzma_header(data)) *codec = LZMA;
    }
    return SAPQ_OK;
}

static sapq_status_t skip_frame(source_t *source, sapq_error_t *error) {
    const char *data = NULL;
    size_t length = 0;
    SAPQ_TRY(source_peek(source, 8, &data, &length, error));
    for (uint64_t left = 8 + little_endian(data + 4, 4); left > 0; left -= length) {
        SAPQ_TRY(source_peek(source, 1, &data, &length, error));
        if (length == 0) return source_damaged(source, "it ends inside a skippable frame", error);
        length = lesser(length, left);
        source_skip(source, length);
    }
    return SAPQ_OK;
}

/* zstd and lz4 share these frames, so only what follows them tells which it is. With nothing after them,
 * either holds no bytes. */
static sapq_status_t skip_frames(source_t *source, codec_t *codec, sapq_error_t *error) {
    while (*codec == SKIPPABLE) {
        const char *data = NULL;
        size_t length = 0;
        SAPQ_TRY(skip_frame(source, error));
        SAPQ_TRY(source_peek(source, 1, &data, &length, error));
        *codec = ZSTD;
        if (length > 0) SAPQ_TRY(sniff(source, "", LZ4, codec, error));
    }
    return *codec == ZSTD || *codec == LZ4
               ? SAPQ_OK
               : source_damaged(source, "neither zstd nor lz4 follows its skippable frame", error);
}

sapq_status_t unpack_source(source_t **source, unpacking_t unpacking, sapq_error_t *error) {
    static source_t *(*const decoders[])(source_t *) = {
        [GZIP] = gzip_decoder, [XZ] = xz_decoder,   [BZIP2] = bzip2_decoder,
        [ZSTD] = zstd_decoder, [LZ4] = lz4_decoder, [LZMA] = lzma_decoder};
    for (uint32_t layer = 0; unpacking != UNPACK_NOTHING; layer++) {
        codec_t codec = NO_CODEC;
        SAPQ_TRY(sniff(*source, layer == 0 ? source_name(*source) : "",
                       unpacking == UNPACK_ALL ? LZMA : SKIPPABLE, &codec, error));
        if (codec == SKIPPABLE) SAPQ_TRY(skip_frames(*source, &codec, error));
        if (!decoders[codec]) break;
        if (layer == MOST_LAYERS)
            return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                             "%s is compressed more than %d times over: unpack it first",
                             source_name(*source), MOST_LAYERS);
        *source = decoders[codec](*source);
    }
    return SAPQ_OK;
}

sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error) {
    SAPQ_TRY(source_open_bare(path, out, error));
    return unpack_source(out, UNPACK_ALL, error);
}
