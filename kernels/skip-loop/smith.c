/* Smith: verify the window, then take the greater of Horspool's shift and Quick Search's.
 * Worst case O(nm). */
#include "parts/bad_symbol.h"

#define K_ABOUT                                                                                    \
    .name = "smith", .family = "skip-loop", .reference = "Smith 1991", .min_length = 1,            \
    .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"
#define K_LOOKAHEAD 1

typedef struct {
    k_shifts by_last, by_next;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_horspool_shifts(&k->by_last, p, m);
    k_sunday_shifts(&k->by_next, p, m);
}

K_INLINE size_t k_next_shift(const k_tables *k, const k_sym *window, size_t m) {
    const size_t by_last = k_shift_of(&k->by_last, SL_READ(window[m - 1]));
    return k_max(by_last, k_shift_of(&k->by_next, SL_READ(window[m])));
}

#include "parts/verify_and_shift.h"
