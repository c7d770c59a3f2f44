/* Offsets into the pattern, filed in lists under some key of what stands there. A link is an
 * offset plus 1, and 0 ends a list. Offsets filed in rising order come back in falling order,
 * which gives a probe of the text its candidate windows from left to right. */
#ifndef K_OFFSET_LISTS_H
#define K_OFFSET_LISTS_H

#include "parts/verify.h"

/* `head` is the list's first link; `next` has an entry for each offset. */
K_INLINE void k_file_offset(size_t *head, size_t *next, size_t offset) {
    SL_WRITE(next[offset], SL_READ(*head));
    SL_WRITE(*head, offset + 1);
}

/* Takes the offset that a nonzero `link` stands for, and moves the link on. */
K_INLINE size_t k_take_offset(size_t *link, const size_t *next) {
    const size_t offset = *link - 1;
    *link = SL_READ(next[offset]);
    return offset;
}

/* Files every offset of a pattern of bytes under its symbol, in 256 lists. */
K_INLINE void k_file_symbols(size_t *heads, size_t *next, const k_sym *p, size_t m) {
    k_fill(heads, 256, 0);
    for (size_t offset = 0; offset < m; offset++)
        k_file_offset(&heads[SL_READ(p[offset])], next, offset);
}

/* Verifies each window that puts an offset of the list at `probe`. Nonzero: return now. */
K_INLINE int k_verify_list(const k_pattern *pattern, size_t link, const size_t *next,
                           const k_sym *t, size_t n, size_t probe, sl_hits *hits) {
    while (link != 0) {
        const size_t start = probe - k_take_offset(&link, next);
        if (start > n - pattern->m || k_verify(pattern, t, start, hits))
            return 1;
    }
    return 0;
}

#endif
