/* Reads through gzip, BGZF, xz, zstd and bzip2. */
#ifndef SL_BENCH_INPUT_DECOMPRESS_H
#define SL_BENCH_INPUT_DECOMPRESS_H

#include "bench/input/input.h"

/* Sets *decoded to an input of all the members of `source`, which it borrows, and adds the
 * compressors' names to *note. If `source` is not compressed it sets neither.
 * Reading fails where the archive is cut short, damaged, or followed by anything but zeros.
 * `remedy` tells the user what to do if it only looks like one. */
bool sl_decompress(sl_input *source, const char *remedy, sl_input **decoded, char **note,
                   GError **error);

#endif
