/* Texts whose names start with @. */
#ifndef SL_WORKLOAD_BUILTIN_H
#define SL_WORKLOAD_BUILTIN_H

#include "bench/workload/reader.h"

/* A file whose name starts with @ is reached as ./@name. */
bool sl_is_builtin(const char *name);

/* As sl_read_text. */
bool sl_read_builtin(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                     GError **error);

/* The BYTES that ends a generated text's name; 1 MiB if `field` is NULL. */
bool sl_parse_generated_size(const char *name, const char *field, uint64_t *bytes, GError **error);

/* Fails, where a generator would abort, if that much memory is not to be had. */
bool sl_check_memory(const char *name, uint64_t bytes, GError **error);

#endif
