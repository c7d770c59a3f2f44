/* From a finished race of builds to a survey's findings. */
#ifndef SL_SURVEY_CONCLUSIONS_H
#define SL_SURVEY_CONCLUSIONS_H

#include "analysis/results/ranking.h"
#include "analysis/survey/race.h"
#include "counters/core/core.h"

/* The cells whose counts say why the recommended build beats the usual one: those two, on the
 * workload where the gain is the median. Empty if there is no gain to explain. */
GPtrArray *sl_cells_to_explain(const sl_build_race *race);

/* All but the fastest searches. */
sl_survey *sl_conclude_survey(const sl_build_race *race, const sl_ranking *ranking,
                              const sl_core *core);

#endif
