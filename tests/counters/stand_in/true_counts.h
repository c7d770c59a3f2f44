/* With STAND_IN_TRUE=FOLDER, each helper that reads counters restarts itself under callgrind, with
 * a 32 KiB L1 and a 128 KiB last level, and the events give what callgrind has counted so far.
 *
 * Callgrind has no cycles, L2 or TLB. Those follow from the rest, each in its own way:
 *   cycles        instructions + 10 l1d_misses + 15 branch_misses
 *   l2_misses     the mean of l1d_misses and llc_misses
 *   dtlb_misses   half of llc_misses */
#ifndef SL_TESTS_COUNTERS_TRUE_COUNTS_H
#define SL_TESTS_COUNTERS_TRUE_COUNTS_H

#include <linux/perf_event.h>
#include <stdbool.h>
#include <stdint.h>

/* False if this process is not counted truly. */
bool update_true_counts(void);

/* Of one of Linux's generic events, or one of Zen 3's own. Any other reads 0. */
uint64_t true_count(uint32_t type, uint64_t code);

#endif
