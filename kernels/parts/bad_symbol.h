/* The bad-character tables: how far the window may move, given one symbol of the text.
 * Wide symbols share a slot by their low byte, and the slot keeps the least of their shifts;
 * with slots=65536 every 16-bit symbol has its own. */
#ifndef K_BAD_SYMBOL_H
#define K_BAD_SYMBOL_H

#include "parts/sizes.h"

#ifndef K_SLOTS
#define K_SLOTS 256
#endif

#if K_SLOTS > 256 && !defined(K_WIDTH_16)
#error "refused: a slot for each of 65,536 symbols needs width=16"
#endif

typedef struct {
    k_shift slot[K_SLOTS];
} k_shifts;

K_INLINE size_t k_shift_of(const k_shifts *table, k_sym c) {
    return (size_t)SL_READ(table->slot[c & (K_SLOTS - 1)]);
}

K_INLINE void k_set_shift(k_shifts *table, k_sym c, size_t shift) {
    SL_WRITE(table->slot[c & (K_SLOTS - 1)], k_clamp(shift));
}

K_INLINE void k_set_all_shifts(k_shifts *table, size_t shift) {
    const k_shift entry = k_clamp(shift);
    for (size_t c = 0; c < K_SLOTS; c++)
        SL_WRITE(table->slot[c], entry);
}

/* The shifts that bring the last copy of a symbol in p[0..count) to the window's index `at`. */
K_INLINE void k_align_shifts(k_shifts *table, const k_sym *p, size_t count, size_t at) {
    k_set_all_shifts(table, at + 1);
    for (size_t i = 0; i < count; i++)
        k_set_shift(table, SL_READ(p[i]), at - i);
}

/* Horspool's, for the window's last symbol. */
K_INLINE void k_horspool_shifts(k_shifts *table, const k_sym *p, size_t m) {
    k_align_shifts(table, p, m - 1, m - 1);
}

/* Sunday's, for the symbol after the window. */
K_INLINE void k_sunday_shifts(k_shifts *table, const k_sym *p, size_t m) {
    k_align_shifts(table, p, m, m);
}

/* A skip loop's, for the window's index `at`: 0 for p[at]. At m - 1, Boyer and Moore's delta 1. */
K_INLINE void k_skip_shifts(k_shifts *table, const k_sym *p, size_t at) {
    k_align_shifts(table, p, at + 1, at);
}

/* From a table for the window's last symbol, the shift for a mismatch at j; it may be 0. */
K_INLINE size_t k_mismatch_shift(const k_shifts *table, const k_sym *window, size_t m, size_t j) {
    return k_excess(k_shift_of(table, SL_READ(window[j])), m - 1 - j);
}

#endif
