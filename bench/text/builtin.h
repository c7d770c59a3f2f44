/* Texts whose names start with @. */
#ifndef SL_BENCH_TEXT_BUILTIN_H
#define SL_BENCH_TEXT_BUILTIN_H

#include "bench/text/sequences.h"

/* A file whose name starts with @ is reached as ./@name. */
bool sl_is_builtin(const char *name);

/* A built-in text that a Debian package holds as a file. */
typedef struct {
    const char *name, *path, *package;
    sl_text_format format;
} sl_packaged_text;

/* NULL unless it is one. */
const sl_packaged_text *sl_find_packaged_text(const char *name);

/* Any other built-in text. A generated one has at least `least_bytes`, and sets *found. */
GBytes *sl_make_builtin(const char *name, uint64_t least_bytes, uint64_t seed, char **found,
                        GError **error);

/* The BYTES that ends a generated text's name; 1 MiB if `field` is NULL. */
bool sl_parse_generated_size(const char *name, const char *field, uint64_t *bytes, GError **error);

/* Fails, where a generator would abort, if that much memory is not to be had. */
bool sl_check_memory(const char *name, uint64_t bytes, GError **error);

#endif
