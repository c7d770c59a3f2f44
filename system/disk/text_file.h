/* The one place where a user's file becomes text: a study, a kernel's source, or patterns. */
#ifndef SL_SYSTEM_DISK_TEXT_FILE_H
#define SL_SYSTEM_DISK_TEXT_FILE_H

#include "system/error.h"

#define SL_UTF8_BOM "\xef\xbb\xbf"

/* The form of UTF-16 or UTF-32 that a byte order mark declares, as iconv names it; or NULL. */
const char *sl_declared_encoding(const void *start, size_t size);

/* The bytes in UTF-8, without a byte order mark, and followed by a NUL. With no `encoding` they
 * are not converted, so Latin-1 passes as it is. `name` is for an error. */
GString *sl_decode_text(const char *name, const void *bytes, size_t size, const char *encoding,
                        GError **error);

/* Reads a file and decodes it from the encoding that it declares. It then counts as an input. */
GString *sl_read_text_file(const char *path, GError **error);

#endif
