/* The tuner: spends a budget on finding the fastest search for some texts, and exports it.
 * It names no kernel. docs/tuning.md describes its stages. */
#ifndef SL_ANALYSIS_TUNER_TUNER_H
#define SL_ANALYSIS_TUNER_TUNER_H

#include "analysis/tuner/request.h"

/* Writes report.html, results.db, tuned.c and tuned.h. The session comes back finished, with the
 * notes "tuning", "tuned.c", "tuned.h", "answer", "advice" and "untried". */
sl_session *sl_tune(const sl_tune_request *request, GError **error);

#endif
