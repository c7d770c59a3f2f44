/* Workloads from a text in memory. */
#ifndef SL_BENCH_WORKLOAD_BUILD_H
#define SL_BENCH_WORKLOAD_BUILD_H

#include "bench/workload/draw.h"
#include "bench/workload/patterns.h"
#include "bench/workload/workload.h"

typedef struct {
    sl_mode mode;
    sl_prepare prepare;
    sl_cache_state cache;
    sl_environment environment;
    sl_draw draw;
    uint64_t seed;
    bool repeat; /* one set, however short the search */
    bool ignore_case;
    bool lines;
} sl_conditions;

/* As sl_workload_new, under these conditions. */
sl_workload *sl_workload_under(const char *name, GBytes *text, const sl_conditions *conditions);

/* These patterns, of any lengths. They are never replaced: a short search rotates only if the
 * text is a slice, over the slices that follow it. */
sl_workload *sl_workload_of(const sl_text *text, const GPtrArray *patterns,
                            const sl_conditions *conditions, GError **error);

/* `count` patterns drawn from the text. A short search rotates over fresh patterns and, when the
 * text has few left to give, over the slices that follow it. */
sl_workload *sl_workload_cut(const sl_text *text, size_t length, size_t count,
                             const sl_conditions *conditions, GError **error);

#endif
