/* Lines in memory, ended by LF, CRLF or CR. */
#ifndef SL_BENCH_INPUT_LINES_H
#define SL_BENCH_INPUT_LINES_H

#include "system/error.h"

typedef struct {
    const char *rest, *end;
    const char *line; /* without its end or a byte order mark */
    size_t size;
    size_t number; /* from 1 */
} sl_lines;

sl_lines sl_lines_of(const void *bytes, size_t size);

/* Moves to the next line that is not empty. */
bool sl_lines_next(sl_lines *lines);

#endif
