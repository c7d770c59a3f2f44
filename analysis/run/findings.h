/* What a reader must be told about the workloads of a race. The terminal and reports both say it.
 * `contests` is an array of sl_contest. */
#ifndef SL_ANALYSIS_RUN_FINDINGS_H
#define SL_ANALYSIS_RUN_FINDINGS_H

#include "analysis/results/contest.h"

/* What could be mistaken for an effect of size, of the caches or of the pages; which of a program's
 * needles were not raced; and that the results name those that were. */
void sl_add_workload_cautions(GPtrArray *sentences, const GPtrArray *contests);

/* For the replay of a program: what the winners would save it, and where libc wins. */
void sl_add_replay_findings(GPtrArray *sentences, const GPtrArray *contests);

/* Who wins on the needle that took libc longest, since a mean over needles would give one call the
 * weight of a million. To be freed; NULL if there is no replay, or no race on that needle. */
char *sl_replay_headline(const GPtrArray *contests);

#endif
