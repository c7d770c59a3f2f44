/* The source lines of machine code, from addr2line. */
#ifndef SL_TOOLCHAIN_CODE_SOURCE_LINES_H
#define SL_TOOLCHAIN_CODE_SOURCE_LINES_H

#include "system/error.h"

/* Its strings are interned, and NULL where the line is not known. */
typedef struct {
    const char *file, *function;
    unsigned line;
} sl_source_line;

/* Sets lines[i] for addresses[i] of `object`. Inlined code has its own line, but an accessor, a
 * vector operation or an intrinsic has the line that uses it. */
bool sl_find_source_lines(const char *object, const uint64_t *addresses, size_t count,
                          sl_source_line *lines, GError **error);

#endif
