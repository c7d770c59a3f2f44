/* Prints what studies found. */
#ifndef SL_CLI_PRINT_FINDINGS_H
#define SL_CLI_PRINT_FINDINGS_H

#include "analysis/study/claims/findings.h"

/* Each study's summary, and each claim's verdict and answer. */
void sl_print_findings(const GPtrArray *findings);

/* Each claim as published, with its rules and cases. */
void sl_print_rules(const GPtrArray *findings);

/* Which of the verdicts of `run` differ from those of `earlier`. */
void sl_print_changed_verdicts(const sl_run *earlier, const sl_run *run);
json_t *sl_changed_verdicts_json(const sl_run *earlier, const sl_run *run);

#endif
