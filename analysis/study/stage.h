/* A stage is one experiment being carried out: its variants, workloads and cells. */
#ifndef SL_STUDY_STAGE_H
#define SL_STUDY_STAGE_H

#include "analysis/study/setup.h"
#include "analysis/study/study.h"
#include "bench/session.h"

typedef struct {
    const sl_study *study;
    const sl_experiment *experiment;
    GArray *setups;        /* of sl_setup, by point */
    GPtrArray *variants;   /* borrowed, by point */
    GHashTable *workloads; /* by key */
    GPtrArray *cells;      /* borrowed */
} sl_stage;

/* Checks every point's settings. Stages share the variants in `variants`, by label. */
sl_stage *sl_stage_new(const sl_study *study, const sl_experiment *experiment, GHashTable *variants,
                       GError **error);

void sl_stage_free(sl_stage *stage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_stage, sl_stage_free)

/* Its variants, each once. The array borrows them. */
GPtrArray *sl_stage_variants(const sl_stage *stage);

/* After sl_build: gives each point its cell, or says what the machine lacks for it. */
bool sl_stage_make_cells(sl_stage *stage, sl_session *session, sl_shelf *shelf, GError **error);

/* Takes the points' cells back, so that their figures are awaited. */
void sl_stage_abandon(sl_stage *stage);

#endif
