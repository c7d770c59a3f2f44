/* Flags that take one word of a few. */
#ifndef SL_WORKLOAD_CHOICE_H
#define SL_WORKLOAD_CHOICE_H

#include "system/error.h"

/* The index of `word` in `words`, which end in NULL; 0 if it is NULL; -1 after an error. */
int sl_parse_choice(const char *flag, const char *word, const char *const *words, GError **error);

#endif
