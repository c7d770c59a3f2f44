/* Spends a budget on experiments. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_SCHEDULE_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_SCHEDULE_H

#include "analysis/study/experiments/execution.h"

typedef struct {
    size_t sweeps;
    bool weighted;   /* an experiment takes its weight in rounds each sweep, and else one */
    double deadline; /* in sl_seconds() */
} sl_allowance;

/* First builds, checks and counts the executions in their order, leaving out those that would leave
 * too little time for rounds. Then takes rounds in sweeps over all of them, so that each verdict's
 * rounds are spread over the whole run. `cost` gets the seconds that all of them would need. */
bool sl_carry_out(const GPtrArray *executions, sl_session *session, sl_allowance allowed,
                  sl_study_cost *cost, GError **error);

/* Afterwards: marks the cells that were to be timed and never were, and adds a sentence that names
 * the experiments left out, and one for each whose patterns change with the text's size. */
bool sl_record_omissions(const GPtrArray *executions, sl_session *session, GPtrArray *left_out,
                         GError **error);

#endif
