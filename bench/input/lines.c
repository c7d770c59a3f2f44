#include "bench/input/lines.h"

#include "system/disk/text_file.h"

#include <string.h>

sl_lines sl_lines_of(const void *bytes, size_t size) {
    const char *start = size > 0 ? bytes : "";
    return (sl_lines){.rest = start, .end = start + size};
}

static bool skip(sl_lines *lines, const char *bytes) {
    const size_t size = strlen(bytes);
    if ((size_t)(lines->end - lines->rest) < size || memcmp(lines->rest, bytes, size) != 0)
        return false;
    lines->rest += size;
    return true;
}

bool sl_lines_next(sl_lines *lines) {
    for (lines->size = 0; lines->size == 0 && lines->rest < lines->end; lines->number++) {
        /* Joining files leaves marks in the middle too. */
        while (skip(lines, SL_UTF8_BOM)) {
        }
        lines->line = lines->rest;
        while (lines->rest < lines->end && *lines->rest != '\n' && *lines->rest != '\r')
            lines->rest++;
        lines->size = (size_t)(lines->rest - lines->line);
        skip(lines, "\r");
        skip(lines, "\n");
    }
    return lines->size > 0;
}
