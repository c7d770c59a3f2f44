/* Pastes the library's front and chosen variants into one file: tuned.c. */
#ifndef SL_TOOLCHAIN_AMALGAM_AMALGAM_H
#define SL_TOOLCHAIN_AMALGAM_AMALGAM_H

#include "toolchain/amalgam/exportable.h"

bool sl_check_prefix(const char *prefix, GError **error);

/* `tuning` is {"prefix" ("sl_tuned"), "machine" (text), "data" (text), "choices": [CHOICE]}.
 * CHOICE is {"mode": "count" or "first", "kernel": a spec,
 *            "max_length", "max_text", "max_letters"}, where a bound that is absent is open.
 * A search takes the first choice whose bounds and kernel admit it, and else the built-in strategy.
 * Two more keys are optional: "frequency", the 256 byte frequencies that kernels get as a hint;
 * and "shortest_text", the least that was tuned for: the built-in choices for texts shorter than
 * that then come first. */
bool sl_amalgamate(const json_t *tuning, char **source, char **header, GError **error);

/* The statistic that "max_letters" bounds: about how many byte values a sample of text holds. */
size_t sl_text_letters(const void *text, size_t n);

#endif
