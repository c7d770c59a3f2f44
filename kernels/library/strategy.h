/* Makes the kernel above a strategy: an sl_preparer, and the steps of each table that uses it. */
#include "library/choice.h"
#include "linear/turns.h"

#ifdef K_STRATEGY_CASELESS
#define K_STRATEGY_FOLDS 1
#else
#define K_STRATEGY_FOLDS 0
#endif

#ifndef SL_ONE_FILE /* an export has these as plain macros, since C++ lacks designators */
static const sl_kernel k_about = {K_ABOUT};
#define K_STRATEGY_SHORTEST k_about.min_length
#define K_STRATEGY_LONGEST k_about.max_length
#endif

#ifdef K_EXTRA_BYTES
#define K_STRATEGY_BYTES(m) (sizeof(k_tables) + (K_EXTRA_BYTES(m)))
#define K_STRATEGY_ROOM SL_MAX_TABLE_BYTES
#else
#define K_STRATEGY_BYTES(m) sizeof(k_tables)
#define K_STRATEGY_ROOM sizeof(k_tables)
#endif

K_INLINE int k_strategy_takes(size_t m) {
    const size_t shortest = K_STRATEGY_SHORTEST, longest = K_STRATEGY_LONGEST;
    return (shortest <= 1 || m >= shortest) && (longest == 0 || m <= longest) &&
           K_STRATEGY_BYTES(m) <= SL_MAX_TABLE_BYTES;
}

SL_SHARED K_TARGET size_t k_strategy_prepare(void *tables, const uint8_t *p, size_t m) {
    if (!k_strategy_takes(m))
        return SL_DECLINED;
#ifdef K_NO_TABLES
    (void)tables, (void)p;
    return 0;
#elif defined(K_STRATEGY_CASELESS)
    if (tables) {
        sl_hints hints = sl_expected_text;
        hints.ignore_case = 1;
        k_prepare((k_tables *)tables, p, m, &hints);
    }
    return K_STRATEGY_BYTES(m);
#else
    if (tables)
        k_prepare((k_tables *)tables, p, m, &sl_expected_text);
    return K_STRATEGY_BYTES(m);
#endif
}

K_INLINE uintptr_t k_strategy_search(sl_mode mode, const uint8_t *t, size_t n, const uint8_t *p,
                                     size_t m, const sl_choice *choice, sl_hits *list) {
    if (!k_strategy_takes(m))
        return sl_follow(t, n, p, m, choice + 1, list);
    const void *tables = choice->tables;
#ifndef K_NO_TABLES
    union {
        k_tables tables;
        char bytes[K_STRATEGY_ROOM];
    } room SL_ALIGNED;
    if (!tables) {
        k_strategy_prepare(&room, p, m);
        tables = &room;
    }
#endif
    sl_hits hits = sl_no_hits(mode, SL_NONE);
    if (mode == SL_ALL)
        hits.offsets = list->offsets, hits.capacity = list->capacity;
    k_search_in_turns((const k_tables *)tables, p, m, t, n, K_STRATEGY_FOLDS, &hits);
    return mode == SL_FIRST ? sl_address_of(t, hits.first) : hits.count;
}

#if (defined(K_STRATEGY_FIRST) || defined(K_STRATEGY_FIND)) && defined(K_AT_ONCE)
static SL_APART K_TARGET uintptr_t k_strategy_first_in_full(const uint8_t *t, size_t n,
                                                            const uint8_t *p, size_t m,
                                                            const sl_choice *choice) {
    return k_strategy_search(SL_FIRST, t, n, p, m, choice, NULL);
}

K_INLINE uintptr_t k_strategy_shortcut(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                       const sl_choice *choice) {
    const size_t first = k_strategy_takes(m) ? k_at_once(p, m, t, n) : SL_DECLINED;
    return first == SL_DECLINED ? k_strategy_first_in_full(t, n, p, m, choice)
                                : sl_address_of(t, first);
}

