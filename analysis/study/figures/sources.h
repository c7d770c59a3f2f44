/* Where figures come from: an experiment's cells, or a published table. */
#ifndef SL_ANALYSIS_STUDY_FIGURES_SOURCES_H
#define SL_ANALYSIS_STUDY_FIGURES_SOURCES_H

#include "analysis/study/figures/figures.h"
#include "analysis/study/study.h"

/* One figure for each point, measured or not; "misses", "miss_ratio" and "reuse" give several. */
GPtrArray *sl_metric_figures(const sl_experiment *experiment, const char *metric, bool guests);

/* A formula in n, m and p: each workload's text length, pattern length and number of patterns. */
GPtrArray *sl_formula_figures(const sl_experiment *experiment, const char *formula, bool guests,
                              GError **error);

/* The table at `path` ("paper/table"), whose rows and columns become factors of those names. */
GPtrArray *sl_published_figures(const json_t *published, const char *path, const char *rows,
                                const char *columns, GError **error);

#endif
