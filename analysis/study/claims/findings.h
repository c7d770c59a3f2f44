/* What studies concluded, read back from a run's notes. Constant strings are borrowed from the run,
 * and those that are missing are "". */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_FINDINGS_H
#define SL_ANALYSIS_STUDY_CLAIMS_FINDINGS_H

#include "bench/results/results.h"

typedef enum { SL_INCONCLUSIVE, SL_HOLDS, SL_FAILS, SL_MIXED, SL_VERDICTS } sl_verdict;

const char *sl_verdict_name(sl_verdict verdict);

typedef struct {
    const char *what, *rule, *measured, *detail, *source;
    sl_verdict verdict;
    bool aside;         /* it decides nothing */
    bool shares;        /* its cases are the shares of some figures that agree */
    double least, most; /* of its cases' values; NaN if none has one */
} sl_claim_check;

typedef struct {
    const char *id, *study, *paper, *claim, *published, *measured, *source, *note;
    sl_verdict verdict;
    char *answer;
    GArray *checks; /* of sl_claim_check */
    json_t *json;   /* with its plots, for the page */
} sl_claim;

/* One that was stored without an answer gets a plain one. */
sl_claim *sl_claim_read(json_t *json);
void sl_claim_free(sl_claim *claim);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_claim, sl_claim_free)

/* Of one study. */
typedef struct {
    const char *name, *title, *paper;
    GPtrArray *summary; /* of sentences: one at least */
    GPtrArray *claims;  /* of sl_claim: likewise */
} sl_study_finding;

/* Of sl_study_finding. */
GPtrArray *sl_findings_new(void);
GPtrArray *sl_run_findings(const sl_run *run);

/* Its summary, as one text. */
char *sl_finding_text(const sl_study_finding *finding);

/* Its title and its paper; or its name, if it was stored without them. */
char *sl_finding_heading(const sl_study_finding *finding);

/* The claim of that study and id among the findings, or NULL. */
const sl_claim *sl_findings_claim(const GPtrArray *findings, const char *study, const char *id);

/* Whether they have a study's name or a claim's id in common. */
bool sl_findings_overlap(const GPtrArray *left, const GPtrArray *right);

#endif
