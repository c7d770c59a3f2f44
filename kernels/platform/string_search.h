/* The search of a kernel that wraps K_STRING_SEARCH, a function shaped like strstr. It is called
 * again one byte after each match. */
#ifndef K_STRING_SEARCH_H
#define K_STRING_SEARCH_H

#include "parts/no_tables.h"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k, (void)m, (void)n;
    const char *const text = (const char *)t;
    for (const char *at = text; (at = K_STRING_SEARCH(at, (const char *)p)) != NULL; at++)
        if (sl_found(hits, (size_t)(at - text)))
            return;
}

#endif
