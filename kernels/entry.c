/* Turns the kernel in SL_SOURCE into the one external symbol SL_ENTRY.
 * Each mode is a constant in its own copy of k_search, so the others fold away. */
#include SL_SOURCE

#ifndef SL_ENTRY
#define SL_ENTRY sl_entry
#endif

static size_t k_table_bytes(size_t m) {
#if defined(K_NO_TABLES)
    (void)m;
    return 0;
#elif defined(K_EXTRA_BYTES)
    return sizeof(k_tables) + (K_EXTRA_BYTES(m));
#else
    (void)m;
    return sizeof(k_tables);
#endif
}

#ifndef K_NO_TABLES
static K_TARGET void k_prepare_entry(void *tables, const void *pattern, size_t m,
                                     const sl_hints *hints) {
    k_prepare((k_tables *)tables, (const k_sym *)pattern, m, hints);
}
#endif

K_INLINE sl_hits k_run(const void *tables, const void *pattern, size_t m, const void *text,
                       size_t n, sl_hits hits) {
    if (m <= n)
        k_search((const k_tables *)tables, (const k_sym *)pattern, m, (const k_sym *)text, n,
                 &hits);
    return hits;
}

static K_TARGET size_t k_count(const void *tables, const void *pattern, size_t m, const void *text,
                               size_t n) {
    return k_run(tables, pattern, m, text, n, sl_no_hits(SL_COUNT, SL_NONE)).count;
}

static K_TARGET size_t k_first(const void *tables, const void *pattern, size_t m, const void *text,
                               size_t n) {
#ifdef K_AT_ONCE /* the longest text for the kernel's shortcut, which may decline */
    if (m <= n && n <= K_AT_ONCE) {
        const size_t first = k_at_once((const k_sym *)pattern, m, (const k_sym *)text, n);
        if (first != SL_DECLINED)
            return first;
    }
#endif
    return k_run(tables, pattern, m, text, n, sl_no_hits(SL_FIRST, SL_NONE)).first;
}

static K_TARGET void k_all(const void *tables, const void *pattern, size_t m, const void *text,
                           size_t n, sl_hits *hits) {
    sl_hits fresh = sl_no_hits(SL_ALL, hits->allowance);
    fresh.offsets = hits->offsets;
    fresh.capacity = hits->capacity;
    *hits = k_run(tables, pattern, m, text, n, fresh);
}

extern const sl_kernel SL_ENTRY;
const sl_kernel SL_ENTRY = {
    .abi = SL_ABI,
    K_ABOUT,
    .symbol_bytes = sizeof(k_sym),
#ifdef K_BOUNDS_SENTINEL
    .padded = 1,
#endif
    .table_bytes = k_table_bytes,
#ifndef K_NO_TABLES
    .prepare = k_prepare_entry,
#endif
    .count = k_count,
    .first = k_first,
    .all = k_all,
};
