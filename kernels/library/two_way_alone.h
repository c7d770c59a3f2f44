/* Two-Way alone, for CPUs that lack the instruction set of the other searches. */
#include "library/choice.h"
#include "linear/hand_over.h"

#ifdef K_STRATEGY_CASELESS
#define K_FOLDS 1
#else
#define K_FOLDS 0
#endif

SL_SHARED size_t k_strategy_prepare(void *tables, const uint8_t *p, size_t m) {
    (void)tables, (void)p, (void)m;
    return 0;
}

SL_INLINE sl_hits k_search(const uint8_t *t, size_t n, const uint8_t *p, size_t m, sl_hits hits) {
    sl_hand_overs past;
    sl_forget_hand_overs(&past);
    for (size_t from = 0; from <= n - m;)
        from = sl_two_way_turn(&past, p, m, t, n, from, K_FOLDS, &hits);
    return hits;
}

SL_SHARED uintptr_t k_strategy_first(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                     const sl_choice *choice, sl_hits *list) {
    (void)choice, (void)list;
    return sl_address_of(t, k_search(t, n, p, m, sl_no_hits(SL_FIRST, SL_NONE)).first);
}

SL_SHARED uintptr_t k_strategy_count(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                     const sl_choice *choice, sl_hits *list) {
    (void)choice, (void)list;
    return k_search(t, n, p, m, sl_no_hits(SL_COUNT, SL_NONE)).count;
}

SL_SHARED uintptr_t k_strategy_list(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                    const sl_choice *choice, sl_hits *list) {
    (void)choice;
    return k_search(t, n, p, m, *list).count;
}

#ifdef K_STRATEGY_STRING
SL_SHARED char *k_strategy_string(const char *text, const char *pattern) {
    return sl_first_in_string(text, pattern, K_FOLDS);
}
#endif
