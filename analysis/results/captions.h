/* What contests and rows are called. These are for people: no logic reads them. */
#ifndef SL_RESULTS_CAPTIONS_H
#define SL_RESULTS_CAPTIONS_H

#include "analysis/results/contest.h"

/* All these strings live as long as the process. */

/* The text, and what is not the default about the search: "app.log, first match, screen". */
const char *sl_caption_setting(const sl_contest *contest);

/* That, with the text's size. */
const char *sl_caption_condition(const sl_contest *contest);

/* Likewise, without the workload's purpose. */
const char *sl_caption_search(const sl_contest *contest);

/* The call that was measured: "counting every match", or for a replay `strstr "quota"`. */
const char *sl_caption_call(const sl_workload_info *workload);

/* "caller of 64 KiB, 2 MiB pages"; NULL for the default. */
const char *sl_caption_environment(const sl_environment *environment);

/* "8", or "2-16". */
const char *sl_caption_length(const sl_contest *contest);

/* Its label, with † if it has notes and ‡ if it is outside code. */
const char *sl_marked_label(const sl_variant_info *variant);
bool sl_is_outside_code(const sl_variant_info *variant);

#endif
