/* From texts and workload flags to workloads. */
#ifndef SL_WORKLOAD_REQUEST_H
#define SL_WORKLOAD_REQUEST_H

#include "bench/workload/build.h"

/* As typed; NULL or 0 where not given. */
typedef struct {
    char **texts;
    char **patterns, **hex_patterns;
    char *pattern_file, *pattern_format;
    char *lengths, *per_length;
    char *text_bytes, *text_format;
    char *seed, *mode, *prepare, *cache;
    char *draw, *save_patterns, *part;
    int lines;
    int repeat; /* one set, however short the search */
} sl_workload_request;

/* The flags, parsed, and the pattern file, read. NULL or 0 where not given. */
typedef struct {
    sl_reading reading;
    sl_conditions conditions;
    GPtrArray *patterns; /* of GBytes */
    GArray *lengths;     /* of uint64_t */
    GArray *sizes;       /* of uint64_t */
    size_t per_length;
} sl_workload_plan;

#define SL_DEFAULT_PER_LENGTH 16

/* Reads no text. Clear the plan whatever it returns. */
bool sl_workload_plan_parse(const sl_workload_request *request, sl_workload_plan *plan,
                            GError **error);

void sl_workload_plan_clear(sl_workload_plan *plan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_workload_plan, sl_workload_plan_clear)

/* One for each text, text size and pattern length, as sl_workload owned by the array. */
GPtrArray *sl_workloads_make(const sl_workload_request *request, GError **error);

#endif
