/* The decompression libraries, behind one interface. Each decodes a single member.
 *
 * libarchive reads all four formats, but it hides where a member ends, drops whatever follows the
 * last one, and does not check gzip's CRC. Here damage must be an error that names the byte, never
 * a shorter or different text, so each member is checked with its own library. */
#ifndef SL_BENCH_INPUT_CODECS_H
#define SL_BENCH_INPUT_CODECS_H

#include "system/error.h"

#define SL_MAGIC_BYTES 16 /* that sl_codec_of looks at */

typedef enum { SL_DECODING, SL_MEMBER_ENDED, SL_DAMAGED, SL_NEEDS_MEMORY } sl_decoding;

/* A step lowers both counts by what it used. */
typedef struct {
    const uint8_t *in;
    size_t in_left;
    uint8_t *out;
    size_t out_left;
} sl_flow;

typedef struct {
    const char *name;
    const char *unpacker; /* a command that takes what is too large for us */
    void *(*open)(void);  /* NULL without memory */
    sl_decoding (*step)(void *state, sl_flow *flow);
    void (*close)(void *state);
    bool ends_empty; /* a whole file's last member holds nothing */
} sl_codec;

/* The codec of a member that starts with these bytes, or NULL. */
const sl_codec *sl_codec_of(const uint8_t *bytes, size_t size);

#endif