static SL_APART K_TARGET uintptr_t k_strategy_first_in_line(const uint8_t *t, size_t n,
                                                            const uint8_t *p, size_t m,
                                                            const sl_choice *choice) {
    SL_ASSUME(n <= 256);
    return k_strategy_shortcut(t, n, p, m, choice);
}

static SL_APART K_TARGET uintptr_t k_strategy_first_at_once(const uint8_t *t, size_t n,
                                                            const uint8_t *p, size_t m,
                                                            const sl_choice *choice) {
    return k_strategy_shortcut(t, n, p, m, choice);
}

/* Saving registers would take as long as searching a line, so each size of text has a function of
 * its own, which saves only those that it needs. */
SL_SHARED K_TARGET uintptr_t k_strategy_first(const uint8_t *t, size_t n, const uint8_t *p,
                                              size_t m, const sl_choice *choice, sl_hits *list) {
    (void)list;
    if (n > K_AT_ONCE || K_STRATEGY_FOLDS)
        return k_strategy_first_in_full(t, n, p, m, choice);
    return n > 256  ? k_strategy_first_at_once(t, n, p, m, choice)
           : n > 64 ? k_strategy_first_in_line(t, n, p, m, choice)
                    : k_strategy_shortcut(t, n, p, m, choice);
}
#elif defined(K_STRATEGY_FIRST) || defined(K_STRATEGY_FIND)
SL_SHARED K_TARGET uintptr_t k_strategy_first(const uint8_t *t, size_t n, const uint8_t *p,
                                              size_t m, const sl_choice *choice, sl_hits *list) {
    return k_strategy_search(SL_FIRST, t, n, p, m, choice, list);
}
#endif

#ifdef K_HAS_NEAR_STEP
K_INLINE void *k_strategy_after_near(size_t first, size_t next, const uint8_t *t, size_t n,
                                     const uint8_t *p, size_t m, const sl_choice *choice) {
    if (first == SL_DECLINED)
        return sl_first_from(t + next, n - next, p, m, choice);
    return first == SL_NONE ? NULL : (void *)(uintptr_t)(t + first);
}
#endif

#if defined(K_HAS_NEAR_STEP) && defined(K_STRATEGY_FIND)
#include "probe/finder_steps.h"
#endif

#if defined(K_HAS_NEAR_STEP) && defined(K_STRATEGY_FIRST)
SL_SHARED K_TARGET void *k_strategy_near_first(const uint8_t *t, size_t n, const uint8_t *p,
                                               size_t m, const sl_choice *choice) {
    size_t next = 0;
    const size_t first =
        n < m ? SL_NONE : k_near_unprepared(p, m, t, n, &sl_expected_text, K_STRATEGY_FOLDS, &next);
    return k_strategy_after_near(first, next, t, n, p, m, choice);
}
#endif

#ifdef K_STRATEGY_COUNT
SL_SHARED K_TARGET uintptr_t k_strategy_count(const uint8_t *t, size_t n, const uint8_t *p,
                                              size_t m, const sl_choice *choice, sl_hits *list) {
    return k_strategy_search(SL_COUNT, t, n, p, m, choice, list);
}
#endif

#ifdef K_STRATEGY_LIST
SL_SHARED K_TARGET uintptr_t k_strategy_list(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                             const sl_choice *choice, sl_hits *list) {
    return k_strategy_search(SL_ALL, t, n, p, m, choice, list);
}
#endif

#ifdef K_STRATEGY_STRING
SL_SHARED K_TARGET char *k_strategy_string(const char *text, const char *pattern) {
    const uint8_t *t = (const uint8_t *)text;
    if (SL_MAY_OVERREAD && k_near_in_string(&t, (const uint8_t *)pattern, K_STRATEGY_FOLDS))
        return (char *)(uintptr_t)t;
    return sl_first_in_string((const char *)t, pattern, K_STRATEGY_FOLDS);
}
#endif
