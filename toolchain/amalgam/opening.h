/* The comment that tuned.c opens with. */
#ifndef SL_TOOLCHAIN_AMALGAM_OPENING_H
#define SL_TOOLCHAIN_AMALGAM_OPENING_H

#include "toolchain/amalgam/contents.h"

char *sl_opening_of(const sl_export_plan *plan, const sl_contents *contents);

#endif
