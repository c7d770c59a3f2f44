/* Horspool: verify the window, then shift by the text symbol under the pattern's end.
 * Worst case O(nm). */
#include "parts/bad_symbol.h"

#define K_ABOUT                                                                                    \
    .name = "horspool", .family = "skip-loop", .reference = "Horspool 1980", .min_length = 1,      \
    .worst_case = SL_YIELDING,                                                                     \
    .axes = "unroll=1-6 table=int,char,unsigned match=fwd,rev guard=1,2,4,8 "                      \
            "width=8,16,32 slots=256,65536"
#define K_LOOKAHEAD 0

typedef struct {
    k_shifts by_last;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_horspool_shifts(&k->by_last, p, m);
}

K_INLINE size_t k_next_shift(const k_tables *k, const k_sym *window, size_t m) {
    return k_shift_of(&k->by_last, SL_READ(window[m - 1]));
}

#include "parts/verify_and_shift.h"
