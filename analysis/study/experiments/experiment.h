/* From an experiment, as a study file gives it, to its points. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_EXPERIMENT_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_EXPERIMENT_H

#include "bench/results/results.h"

/* One combination of an experiment's factors, and so one cell. */
typedef struct {
    json_t *at; /* each factor's level */
    json_t *settings;
    bool guest;           /* added by -k: it is drawn, and decides nothing */
    char *absent;         /* what this machine lacks to measure it, or NULL */
    const sl_cell *cell;  /* NULL until measured */
    json_t *simulation;   /* the machine that it is traced for, if its settings give one */
    const char *untraced; /* why this machine could not trace it, or NULL */
    json_t *facts;        /* by name, numbers that follow from its input alone */
} sl_design_point;

typedef struct {
    const char *name;
    bool timed;
    bool modelled;     /* the papers' exact counts */
    bool locality;     /* and the model's misses and reuse distances */
    bool counted;      /* the machine's counters, or simulated ones */
    bool traced;       /* modelled cycles, simulated misses and replayed mispredictions */
    int same_patterns; /* at each size of text: 1 or 0, or -1 if the file does not say */
    int weight;        /* rounds in each sweep */
    GPtrArray *points;
} sl_experiment;

/* `spec` must outlive it. `kernels` is as for sl_study_load. */
sl_experiment *sl_experiment_new(const json_t *spec, const char *const *kernels, GError **error);

void sl_experiment_free(sl_experiment *experiment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_experiment, sl_experiment_free)

#endif
