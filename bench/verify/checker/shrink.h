/* Makes a failing trial as small and plain as it can be while it fails the same way. Its pattern
 * keeps a length that the task allows. */
#ifndef SL_BENCH_VERIFY_CHECKER_SHRINK_H
#define SL_BENCH_VERIFY_CHECKER_SHRINK_H

#include "bench/verify/checker/trial.h"

/* Changes the shared trial and the finding. False, with both as they were, if the trial passes in
 * a fresh process: the fault then hangs on what earlier searches left behind. */
bool sl_shrink(const sl_subject *subject, sl_finding *finding, double patience);

#endif
