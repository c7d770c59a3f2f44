/* The yardstick for a search that reads all its text: a loop that only ORs aligned vectors. */
#ifndef SL_BANDWIDTH_H
#define SL_BANDWIDTH_H

#include "kernels/interface.h"

#include <stdbool.h>

/* Its `count` reads the text with the widest loads that this CPU has, or at most AVX2's. */
const sl_kernel *sl_bandwidth_loop(bool at_most_avx2);

#endif
