/* Chooses under a limit on the length of tuned.c. */
#ifndef SL_DISPATCH_SHORTEN_H
#define SL_DISPATCH_SHORTEN_H

#include "analysis/dispatch/chooser.h"
#include "toolchain/amalgam/plan.h"

/* As sl_choose, but without the kernels that cost least to lose, until `plan` fits with these
 * choices for its own. If that took anything, or was not possible, *cost says so in a sentence. */
GArray *sl_choose_to_fit(const GArray *cases, sl_choice_rules rules, const sl_export_plan *plan,
                         char **cost);

#endif
