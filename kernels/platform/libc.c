/* The C library's memmem, called again one byte after each match. glibc runs Horspool on hashed
 * byte pairs, and Two-Way above 256 bytes; starting again makes dense matches cost O(nm). */
#include "kernel.h"
#include "parts/no_tables.h"

#define K_ABOUT                                                                                    \
    .name = "libc", .family = "platform", .reference = "memmem(3) of the system's C library",      \
    .min_length = 1, .worst_case = SL_QUADRATIC, .uncounted = 1, .axes = ""

/* <string.h> shows it only under _GNU_SOURCE, which a kernel comes too late to define. */
void *memmem(const void *text, size_t n, const void *pattern, size_t m);

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    for (size_t from = 0; from <= n - m;) {
        const k_sym *match = (const k_sym *)memmem(t + from, n - from, p, m);
        if (!match || sl_found(hits, (size_t)(match - t)))
            return;
        from = (size_t)(match - t) + 1;
    }
}
