/* Least Cost: Tuned Boyer-Moore, skipping on the symbol for which a cost model expects the least
 * time. An earlier symbol gives shorter steps, but a rarer one leaves the loop less often.
 * offset=N overrules the model with the symbol N before the last. Worst case O(nm). */
#define K_SKIP_LC 1
#define K_MATCH_FWD_G 1
#define K_SHIFT_MD2 1
#include "parts/toolkit.h"

#define K_ABOUT                                                                                    \
    .name = "least-cost", .family = "skip-loop", .reference = "Hume and Sunday 1991",              \
    .min_length = 1, .worst_case = SL_YIELDING, .uses_t_slow = 1,                                  \
    .axes = "unroll=3,1-6 table=int,char,unsigned bounds=checked,sentinel offset=model,0-11"
