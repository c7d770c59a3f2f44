/* A study: a data file of experiments, and of claims that are judged by them. docs/studies.md
 * gives the format. */
#ifndef SL_ANALYSIS_STUDY_STUDY_H
#define SL_ANALYSIS_STUDY_STUDY_H

#include "analysis/study/experiments/experiment.h"

typedef struct {
    const char *name, *title, *paper;
    char *folder; /* of its file */
    json_t *file;
    json_t *published;        /* the tables that "published" queries read, or NULL */
    GPtrArray *experiments;   /* most important first */
    const char *architecture; /* of the machine; while it is NULL, every check applies */
} sl_study;

void sl_study_free(sl_study *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_study, sl_study_free)

/* NULL if it has none of that name. */
const sl_experiment *sl_study_experiment(const sl_study *study, const char *name);

#endif
