/* An execution is one experiment being carried out: its variants, workloads and cells. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_EXECUTION_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_EXECUTION_H

#include "analysis/study/experiments/setup.h"
#include "analysis/study/study.h"
#include "bench/session/session.h"

typedef struct {
    const sl_study *study;
    const sl_experiment *experiment;
    GArray *setups;        /* of sl_setup, by point */
    GPtrArray *variants;   /* borrowed, by point */
    GHashTable *workloads; /* by key */
    GPtrArray *cells;      /* borrowed */
    json_t *simulated;     /* the names of its settings that describe a simulated machine */
    bool left_out;         /* for lack of time */
} sl_execution;

/* Checks every point's settings. Stages share the variants in `variants`, by label. */
sl_execution *sl_execution_new(const sl_study *study, const sl_experiment *experiment,
                               GHashTable *variants, GError **error);

void sl_execution_free(sl_execution *execution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_execution, sl_execution_free)

/* Gives each point that has such settings its simulated machine, from the real one. */
bool sl_execution_choose_simulations(const sl_execution *execution, const json_t *machine, int cpu,
                                     GError **error);

/* Whether its patterns change with the size of its text, and the file does not say that they may.
 */
bool sl_execution_confounds_size(const sl_execution *execution);

/* Its variants, each once. The array borrows them. */
GPtrArray *sl_execution_variants(const sl_execution *execution);

/* After sl_build: gives each point its cell, or says what the machine lacks for it. */
bool sl_execution_make_cells(sl_execution *execution, sl_session *session,
                             sl_text_cache *text_cache, GError **error);

/* Takes the points' cells back, so that their figures are awaited. */
void sl_execution_abandon(sl_execution *execution);

#endif
