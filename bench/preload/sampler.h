/* Counts and samples calls into the log. It takes no lock, and makes no system call. */
#ifndef SL_BENCH_PRELOAD_SAMPLER_H
#define SL_BENCH_PRELOAD_SAMPLER_H

#include "bench/preload/call_log.h"

#include <stddef.h>

/* A call that libc has answered. */
typedef struct {
    sl_libc_function function;
    const char *text, *pattern, *match;
    size_t n; /* memmem's alone */
    size_t m, searched;
} sl_answered_call;

/* Finds or makes the needle's tally. Never NULL. */
sl_tally *sl_tally_of(sl_call_log *log, sl_libc_function function, const char *pattern, size_t m);

/* Adds the call to the totals of that stripe, and to the sample if it qualifies. */
void sl_count_call(sl_call_log *log, sl_tally *tally, size_t stripe, const sl_answered_call *call);

#endif
