/* Makes a kernel of a function shaped like memmem: SL_MEMMEM, linked beside this file, or else
 * SL_SYMBOL in the shared object SL_LIBRARY. SL_COUNTER, if defined, counts for it. */
#include "interface.h"

typedef void *memmem_function(const void *text, size_t n, const void *pattern, size_t m);

#ifdef SL_LIBRARY
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

static memmem_function *SL_MEMMEM;

/* By its handle: the linker would take libc's function of the same name. */
__attribute__((constructor)) static void load(void) {
    void *library = dlopen(SL_LIBRARY, RTLD_NOW | RTLD_LOCAL);
    SL_MEMMEM = library ? (memmem_function *)dlsym(library, SL_SYMBOL) : NULL;
    if (!SL_MEMMEM) {
        fprintf(stderr, "%s\n", dlerror());
        _Exit(EXIT_FAILURE);
    }
}
#else
__attribute__((visibility("hidden"))) memmem_function SL_MEMMEM;
#endif

static size_t no_table_bytes(size_t m) {
    (void)m;
    return 0;
}

/* An answer outside the text is passed on, for the check to catch, but ends the search. */
SL_INLINE void search(const void *pattern, size_t m, const char *text, size_t n, sl_hits *hits) {
    for (size_t from = 0; from <= n && m <= n - from;) {
        const void *match = SL_MEMMEM(text + from, n - from, pattern, m);
        const size_t start = (uintptr_t)match - (uintptr_t)text;
        if (!match || sl_found(hits, start) || start < from || start >= n)
            return;
        from = start + 1;
    }
}

#ifdef SL_COUNTER
size_t SL_COUNTER(const void *text, size_t n, const void *pattern, size_t m);
#endif

static size_t count(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)tables;
#ifdef SL_COUNTER
    return SL_COUNTER(text, n, pattern, m);
#else
    sl_hits hits = sl_no_hits(SL_COUNT, SL_NONE);
    search(pattern, m, text, n, &hits);
    return hits.count;
#endif
}

static size_t first(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)tables;
    const void *match = SL_MEMMEM(text, n, pattern, m);
    return match ? (uintptr_t)match - (uintptr_t)text : SL_NONE;
}

static void all(const void *tables, const void *pattern, size_t m, const void *text, size_t n,
                sl_hits *hits) {
    (void)tables;
    hits->mode = SL_ALL;
    hits->count = 0;
    hits->resume = SL_NONE;
    search(pattern, m, text, n, hits);
}

const sl_kernel sl_entry = {
    .abi = SL_ABI,
    .name = SL_NAME,
    .min_length = 1,
    .worst_case = SL_QUADRATIC,
    .symbol_bytes = 1,
    .uncounted = 1,
    .table_bytes = no_table_bytes,
    .count = count,
    .first = first,
    .all = all,
};
