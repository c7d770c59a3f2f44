/* Turns the kernel in SL_SOURCE into the one external symbol SL_ENTRY.
 * Each mode is a constant in its own copy of k_search, so the others fold away. */
#include SL_SOURCE

#ifndef SL_ENTRY
#define SL_ENTRY sl_entry
#endif
extern const sl_kernel SL_ENTRY;

/* A vector kernel runs as it ships, taking turns with Two-Way. The others run as their papers print
 * them, unless SL_HAND_OVER is defined. */
#if defined(K_LANES) || defined(SL_HAND_OVER)
#include "linear/turns.h"
#define K_MAY_HAND_OVER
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
#ifdef K_MAY_HAND_OVER
#ifdef K_IGNORES_CASE
    const int knows_case = 1, caseless = K_IGNORES_CASE((const k_tables *)tables);
#else
    const int knows_case = SL_ENTRY.letter_case == SL_CASE_EXACT, caseless = 0;
#endif
    if (m <= n && SL_ENTRY.worst_case == SL_YIELDING && sizeof(k_sym) == 1 && knows_case &&
        !SL_ENTRY.wildcards) {
        k_search_in_turns((const k_tables *)tables, (const k_sym *)pattern, m, (const k_sym *)text,
                          n, caseless, &hits);
        return hits;
    }
#endif
    if (m <= n)
        k_search((const k_tables *)tables, (const k_sym *)pattern, m, (const k_sym *)text, n,
                 &hits);
    return hits;
}

static K_TARGET size_t k_count(const void *tables, const void *pattern, size_t m, const void *text,
                               size_t n) {
    return k_run(tables, pattern, m, text, n, sl_no_hits(SL_COUNT, SL_NONE)).count;
}

#ifdef K_HAS_NEAR_STEP /* the kernel's look at the first starts, which needs few registers */
K_OUTLINE size_t k_first_from(const void *tables, const void *pattern, size_t m, const void *text,
                              size_t n, size_t from) {
    const k_sym *t = (const k_sym *)text;
    size_t first = k_further((const k_tables *)tables, (const k_sym *)pattern, m, t, n, &from);
    if (first != SL_DECLINED)
        return first;
    first = k_run(tables, pattern, m, t + from, n - from, sl_no_hits(SL_FIRST, SL_NONE)).first;
    return first == SL_NONE ? first : from + first;
}
#endif

#ifdef K_AT_ONCE /* the longest text for the kernel's shortcut, which may decline */
/* Apart, as it ships, so that the shortcut saves few registers. */
K_OUTLINE size_t k_first_in_full(const void *tables, const void *pattern, size_t m,
                                 const void *text, size_t n) {
    return k_run(tables, pattern, m, text, n, sl_no_hits(SL_FIRST, SL_NONE)).first;
}
#endif

static K_TARGET size_t k_first(const void *tables, const void *pattern, size_t m, const void *text,
                               size_t n) {
#ifdef K_HAS_NEAR_STEP
    size_t next = 0;
    const size_t near = m > n ? SL_NONE
                              : k_near((const k_tables *)tables, (const k_sym *)pattern, m,
                                       (const k_sym *)text, n, &next);
    return near == SL_DECLINED ? k_first_from(tables, pattern, m, text, n, next) : near;
#elif defined(K_AT_ONCE)
    const size_t first = m <= n && n <= K_AT_ONCE
                             ? k_at_once((const k_sym *)pattern, m, (const k_sym *)text, n)
                             : SL_DECLINED;
    return first == SL_DECLINED ? k_first_in_full(tables, pattern, m, text, n) : first;
#else
    return k_run(tables, pattern, m, text, n, sl_no_hits(SL_FIRST, SL_NONE)).first;
#endif
}

static K_TARGET void k_all(const void *tables, const void *pattern, size_t m, const void *text,
                           size_t n, sl_hits *hits) {
    sl_hits fresh = sl_no_hits(SL_ALL, hits->allowance);
    fresh.offsets = hits->offsets;
    fresh.capacity = hits->capacity;
    *hits = k_run(tables, pattern, m, text, n, fresh);
}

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
