#include "bench/input/encoding.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { LONGEST_CHARACTER = 4, GUESSED_FROM = 4096 };

/* Whether the text reads as UTF-16 whose high bytes are at offsets of that parity. */
static bool looks_wide(const uint8_t *bytes, size_t size, size_t high) {
    size_t narrow = 0;
    size_t line_ends = 0;
    for (size_t i = 0; i + 1 < size; i += 2) {
        const uint8_t low = bytes[i + 1 - high];
        if (bytes[i + high] != 0)
            continue;
        if (low < ' ' && !g_ascii_isspace(low))
            return false;
        narrow++;
        line_ends += low == '\n' || low == '\r';
    }
    return size % 2 == 0 && size >= 4 && (line_ends > 0 || narrow == size / 2);
}

sl_encoding sl_encoding_of(const uint8_t *start, size_t size) {
    const char *declared = sl_declared_encoding(start, size);
    if (declared)
        return (sl_encoding){declared, true};
    size = MIN(size, GUESSED_FROM);
    return (sl_encoding){looks_wide(start, size, 1)   ? "UTF-16LE"
                         : looks_wide(start, size, 0) ? "UTF-16BE"
                                                      : NULL,
                         false};
}

typedef struct {
    sl_input input;
    sl_input *source;
    const char *encoding;
    GIConv converter;
    char converted[4096]; /* the caller's room may be less than a character */
    size_t converted_size;
} transcoder;

static bool convert(transcoder *self, GError **error) {
    sl_input *source = self->source;
    if (!sl_input_fill(source, LONGEST_CHARACTER, error))
        return false;
    char *in = (char *)source->bytes;
    const size_t offered = MIN(source->size, sizeof self->converted / 2);
    size_t in_left = offered;
    char *out = self->converted;
    size_t out_left = sizeof self->converted;
    g_iconv(self->converter, &in, &in_left, &out, &out_left);
    sl_input_take(source, offered - in_left);
    self->converted_size = sizeof self->converted - out_left;
    return self->converted_size > 0 || offered == 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s starts as %s, but is %s at byte %" PRIu64,
                   source->name, self->encoding, errno == EINVAL ? "cut short" : "something else",
                   source->taken);
}

static ssize_t transcode(sl_input *input, uint8_t *into, size_t room, GError **error) {
    transcoder *self = (transcoder *)input;
    if (self->converted_size == 0 && !convert(self, error))
        return -1;
    const size_t size = MIN(room, self->converted_size);
    memcpy(into, self->converted, size);
    self->converted_size -= size;
    memmove(self->converted, self->converted + size, self->converted_size);
    return (ssize_t)size;
}

static void release(sl_input *input) {
    g_iconv_close(((transcoder *)input)->converter);
}

sl_input *sl_input_to_utf8(sl_input *source, sl_encoding encoding, GError **error) {
    GIConv converter = g_iconv_open("UTF-8", encoding.name);
    if (converter == (GIConv)-1) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is in %s, which this system's iconv lacks",
                source->name, encoding.name);
        return NULL;
    }
    transcoder *self = sl_input_new(source->name, sizeof *self);
    self->input.produce = transcode;
    self->input.release = release;
    self->source = source;
    self->encoding = encoding.name;
    self->converter = converter;
    return &self->input;
}
