/* From texts and workload flags to workloads. */
#ifndef SL_WORKLOAD_REQUEST_H
#define SL_WORKLOAD_REQUEST_H

#include "bench/workload/workload.h"

/* As typed; NULL or 0 where not given. */
typedef struct {
    char **texts;
    char **patterns, **hex_patterns;
    char *pattern_file, *pattern_format;
    char *lengths, *per_length;
    char *text_bytes, *text_format;
    char *seed, *mode, *prepare, *cache;
    int lines;
    int repeat; /* one set, however short the search */
} sl_workload_request;

/* One for each text, text size and pattern length, as sl_workload owned by the array. */
GPtrArray *sl_workloads_make(const sl_workload_request *request, GError **error);

#endif
