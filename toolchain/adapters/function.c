/* Makes a kernel of a function that returns the first match: SL_FUNCTION, linked beside this file,
 * or else SL_SYMBOL in the shared object SL_LIBRARY. It is shaped like memmem, or under
 * SL_C_STRINGS like strstr. SL_COUNTER, if defined, counts for it, and may stand alone. */
#include "interface.h"

#ifdef SL_C_STRINGS
typedef char *search_function(const char *text, const char *pattern);
#define FIND(text, n, pattern, m) ((void)(n), (void)(m), SL_FUNCTION(text, pattern))
#else
typedef void *search_function(const void *text, size_t n, const void *pattern, size_t m);
#define FIND(text, n, pattern, m) SL_FUNCTION(text, n, pattern, m)
#endif

#ifdef SL_LIBRARY
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#define SL_FUNCTION loaded
static search_function *loaded;

/* By its handle: the linker would take libc's function of the same name. */
__attribute__((constructor)) static void load(void) {
    void *library = dlopen(SL_LIBRARY, RTLD_NOW | RTLD_LOCAL);
    loaded = library ? (search_function *)dlsym(library, SL_SYMBOL) : NULL;
    if (!loaded) {
        fprintf(stderr, "%s\n", dlerror());
        _Exit(EXIT_FAILURE);
    }
}
#elif defined(SL_FUNCTION)
__attribute__((visibility("hidden"))) search_function SL_FUNCTION;
#endif

static size_t no_table_bytes(size_t m) {
    (void)m;
    return 0;
}

#ifdef SL_FUNCTION
/* An answer outside the text is passed on, for the check to catch, but ends the search. */
SL_INLINE void search(const void *pattern, size_t m, const char *text, size_t n, sl_hits *hits) {
    for (size_t from = 0; from <= n && m <= n - from;) {
        const void *match = FIND(text + from, n - from, pattern, m);
        const size_t start = (uintptr_t)match - (uintptr_t)text;
        if (!match || sl_found(hits, start) || start < from || start >= n)
            return;
        from = start + 1;
    }
}

static size_t first(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)tables;
    const void *match = FIND(text, n, pattern, m);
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
#endif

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

const sl_kernel sl_entry = {
    .abi = SL_ABI,
    .name = SL_NAME,
    .min_length = 1,
    .worst_case = SL_QUADRATIC,
    .symbol_bytes = 1,
    .uncounted = 1,
#ifdef SL_IGNORES_CASE
    .letter_case = SL_CASE_IGNORED,
#endif
#ifdef SL_C_STRINGS
    .terminated = 1,
#endif
    .table_bytes = no_table_bytes,
    .count = count,
#ifdef SL_FUNCTION
    .first = first,
    .all = all,
#endif
};
