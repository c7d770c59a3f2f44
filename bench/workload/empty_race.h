/* Notices a race that measures nothing of what the user meant, and guesses why. */
#ifndef SL_BENCH_WORKLOAD_EMPTY_RACE_H
#define SL_BENCH_WORKLOAD_EMPTY_RACE_H

#include "bench/text/text.h"

/* One line if the text is nearly all one byte value, or holds none of the given patterns; else
 * NULL. `patterns` is NULL where they are cut from the text. */
char *sl_why_race_is_empty(const sl_text *text, const GPtrArray *patterns, bool ignore_case);

/* Two of the causes that it names, or NULL where they do not apply: the text is in UTF-16 or
 * compressed; and each pattern has a byte that the text lacks. */
char *sl_unreadable_form(const sl_text *text);
char *sl_lacking_bytes(const sl_text *text, const GPtrArray *patterns, bool ignore_case);

bool sl_text_is_nucleotides(const sl_text *text);

#endif
