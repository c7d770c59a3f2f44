/* Makes a kernel of the finder in an exported tuned.c, linked beside this file. SL_NEW and SL_FREE
 * name its calls, and so do those of SL_COUNTER, SL_FIND and SL_LIST that it has. */
#include "interface.h"

#include <stdlib.h>

typedef struct finder finder;

#pragma GCC visibility push(hidden)
finder *SL_NEW(const void *pattern, size_t m);
void SL_FREE(finder *self);
size_t SL_COUNTER(const finder *self, const void *text, size_t n);
void *SL_FIND(const finder *self, const void *text, size_t n);
size_t SL_LIST(const finder *self, const void *text, size_t n, size_t *from, size_t *offsets,
               size_t capacity);
#pragma GCC visibility pop

typedef struct {
    finder *finder;
} holder;

static size_t table_bytes(size_t m) {
    (void)m;
    return sizeof(holder);
}

static void prepare(void *tables, const void *pattern, size_t m, const sl_hints *hints) {
    (void)hints;
    holder *held = tables;
    held->finder = SL_NEW(pattern, m);
    if (!held->finder)
        abort();
}

static void release(void *tables) {
    SL_FREE(((holder *)tables)->finder);
}

#ifdef SL_COUNTER
static size_t count(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)pattern, (void)m;
    return SL_COUNTER(((const holder *)tables)->finder, text, n);
}
#endif

#ifdef SL_FIND
static size_t first(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)pattern, (void)m;
    const void *match = SL_FIND(((const holder *)tables)->finder, text, n);
    return match ? (uintptr_t)match - (uintptr_t)text : SL_NONE;
}
#endif

#if defined(SL_LIST) || defined(SL_FIND)
/* The next matches from *from on; 0 only when none is left. */
static size_t list(const void *tables, const char *text, size_t n, size_t *from, size_t *offsets,
                   size_t capacity) {
#ifdef SL_LIST
    return SL_LIST(((const holder *)tables)->finder, text, n, from, offsets, capacity);
#else
    (void)capacity;
    const size_t found = *from < n ? first(tables, NULL, 0, text + *from, n - *from) : SL_NONE;
    if (found == SL_NONE)
        return 0;
    *offsets = *from + found;
    *from = *offsets + 1;
    return 1;
#endif
}

static void all(const void *tables, const void *pattern, size_t m, const void *text, size_t n,
                sl_hits *hits) {
    (void)pattern, (void)m;
    size_t from = 0;
    size_t listed = 0;
    for (size_t more = 1; more > 0 && listed < hits->capacity; listed += more)
        more = list(tables, text, n, &from, hits->offsets + listed, hits->capacity - listed);
    hits->count = listed;
    hits->resume = listed < hits->capacity ? SL_NONE : from;
}
#endif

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
    .table_bytes = table_bytes,
    .prepare = prepare,
    .release = release,
#ifdef SL_COUNTER
    .count = count,
#endif
#ifdef SL_FIND
    .first = first,
#endif
#if defined(SL_LIST) || defined(SL_FIND)
    .all = all,
#endif
};
