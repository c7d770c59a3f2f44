/* UTF-16 and UTF-32, as Windows programs save text, in files that may be too long to hold. */
#ifndef SL_BENCH_INPUT_ENCODING_H
#define SL_BENCH_INPUT_ENCODING_H

#include "bench/input/input.h"
#include "system/disk/text_file.h"

typedef struct {
    const char *name; /* as iconv has it; NULL for any narrow encoding */
    bool marked;      /* by a byte order mark; else it is a guess, from where the zeros are */
} sl_encoding;

sl_encoding sl_encoding_of(const uint8_t *start, size_t size);

/* `source`, which it borrows, in UTF-8. A byte order mark stays, as SL_UTF8_BOM. */
sl_input *sl_input_to_utf8(sl_input *source, sl_encoding encoding, GError **error);

#endif
