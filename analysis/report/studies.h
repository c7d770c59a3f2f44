/* What a report says of studies: findings first, and the rules and cases after them. */
#ifndef SL_ANALYSIS_REPORT_STUDIES_H
#define SL_ANALYSIS_REPORT_STUDIES_H

#include "analysis/report/summary.h"

/* Sets the headline and the details from the summary's findings. */
void sl_announce_findings(sl_summary *summary);

/* For the page: {"studies": [{"name", "heading", "summary"}], "claims"}. */
json_t *sl_findings_json(const GPtrArray *findings);

#endif
