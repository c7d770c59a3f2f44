/* Runs the shared trial and compares every answer with the reference.
 * At a fault, these write the shared finding and end the process. */
#ifndef SL_BENCH_VERIFY_CHECKER_CHECK_H
#define SL_BENCH_VERIFY_CHECKER_CHECK_H

#include "bench/verify/checker/trial.h"

/* For a new pattern, or new hints. */
void sl_check_prepare(const sl_subject *subject);

/* For each text. */
void sl_check_search(const sl_subject *subject);

/* Both; `unused` is there for sl_watch. */
void sl_check_trial(const sl_subject *subject, const void *unused);

#endif
