/* Sorts stored runs into what may be shown together. */
#ifndef SL_RESULTS_VIEW_H
#define SL_RESULTS_VIEW_H

#include "analysis/results/ranking.h"

/* One run, or several that measured different workloads on one model of CPU: a fleet's shards. */
typedef struct {
    const sl_run *first;
    GPtrArray *rankings;             /* of sl_ranking: one for each run */
    GPtrArray *contests;             /* theirs, by caption, size and length; races first */
    const sl_variant_info *baseline; /* NULL if none ran */
    char *machine;                   /* a name that no other machine has */
} sl_view;

/* Of sl_view, oldest first. They borrow from `runs`. */
GPtrArray *sl_views(const GPtrArray *runs, const char *baseline);

/* What speed-ups are over. In the replay of a program, each needle has its own libc function. */
const char *sl_baseline_name(const sl_view *view);

/* Whether any of its runs was. */
bool sl_view_is_noisy(const sl_view *view);

#endif
