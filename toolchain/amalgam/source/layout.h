/* Keeps C source readable when its names change in length. */
#ifndef SL_TOOLCHAIN_AMALGAM_SOURCE_LAYOUT_H
#define SL_TOOLCHAIN_AMALGAM_SOURCE_LAYOUT_H

#include "system/error.h"

#define SL_COLUMNS 100

/* `text` with each identifier that is a key of `names` replaced by its value. */
char *sl_rename(const char *text, GHashTable *names);

/* `source`, which ends in a line end, with its statements and comments broken to fit SL_COLUMNS. */
char *sl_fit_lines(const char *source);

/* Appends lines that fit: the first begins with `lead`, and the others with `indent`. */
void sl_append_wrapped(GString *out, const char *lead, const char *words, const char *indent);

#endif
