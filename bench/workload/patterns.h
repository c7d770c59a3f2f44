/* Lists of patterns: GPtrArrays that own GBytes. */
#ifndef SL_BENCH_WORKLOAD_PATTERNS_H
#define SL_BENCH_WORKLOAD_PATTERNS_H

#include "system/error.h"

GPtrArray *sl_patterns_new(void);

/* Adds a copy. An empty pattern is an error, and so is passing a limit. */
bool sl_patterns_add(GPtrArray *patterns, const void *bytes, size_t size, GError **error);

/* From pairs of hex digits, which spaces or colons may separate and 0x or \x precede. */
bool sl_patterns_add_hex(GPtrArray *patterns, const char *digits, size_t size, GError **error);

/* The values of -p and of --hex. Each list is NULL, or ends in NULL. */
bool sl_patterns_add_typed(GPtrArray *patterns, char **texts, char **hexes, GError **error);

/* The lists of each length, shortest first, owned by the array. */
GPtrArray *sl_patterns_by_length(const GPtrArray *patterns);

/* In upper case, as sequences are. */
GBytes *sl_pattern_folded(GBytes *pattern);

#endif
