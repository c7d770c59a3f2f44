/* Why one variant beats another. */
#ifndef SL_EXPLAIN_EXPLAIN_H
#define SL_EXPLAIN_EXPLAIN_H

#include "analysis/explain/reasons.h"
#include "analysis/results/ranking.h"
#include "analysis/run/grid.h"

typedef struct {
    sl_reasons reasons;
    json_t *loops[2]; /* from sl_session_hot_loop */
} sl_explanation;

typedef struct {
    sl_grid grid;
    sl_session *session;
    sl_ranking *ranking;
    GArray *explanations; /* of sl_explanation: one for each workload */
} sl_explained_run;

/* Races two KERNELs, counts them with the model and the chosen source, and finds their hot loops.
 * Clear `result` whatever this returns. */
bool sl_explain(const char *const *argv, const char *const *kernels, sl_workload_request workloads,
                const sl_measure_request *measure, sl_explained_run *result, GError **error);
void sl_explained_run_clear(sl_explained_run *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_explained_run, sl_explained_run_clear)

/* What sl_ranking_json gives, and "explanations". */
json_t *sl_explained_run_json(const sl_explained_run *result);

/* Adds what sl_find_reasons needs beyond the session's own counts, for these cells. Each source
 * gets that many seconds. */
bool sl_count_for_reasons(sl_session *session, const sl_counter_request *asked,
                          const GPtrArray *cells, double seconds, GError **error);

#endif
