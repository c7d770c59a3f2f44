/* Rust's memchr crate, through memchr/lib.rs: one memmem::Finder, started again one byte after each
 * match, since its own iterator leaves out overlaps. */
#include "kernel.h"

#define K_ABOUT                                                                                    \
    .name = "memchr", .family = "peer", .reference = PEER_VERSION, .min_length = 1,                \
    .worst_case = SL_QUADRATIC, .uncounted = 1

typedef struct {
    _Alignas(32) unsigned char finder[512]; /* it borrows the pattern; lib.rs checks that it fits */
} k_tables;

void memchr_prepare(k_tables *finder, const k_sym *p, size_t m);
size_t memchr_first(const k_tables *finder, const k_sym *t, size_t n);
size_t memchr_count(const k_tables *finder, const k_sym *t, size_t n);

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    memchr_prepare(k, p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)p;
    if (hits->mode == SL_COUNT) {
        hits->count = memchr_count(k, t, n);
        return;
    }
    for (size_t from = 0; from <= n - m; from++) {
        const size_t first = memchr_first(k, t + from, n - from);
        if (first == SL_NONE || sl_found(hits, from += first))
            return;
    }
}
