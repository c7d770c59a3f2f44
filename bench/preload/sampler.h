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

/* For sl_count_call. `before` is the stripe's work before the call. */
void sl_sample_call(sl_call_log *log, sl_tally *tally, sl_stripe *stripe,
                    const sl_answered_call *call, uint64_t before);

/* Gives the old value. In a stripe that one thread owns, only a signal handler can come between,
 * so one instruction needs no lock. The two locks were 70% of the cost of recording a call. */
static inline uint64_t sl_add_to_total(_Atomic uint64_t *total, uint64_t amount, bool owned) {
#if defined(__x86_64__)
    if (owned) {
        __asm__ volatile("xadd %0, %1" : "+r"(amount), "+m"(*(uint64_t *)total) : : "cc");
        return amount;
    }
#endif
    (void)owned;
    return atomic_fetch_add(total, amount);
}

/* Adds the call to the totals of one of the tally's stripes, and to the sample if it qualifies. */
static inline void sl_count_call(sl_call_log *log, sl_tally *tally, sl_stripe *stripe,
                                 sl_answered_call call) {
    const bool owned = stripe < tally->stripes + SL_OWNED_STRIPES;
    const uint64_t calls = sl_add_to_total(&stripe->calls, 1, owned);
    const uint64_t before =
        calls * SL_CALL_WORK + sl_add_to_total(&stripe->searched, call.searched, owned);
    if (call.match)
        stripe->hits++;
    if (before + SL_CALL_WORK + call.searched >= stripe->quiet_until ||
        call.searched > stripe->longest) {
        const sl_answered_call copy = call; /* so that other calls stay in registers */
        sl_sample_call(log, tally, stripe, &copy, before);
    }
}

#endif
