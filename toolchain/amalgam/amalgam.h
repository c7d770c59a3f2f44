/* Pastes the library's front and chosen variants into one file: tuned.c. */
#ifndef SL_TOOLCHAIN_AMALGAM_AMALGAM_H
#define SL_TOOLCHAIN_AMALGAM_AMALGAM_H

#include "toolchain/amalgam/exportable.h"
#include "toolchain/amalgam/plan.h"

bool sl_check_prefix(const char *prefix, GError **error);

/* The most lines that the file should have. */
size_t sl_line_limit(const sl_export_plan *plan);

/* False if it is for one instruction set, and its own choices take more than that, or
 * are too many. */
bool sl_plan_fits(const sl_export_plan *plan);

/* The file has as many of the library's choices as fit beside the plan's. */
bool sl_amalgamate(const sl_export_plan *plan, char **source, char **header, GError **error);

#endif
