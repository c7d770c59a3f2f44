/* Offsets into the pattern, filed in lists under some key of what stands there. A link is an
 * offset plus 1, and 0 ends a list. Offsets filed in rising order come back in falling order,
 * which gives a probe of the text its candidate windows from left to right. */
#ifndef K_OFFSET_LISTS_H
#define K_OFFSET_LISTS_H

#include "parts/sizes.h"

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

#endif
