/* One pattern in one TEXT, from the flags of `find`. */
#ifndef SL_BENCH_FIND_FIND_H
#define SL_BENCH_FIND_FIND_H

#include "bench/find/scan.h"

/* As typed; NULL or 0 where not given. */
typedef struct {
    char **kernels, **patterns, **hex_patterns; /* at most one kernel, and one pattern in all */
    char *any, *text_format;
    int count, first, ignore_case;
} sl_find_request;

/* Says in one line what it detected, and why there can be no match if there cannot. */
bool sl_find(const sl_find_request *request, const char *text, sl_match_handler *on_match,
             void *context, uint64_t *matches, GError **error);

#endif
