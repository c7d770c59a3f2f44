/* A finder's near step, in the library. A saved register or a jump costs 2% of a search in a line.
 * So each case has a function of its own, which keeps few values, and takes the pattern from the
 * tables only when it has a candidate. `width` is 2 or 4 where that many probes are the whole
 * pattern, and otherwise 3. */

static SL_APART K_TARGET void *k_strategy_further(const uint8_t *t, size_t starts,
                                                  const sl_choice *choice, size_t next) {
    const k_tables *k = (const k_tables *)choice->tables;
    const size_t n = starts + k->m - 1, first = k_further(k, k->pattern, k->m, t, n, &next);
    return k_strategy_after_near(first, next, t, n, k->pattern, k->m, choice);
}

/* Tries each candidate in a line's length from `from`. */
static SL_APART K_TARGET void *k_strategy_each(const uint8_t *t, size_t starts,
                                               const sl_choice *choice, size_t from) {
    const k_tables *k = (const k_tables *)choice->tables;
    const size_t m = k->m, to = m <= 32 ? k_min(starts, from + K_LINE_STARTS) : from;
    for (; from < to; from += K_LANES) {
        uint64_t bits = k_passing_from(&k->set, t, starts + m - 1, starts, from, K_STRATEGY_FOLDS);
        for (; bits != 0; bits &= bits - 1)
            if (k_matched(t + from + k_lowest(bits), k->pattern, m, K_STRATEGY_FOLDS) == m)
                return (void *)(uintptr_t)(t + from + k_lowest(bits));
    }
    return from < starts ? k_strategy_further(t, starts, choice, from) : NULL;
}

/* Goes on from the first candidate, unless two words show that it matches. */
K_INLINE void *k_strategy_settle(size_t first, size_t width, const uint8_t *t, size_t starts,
                                 const sl_choice *choice) {
    const k_tables *k = (const k_tables *)((const sl_choice *)k_opaque((uintptr_t)choice))->tables;
    if (width == 3 && SL_SELDOM(k->m > 16 || !k_ends_agree(t + first, k_ends_of(k->pattern, k->m),
                                                           k->m, K_STRATEGY_FOLDS)))
        return k_strategy_each(t, starts, choice, first);
    return (void *)(uintptr_t)(t + first);
}

/* From the second vector of a long text, up to its first candidate. */
K_INLINE void *k_strategy_steps(size_t width, const uint8_t *t, size_t starts,
                                const sl_choice *choice) {
    const k_tables *k = (const k_tables *)choice->tables;
    size_t next = K_LANES;
    const size_t first = k_next_nearby(&k->set, width, k->wide_starts, K_NEAR_STARTS, t, starts,
                                       K_STRATEGY_FOLDS, &next);
    if (first == SL_DECLINED)
        return k_strategy_further(t, starts, choice, next);
    return first == SL_NONE ? NULL : k_strategy_settle(first, width, t, starts, choice);
}

static SL_APART K_TARGET void *k_strategy_steps_2(const uint8_t *t, size_t starts,
                                                  const sl_choice *choice) {
    return k_strategy_steps(2, t, starts, choice);
}

static SL_APART K_TARGET void *k_strategy_steps_3(const uint8_t *t, size_t starts,
                                                  const sl_choice *choice) {
    return k_strategy_steps(3, t, starts, choice);
}

K_INLINE void *k_strategy_near(size_t width, const uint8_t *t, size_t n, size_t m,
                               const sl_choice *choice) {
    const k_tables *k = (const k_tables *)choice->tables;
    const size_t starts = n - m + 1;
    if (!SL_SELDOM(n - m >= K_LINE_STARTS)) { /* it wraps if n < m */
        const size_t first = k_candidate_in_line(&k->set, width, t, n, starts, K_STRATEGY_FOLDS);
        return first == SL_NONE ? NULL : k_strategy_settle(first, width, t, starts, choice);
    }
    if (SL_SELDOM(n < m || m > 16))
        return n < m ? NULL : k_strategy_further(t, starts, choice, 0);
    const size_t first = k_candidate_at_once(&k->set, width, t, K_STRATEGY_FOLDS);
    if (first != SL_DECLINED)
        return k_strategy_settle(first, width, t, starts, choice);
    return (width == 2 ? k_strategy_steps_2 : k_strategy_steps_3)(t, starts, choice);
}

static SL_APART K_TARGET void *k_strategy_near_short(const uint8_t *t, size_t n,
                                                     const sl_choice *choice, size_t m) {
    return m > 2 ? k_strategy_near(4, t, n, m, choice) : k_strategy_near(2, t, n, m, choice);
}

SL_SHARED K_TARGET void *k_strategy_near_find(const uint8_t *t, size_t n, const uint8_t *p,
                                              size_t m, const sl_choice *choice) {
    (void)p;
    return SL_SELDOM(m <= 4) ? k_strategy_near_short(t, n, choice, m)
                             : k_strategy_near(3, t, n, m, choice);
}
