/* Aligned memory. GLib has such a call only from 2.72, and 2.68 is the oldest that is supported. */
#ifndef SL_SYSTEM_ALIGNED_H
#define SL_SYSTEM_ALIGNED_H

#include <glib.h>
#include <stdlib.h>

/* Not cleared, and released with free(). Like g_malloc, it ends the program if memory runs out. */
static inline void *sl_aligned_alloc(size_t bytes, size_t alignment) {
    void *memory = NULL;
    if (posix_memalign(&memory, alignment, MAX(bytes, 1)) != 0)
        g_error("cannot allocate %zu bytes", bytes);
    return memory;
}

#endif
