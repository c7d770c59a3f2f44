/* Numbers as people type and read them. `flag` names the option in an error. */
#ifndef SL_SYSTEM_QUANTITY_H
#define SL_SYSTEM_QUANTITY_H

#include "system/error.h"

bool sl_parse_integer(const char *flag, const char *text, uint64_t least, uint64_t most,
                      uint64_t *value, GError **error);

/* "64", "4K", "1M", "2GiB": powers of 1,024. */
bool sl_parse_size(const char *flag, const char *text, uint64_t *bytes, GError **error);

/* "500ms", "20s", "2m", "1h", or bare seconds; above zero. */
bool sl_parse_duration(const char *flag, const char *text, double *seconds, GError **error);

/* "2,4,8-16,1K", as a GArray of uint64_t in the order given, without repeats. */
GArray *sl_parse_sizes(const char *flag, const char *text, size_t most_values, GError **error);

char *sl_format_size(uint64_t bytes); /* "64 B", "1.5 MiB" */
char *sl_format_ns(double ns);        /* "3.21 ns", "12.5 ms" */

/* The index of `word` in `words`, which end in NULL; 0 if it is NULL; -1 after an error. */
int sl_parse_choice(const char *flag, const char *word, const char *const *words, GError **error);

#endif
