/* Hume and Sunday's toolkit: a search repeats a skip loop, a match and a shift, and each can be
 * chosen apart from the others. "+g" tests the rarest symbol first; "^" takes the greater shift.
 * The default is the paper's own baseline. Worst case O(nm). */
#include "parts/toolkit.h"

#if defined(K_SKIP_LC)
#define K_READS_T_SLOW 1
#else
#define K_READS_T_SLOW 0
#endif

#define K_ABOUT                                                                                    \
    .name = "toolkit", .family = "skip-loop", .reference = "Hume and Sunday 1991",                 \
    .min_length = 1, .max_length = K_MAX_LENGTH, .worst_case = K_WORST_CASE,                       \
    .uses_t_slow = K_READS_T_SLOW,                                                                 \
    .axes = "skip=ufast,none,sfc,sfcm,slfc,slfcm,fast,lc "                                         \
            "match=fwd,rev,om,ms,fwdm,fwd+g,rev+g,ms+g,fwdm+g "                                    \
            "shift=inc,sd1,md2,d1,kmp,d2,gd2,sd2,d1^d2,sd1^md2,sd1^sd2 "                           \
            "unroll=3,1-6 table=int,char,unsigned bounds=checked,sentinel"
