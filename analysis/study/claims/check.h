/* A check: one rule applied to one query's figures. A claim's verdict comes from its checks. */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_CHECK_H
#define SL_ANALYSIS_STUDY_CLAIMS_CHECK_H

#include "analysis/study/claims/findings.h"
#include "analysis/study/figures/figures.h"
#include "analysis/study/study.h"

typedef struct {
    const char *what;
    const char *name; /* by which a wording cites it, or NULL */
    bool aside;       /* it decides nothing */
    bool universal;
    bool optional; /* left out of its claim's verdict if it is measured and inconclusive */
    bool awaited;  /* the budget left some case unmeasured */
    bool shares;   /* its cases are the shares of levels that agree, not the figures themselves */
    const char *inapplicable; /* why some figures make no case, or NULL */
    GString *rule;
    GPtrArray *cases;    /* of sl_figure */
    GPtrArray *extremes; /* the same, but a joint case has the value that is furthest out */
    size_t answers[SL_ANSWERS];
    sl_verdict verdict;
} sl_check;

/* Appends its plots to `plots`, unless that is NULL. */
sl_check *sl_check_new(const sl_study *study, const json_t *spec, json_t *plots, GError **error);

/* Its verdict if it had only these of its cases. */
sl_verdict sl_check_verdict_on(const sl_check *check, const GPtrArray *cases);

void sl_check_free(sl_check *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_check, sl_check_free)

#endif
