/* Files of patterns: one a line, FASTA or hex. */
#ifndef SL_BENCH_WORKLOAD_PATTERN_FILE_H
#define SL_BENCH_WORKLOAD_PATTERN_FILE_H

#include "bench/input/input.h"
#include "bench/workload/patterns.h"

typedef enum {
    SL_PATTERNS_AUTO,
    SL_PATTERNS_LINES,
    SL_PATTERNS_FASTA,
    SL_PATTERNS_HEX
} sl_pattern_format;

/* Appends the input's patterns, and adds to *found what it detected or doubts. */
bool sl_patterns_read(GPtrArray *patterns, sl_input *input, sl_pattern_format format, char **found,
                      GError **error);

/* In hex, under a first line that tells sl_patterns_read so. */
bool sl_patterns_write(const GPtrArray *patterns, const char *path, GError **error);

#endif
