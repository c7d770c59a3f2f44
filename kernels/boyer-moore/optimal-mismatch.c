/* Optimal Mismatch: compare first the rarest symbols, and take the greater of Quick Search's shift
 * and the one that this order allows. Sunday conjectured O(n), but aa...ab in aaa..., if a is taken
 * to be rarer, takes O(nm). */
#define K_SKIP_NONE 1
#define K_MATCH_OM 1
#define K_SHIFT_SD1_SD2 1
#include "parts/toolkit.h"

#define K_ABOUT                                                                                    \
    .name = "optimal-mismatch", .family = "boyer-moore", .reference = "Sunday 1990",               \
    .min_length = 1, .max_length = K_MAX_LENGTH, .worst_case = SL_YIELDING, .axes = ""
