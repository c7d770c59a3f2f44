/* A study: a data file of experiments, and of claims that are judged by them. docs/studies.md
 * gives the format. */
#ifndef SL_ANALYSIS_STUDY_STUDY_H
#define SL_ANALYSIS_STUDY_STUDY_H

#include "analysis/study/experiments/experiment.h"

enum { SL_USUAL_SWEEPS = 10, SL_MOST_SWEEPS = 100 };

/* In seconds of budget, for all the studies of one command. */
typedef struct {
    double preparation, sweep;
    double budget_spent; /* the --budget that was given, or 0 */
} sl_study_cost;

typedef struct {
    const char *name, *title, *paper;
    char *folder; /* of its file */
    char *text;   /* of that file, as it was written; or NULL */
    json_t *file;
    json_t *patterns;           /* by workload, those that were drawn */
    const char *published_file; /* or NULL */
    json_t *published;          /* the tables that "published" queries read, or NULL */
    json_t *claims;             /* these three are parts of the file */
    json_t *summary, *names;    /* or NULL */
    GPtrArray *experiments;     /* most important first */
    bool loaded;                /* its file has been found free of faults */

    /* Of the run. */
    const char *architecture; /* while it is NULL, every check applies */
    const json_t *caches;
    sl_study_cost cost;
    size_t imagined_sweeps; /* unless 0, each time's rounds are repeated to fill this many */
} sl_study;

void sl_study_free(sl_study *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_study, sl_study_free)

/* NULL if it has none of that name. */
const sl_experiment *sl_study_experiment(const sl_study *study, const char *name);

#endif
