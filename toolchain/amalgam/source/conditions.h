/* Settles an #if, as far as what is known of its macros allows. */
#ifndef SL_TOOLCHAIN_AMALGAM_SOURCE_CONDITIONS_H
#define SL_TOOLCHAIN_AMALGAM_SOURCE_CONDITIONS_H

#include "toolchain/amalgam/source/text.h"

typedef enum { SL_FALSE, SL_TRUE, SL_MAYBE } sl_truth;

/* Whether a macro is defined; if it is, also sets what it stands for. */
typedef sl_truth sl_macro_finder(const void *context, const char *macro, const char **value);

/* Whether the branch that `line` opens is taken, if no earlier one was. It knows defined, !, &&, ||
 * and comparisons of integers; anything else is left to the compiler. */
sl_truth sl_settle_condition(const sl_logical_line *line, sl_macro_finder *find,
                             const void *context);

#endif
