/* Berry and Ravindran: verify the window, then shift by the two text symbols after it.
 * Worst case O(nm). */
#include "parts/pair_shifts.h"

#define K_ABOUT                                                                                    \
    .name = "berry-ravindran", .family = "skip-loop", .reference = "Berry and Ravindran 1999",     \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"
#define K_LOOKAHEAD 2

typedef struct {
    k_pair_shifts by_next_two;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_berry_ravindran_shifts(&k->by_next_two, p, 1, m);
}

K_INLINE size_t k_next_shift(const k_tables *k, const k_sym *window, size_t m) {
    return k_pair_shift(&k->by_next_two, k_read_pair(window + m));
}

#include "parts/verify_and_shift.h"
