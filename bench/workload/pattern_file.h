/* Files of patterns: one a line, FASTA or hex. */
#ifndef SL_WORKLOAD_PATTERN_FILE_H
#define SL_WORKLOAD_PATTERN_FILE_H

#include "bench/workload/patterns.h"

/* Appends the file's patterns. `format` is the word of --pattern-format, or NULL. */
bool sl_patterns_read(GPtrArray *patterns, const char *path, const char *format, GError **error);

/* In hex, under a first line that tells sl_patterns_read so. */
bool sl_patterns_write(const GPtrArray *patterns, const char *path, GError **error);

#endif
