/* A whole run, as ranked contests. */
#ifndef SL_RESULTS_RANKING_H
#define SL_RESULTS_RANKING_H

#include "analysis/results/contest.h"
#include "analysis/results/noise.h"
#include "analysis/results/sharing.h"

typedef struct {
    const sl_run *run;
    GPtrArray *contests;             /* of sl_contest, in the order of the run's workloads */
    GPtrArray *rows;                 /* borrowed, by cell id */
    const sl_variant_info *baseline; /* NULL if none ran */
    GPtrArray *left_out;             /* sentences */
    sl_sharing sharing;
    sl_noise noise;
    double floor_ns; /* what a search by an empty kernel reads */
} sl_ranking;

/* `baseline` is a label or a kernel's name; NULL takes the run's "baseline" note, or else libc. */
sl_ranking *sl_ranking_new(const sl_run *run, const char *baseline);
void sl_ranking_free(sl_ranking *ranking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_ranking, sl_ranking_free)

/* NULL if the run has no such workload with cells, or no such cell. */
const sl_contest *sl_ranking_contest(const sl_ranking *ranking, uint32_t workload_id);
const sl_row *sl_ranking_row(const sl_ranking *ranking, int64_t cell_id);

/* What --json prints; docs/commands.md has the keys. Rows come by workload, fastest first. */
json_t *sl_ranking_json(const sl_ranking *ranking);

/* Its parts: all but "rows"; those, with one for each simulated setting; and one of them. */
json_t *sl_run_facts_json(const sl_ranking *ranking);
json_t *sl_rows_json(const sl_ranking *ranking);
json_t *sl_row_json(const sl_contest *contest, const sl_row *row);

#endif
