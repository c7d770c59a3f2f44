/* Pastes the library's front and chosen variants into one file: tuned.c. */
#ifndef SL_TOOLCHAIN_AMALGAM_AMALGAM_H
#define SL_TOOLCHAIN_AMALGAM_AMALGAM_H

#include "toolchain/amalgam/exportable.h"

bool sl_check_prefix(const char *prefix, GError **error);

/* `tuning` is {"prefix" ("sl_tuned"), "machine" (text), "data" (text), "choices": [CHOICE]}.
 * CHOICE is {"mode": "count", "first" or "all", "kernel": a spec,
 *            "max_length", "max_text", "max_letters"}, where a bound that is absent is open.
 * A search takes the first choice whose bounds and kernel admit it, and else the built-in strategy.
 * A choice with "ignore_case": true serves the calls that ignore case. A first match's with
 * "prepared": true serves only finders, and with false only the other calls.
 *
 * These keys are optional too:
 *   "frequency"      the 256 byte frequencies that kernels get as a hint
 *   "shortest_text"  the least that was tuned for; built-in choices for shorter texts come first
 *   "functions"      the calls, as sl_add_call names them; else the usual six, and any others
 *                    that there are choices for */
bool sl_amalgamate(const json_t *tuning, char **source, char **header, GError **error);

#endif
