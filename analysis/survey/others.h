/* The CPUs that a survey is set beside: the paper's six, and the reference surveys. */
#ifndef SL_SURVEY_OTHERS_H
#define SL_SURVEY_OTHERS_H

#include "analysis/survey/findings.h"

enum { SL_PAPER_MACHINES = 6, SL_PAPER_FACTORS = 6 };

/* As Hume and Sunday (1991) printed them, in MB/s. */
typedef struct {
    const char *name;
    double unrolled[SL_PAPER_FACTORS]; /* by a factor of 1 and on */
    double int_table, char_table;
    double tuned_bm;
} sl_paper_machine;

/* False, with a message on standard error, if the installation lacks the figures. */
bool sl_paper_machines(sl_paper_machine machines[SL_PAPER_MACHINES]);

/* Of sl_survey: those in share/skiploop/surveys that are of `subject`. A file that is no survey is
 * passed over, with a message. */
GPtrArray *sl_reference_surveys(const char *subject);

#endif
