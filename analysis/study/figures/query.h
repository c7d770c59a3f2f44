/* Queries: how a study file asks for figures, and works on them in steps. */
#ifndef SL_ANALYSIS_STUDY_FIGURES_QUERY_H
#define SL_ANALYSIS_STUDY_FIGURES_QUERY_H

#include "analysis/study/figures/figures.h"
#include "analysis/study/study.h"

typedef struct {
    const sl_study *study;
    bool guests; /* include the kernels that -k added */
    int depth;
} sl_scope;

/* Never empty. A query is an object, the name of one under "figures", or a list to be joined. */
GPtrArray *sl_query(sl_scope scope, const json_t *query, GError **error);

#endif
