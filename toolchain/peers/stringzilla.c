/* StringZilla's sz_find, called again one byte after each match. It picks its instruction set as
 * it is compiled, so it is built with -march=native. */
#include "kernel.h"
#include "parts/no_tables.h"

#include <stringzilla/stringzilla.h>

#define K_ABOUT                                                                                    \
    .name = "stringzilla", .family = "peer", .reference = PEER_VERSION, .min_length = 1,           \
    .worst_case = SL_QUADRATIC, .uncounted = 1

/* Its one call for one text. */
void *sl_peer_memmem(const void *text, size_t n, const void *pattern, size_t m);
void *sl_peer_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return (void *)sz_find(text, n, pattern, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const char *const text = (const char *)t, *const end = text + n;
    for (const char *at = text; (at = sz_find(at, (size_t)(end - at), (const char *)p, m)); at++)
        if (sl_found(hits, (size_t)(at - text)))
            return;
}
