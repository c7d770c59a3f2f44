/* From figures to the plots that a report draws. */
#ifndef SL_ANALYSIS_STUDY_FIGURES_PLOTS_H
#define SL_ANALYSIS_STUDY_FIGURES_PLOTS_H

#include "analysis/study/figures/figures.h"

/* Appends a plot of settled figures for each panel that `spec` asks for. */
bool sl_add_plots(json_t *plots, const json_t *spec, const GPtrArray *figures, GError **error);

/* Marks a machine's caches, which may be NULL, on the plots that ask for them. */
void sl_mark_caches(json_t *plots, const json_t *caches);

/* {"value", "low", "high"}, with null for what is unknown or unbounded. */
json_t *sl_interval_json(sl_estimate estimate);

/* Their sources, each once: "clock, model". NULL if none was measured. */
const char *sl_figures_source(const GPtrArray *figures);

#endif
