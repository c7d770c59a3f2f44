/* Tuned Boyer-Moore: an unrolled skip loop on the last symbol, a guard on the rarest other one, a
 * forward match, and a shift to the last symbol's previous copy. Worst case O(nm). */
#define K_SKIP_UFAST 1
#define K_MATCH_FWD_G 1
#define K_SHIFT_MD2 1
#include "parts/toolkit.h"

#define K_ABOUT                                                                                    \
    .name = "tuned-bm", .family = "skip-loop", .reference = "Hume and Sunday 1991",                \
    .min_length = 1, .worst_case = SL_YIELDING,                                                    \
    .axes = "unroll=3,1-6 table=int,char,unsigned bounds=checked,sentinel"
