/* The trials that a kernel must pass, the small ones first. */
#ifndef SL_BENCH_VERIFY_CHECKER_SWEEP_H
#define SL_BENCH_VERIFY_CHECKER_SWEEP_H

#include "bench/verify/checker/trial.h"

#define SL_SWEEP_ROOM ((size_t)1 << 19) /* symbols in its longest text, at most */

typedef struct {
    uint64_t seed;
    size_t shortest, longest; /* pattern lengths, within the kernel's limits */
    bool brief;               /* fewer of the shortest strings */
    bool blocks;              /* more and longer texts, for code that may work in large blocks */
} sl_sweep;

/* For sl_watch; `plan` is an sl_sweep. */
void sl_run_sweep(const sl_subject *subject, const void *plan);

#endif
