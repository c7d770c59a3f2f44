/* The trials that a kernel must pass, the small ones first. */
#ifndef SL_BENCH_VERIFY_CHECKER_SWEEP_H
#define SL_BENCH_VERIFY_CHECKER_SWEEP_H

#include "bench/verify/checker/trial.h"

/* Symbols in its longest text, at most. */
size_t sl_sweep_room(const sl_subject *subject);

/* `unused` is there for sl_watch. */
void sl_run_sweep(const sl_subject *subject, const void *unused);

#endif
