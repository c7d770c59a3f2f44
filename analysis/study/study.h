/* A study: a data file of experiments, and of claims that are judged by them. docs/studies.md
 * gives the format. */
#ifndef SL_STUDY_H
#define SL_STUDY_H

#include "bench/results.h"

/* One combination of an experiment's factors, and so one cell. */
typedef struct {
    json_t *at; /* its place: each factor's level */
    json_t *settings;
    bool guest;          /* added by -k: it is drawn, and decides nothing */
    char *absent;        /* what this machine lacks to measure it, or NULL */
    const sl_cell *cell; /* NULL until measured */
    json_t *facts;       /* by name, numbers that follow from its input alone */
} sl_point;

typedef struct {
    const char *name;
    bool timed;
    bool modelled; /* the papers' exact counts */
    bool traced;   /* and the model's misses and reuse distances */
    bool counted;  /* the machine's counters, or simulated ones */
    int weight;    /* rounds in each sweep */
    GPtrArray *points;
} sl_experiment;

typedef struct {
    const char *name, *title, *paper;
    char *folder; /* of its file */
    json_t *file;
    json_t *published;        /* the tables that "published" queries read, or NULL */
    GPtrArray *experiments;   /* most important first */
    const char *architecture; /* of the machine; while it is NULL, every check applies */
} sl_study;

/* The built-in studies, in the order of `all`. Ends in NULL. */
extern const char *const sl_study_names[];

/* By name or path. `kernels`, which may be NULL, are specs for the experiments that take them.
 * A fault in the file's experiments or claims is found here, before anything is measured. */
sl_study *sl_study_load(const char *name_or_path, const char *const *kernels, GError **error);
sl_study *sl_study_new(json_t *file, const char *folder, const char *const *kernels,
                       GError **error);

void sl_study_free(sl_study *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_study, sl_study_free)

/* NULL if it has none of that name. */
const sl_experiment *sl_study_experiment(const sl_study *study, const char *name);

/* Its claims with their verdicts and plots: a pure function of the points' cells. */
json_t *sl_study_judge(const sl_study *study, GError **error);

#endif
