/* Finds out what a SMART file gets up to, by denying it one thing at a time. */
#ifndef SL_BENCH_VERIFY_CHECKER_ASSUMPTIONS_H
#define SL_BENCH_VERIFY_CHECKER_ASSUMPTIONS_H

#include "bench/verify/checker/trial.h"

/* As notes. */
GStrv sl_find_assumptions(const sl_subject *subject, double patience);

#endif
