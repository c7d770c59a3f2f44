/* The workload flags, as typed and as parsed. */
#ifndef SL_BENCH_WORKLOAD_SETTINGS_H
#define SL_BENCH_WORKLOAD_SETTINGS_H

#include "bench/workload/build.h"

/* As typed; NULL or 0 where not given. */
typedef struct {
    char **texts;
    char **patterns, **hex_patterns;
    char *pattern_file, *pattern_format;
    char *lengths, *per_length;
    char *text_bytes, *text_format;
    char *seed, *mode, *prepare, *cache;
    char *between, *pages, *beside;
    char *calls;
    char *draw, *save_patterns, *part;
    int lines, ignore_case, same_patterns;
    int repeat; /* one set, however short the search */
} sl_workload_request;

/* The flags, parsed, and the pattern file, read. NULL or 0 where not given. */
typedef struct {
    sl_load_options reading;
    /* Of sl_conditions: one for each combination of --cache, --between, --pages and --beside. */
    GArray *levels;
    sl_conditions conditions; /* the first of them */
    GPtrArray *patterns;      /* of GBytes */
    GArray *lengths;          /* of uint64_t */
    GArray *sizes;            /* of uint64_t */
    size_t per_length;
    bool same_patterns;
} sl_workload_settings;

#define SL_DEFAULT_PER_LENGTH 16

/* Reads no text. Clear the settings whatever it returns. */
bool sl_workload_settings_parse(const sl_workload_request *request, sl_workload_settings *settings,
                                GError **error);

void sl_workload_settings_clear(sl_workload_settings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_workload_settings, sl_workload_settings_clear)

#endif
