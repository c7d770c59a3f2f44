#include "bench/input/codecs.h"

#include "bench/input/limits.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

static void *open_gzip(void) {
    enum { EXPECT_GZIP_HEADER = 16 };
    g_autofree z_stream *stream = g_new0(z_stream, 1);
    return inflateInit2(stream, MAX_WBITS + EXPECT_GZIP_HEADER) == Z_OK ? g_steal_pointer(&stream)
                                                                        : NULL;
}

static sl_decoding step_gzip(void *state, sl_flow *flow) {
    z_stream *stream = state;
    stream->next_in = flow->in;
    stream->avail_in = (uInt)flow->in_left;
    stream->next_out = flow->out;
    stream->avail_out = (uInt)flow->out_left;
    const int result = inflate(stream, Z_NO_FLUSH);
    flow->in_left = stream->avail_in;
    flow->out_left = stream->avail_out;
    return result == Z_OK || result == Z_BUF_ERROR ? SL_DECODING
           : result == Z_STREAM_END                ? SL_MEMBER_ENDED
           : result == Z_MEM_ERROR                 ? SL_NEEDS_MEMORY
                                                   : SL_DAMAGED;
}

static void close_gzip(void *state) {
    inflateEnd(state);
    g_free(state);
}

static void *open_xz(void) {
    g_autofree lzma_stream *stream = g_new0(lzma_stream, 1);
    return lzma_stream_decoder(stream, SL_MOST_DECODER_BYTES + SL_MIB, 0) == LZMA_OK
               ? g_steal_pointer(&stream)
               : NULL;
}

static sl_decoding step_xz(void *state, sl_flow *flow) {
    lzma_stream *stream = state;
    stream->next_in = flow->in;
    stream->avail_in = flow->in_left;
    stream->next_out = flow->out;
    stream->avail_out = flow->out_left;
    const lzma_ret result = lzma_code(stream, LZMA_RUN);
    flow->in_left = stream->avail_in;
    flow->out_left = stream->avail_out;
    return result == LZMA_OK || result == LZMA_BUF_ERROR               ? SL_DECODING
           : result == LZMA_STREAM_END                                 ? SL_MEMBER_ENDED
           : result == LZMA_MEM_ERROR || result == LZMA_MEMLIMIT_ERROR ? SL_NEEDS_MEMORY
                                                                       : SL_DAMAGED;
}

static void close_xz(void *state) {
    lzma_end(state);
    g_free(state);
}

static void *open_zstd(void) {
    ZSTD_DCtx *context = ZSTD_createDCtx();
    if (context)
        ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax,
                               __builtin_ctzll(SL_MOST_DECODER_BYTES));
    return context;
}

static sl_decoding step_zstd(void *state, sl_flow *flow) {
    ZSTD_inBuffer in = {flow->in, flow->in_left, 0};
    ZSTD_outBuffer out = {flow->out, flow->out_left, 0};
    const size_t result = ZSTD_decompressStream(state, &out, &in);
    flow->in_left -= in.pos;
    flow->out_left -= out.pos;
    if (!ZSTD_isError(result))
        return result == 0 ? SL_MEMBER_ENDED : SL_DECODING;
    const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
    return code == ZSTD_error_frameParameter_windowTooLarge || code == ZSTD_error_memory_allocation
               ? SL_NEEDS_MEMORY
               : SL_DAMAGED;
}

static void close_zstd(void *state) {
    ZSTD_freeDCtx(state);
}

static void *open_bzip2(void) {
    g_autofree bz_stream *stream = g_new0(bz_stream, 1);
    return BZ2_bzDecompressInit(stream, 0, 0) == BZ_OK ? g_steal_pointer(&stream) : NULL;
}

static sl_decoding step_bzip2(void *state, sl_flow *flow) {
    bz_stream *stream = state;
    stream->next_in = (char *)flow->in;
    stream->avail_in = (unsigned)flow->in_left;
    stream->next_out = (char *)flow->out;
    stream->avail_out = (unsigned)flow->out_left;
    const int result = BZ2_bzDecompress(stream);
    flow->in_left = stream->avail_in;
    flow->out_left = stream->avail_out;
    return result == BZ_OK           ? SL_DECODING
           : result == BZ_STREAM_END ? SL_MEMBER_ENDED
           : result == BZ_MEM_ERROR  ? SL_NEEDS_MEMORY
                                     : SL_DAMAGED;
}

static void close_bzip2(void *state) {
    BZ2_bzDecompressEnd(state);
    g_free(state);
}

static const sl_codec gzip = {"gzip", "gzip -dc", open_gzip, step_gzip, close_gzip, false};
static const sl_codec bgzf = {"BGZF", "gzip -dc", open_gzip, step_gzip, close_gzip, true};
static const sl_codec xz = {"xz", "xz -dc", open_xz, step_xz, close_xz, false};
static const sl_codec zstd = {"zstd",    "zstd -dc --long=31", open_zstd,
                              step_zstd, close_zstd,           false};
static const sl_codec bzip2 = {"bzip2", "bzip2 -dc", open_bzip2, step_bzip2, close_bzip2, false};

/* A '?' is any byte. A file that stops after `least` bytes of a signature was cut short. */
#define SIGNATURE(codec, bytes, least) {&(codec), bytes, sizeof(bytes) - 1, least}

static const struct {
    const sl_codec *codec;
    const char *bytes;
    size_t size, least;
} signatures[] = {
    SIGNATURE(bgzf, "\x1f\x8b\x08\x04????????BC", 14),
    SIGNATURE(gzip, "\x1f\x8b\x08", 2),
    SIGNATURE(xz, "\3757zXZ\0", 2),
    SIGNATURE(zstd, "\x28\xb5\x2f\xfd", 2),
    SIGNATURE(zstd, "?\x2a\x4d\x18", 4), /* a skippable frame, as pzstd writes first */
    SIGNATURE(bzip2, "BZh?1AY&SY", 5),
    SIGNATURE(bzip2, "BZh?\x17\x72\x45\x38\x50\x90", 5), /* with no block */
};

const sl_codec *sl_codec_of(const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++) {
        const uint8_t *expected = (const uint8_t *)signatures[i].bytes;
        const size_t compared = MIN(size, signatures[i].size);
        size_t same = 0;
        while (same < compared && (expected[same] == '?' || expected[same] == bytes[same]))
            same++;
        if (same == compared && same >= signatures[i].least)
            return signatures[i].codec;
    }
    return NULL;
}
