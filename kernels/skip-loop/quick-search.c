/* Quick Search: verify the window, then shift by the text symbol just after it, which any next
 * match must cover. Worst case O(nm). */
#include "parts/bad_symbol.h"

#define K_ABOUT                                                                                    \
    .name = "quick-search", .family = "skip-loop", .reference = "Sunday 1990", .min_length = 1,    \
    .worst_case = SL_YIELDING,                                                                     \
    .axes = "unroll=1-6 table=int,char,unsigned match=fwd,rev width=8,16,32 slots=256,65536"
#define K_LOOKAHEAD 1

typedef struct {
    k_shifts by_next;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_sunday_shifts(&k->by_next, p, m);
}

K_INLINE size_t k_next_shift(const k_tables *k, const k_sym *window, size_t m) {
    return k_shift_of(&k->by_next, SL_READ(window[m]));
}

#include "parts/verify_and_shift.h"
