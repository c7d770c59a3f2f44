/* Two-Way (Crochemore and Perrin 1991): cut the pattern at a critical position; compare the right
 * part forwards, then the left part backwards. Under 2n comparisons, in constant space. */
#ifndef SL_TWO_WAY_H
#define SL_TWO_WAY_H

#include "accessors.h"
#include "interface.h"

#include <string.h>

/* How to read a symbol: by its size in bytes, or as a byte in lower case. Always a constant. */
enum { SL_FOLDED_BYTES = 0 };

SL_INLINE uint8_t sl_lower_case(uint8_t byte) {
    return (uint8_t)(byte | ((uint8_t)(byte - 'A') < 26) << 5);
}

SL_INLINE uint32_t sl_symbol_at(const void *string, size_t i, size_t form) {
    return form == 4   ? SL_READ(((const uint32_t *)string)[i])
           : form == 2 ? SL_READ(((const uint16_t *)string)[i])
           : form == 1 ? SL_READ(((const uint8_t *)string)[i])
                       : sl_lower_case(SL_READ(((const uint8_t *)string)[i]));
}

SL_INLINE int sl_same_symbol(const void *a, size_t i, const void *b, size_t j, size_t form) {
    const uint32_t symbol = sl_symbol_at(a, i, form);
    return SL_EQUAL(symbol, sl_symbol_at(b, j, form));
}

typedef struct {
    size_t cut;   /* where the right part starts */
    size_t shift; /* once the right part has matched */
    size_t kept;  /* symbols known to match after that shift: none unless the pattern is periodic */
} sl_factorisation;

typedef struct {
    size_t start, period;
} sl_suffix;

/* The greatest suffix under the symbols' order, or under its reverse. */
SL_INLINE sl_suffix sl_greatest_suffix(const void *p, size_t m, size_t form, int reversed) {
    sl_suffix best = {0, 1};
    size_t rival = 1, agreed = 0;
    while (rival + agreed < m) {
        const uint32_t ours = sl_symbol_at(p, best.start + agreed, form);
        const uint32_t theirs = sl_symbol_at(p, rival + agreed, form);
        if (SL_EQUAL(ours, theirs)) {
            if (++agreed < best.period)
                continue;
            rival += best.period;
        } else if ((theirs < ours) != reversed) {
            rival += agreed + 1;
            best.period = rival - best.start;
        } else {
            best.start = rival++;
            best.period = 1;
        }
        agreed = 0;
    }
    return best;
}

SL_INLINE sl_factorisation sl_factorise(const void *p, size_t m, size_t form) {
    const sl_suffix one = sl_greatest_suffix(p, m, form, 0);
    const sl_suffix other = sl_greatest_suffix(p, m, form, 1);
    const sl_suffix right = one.start > other.start ? one : other;
    const size_t cut = right.start;
    size_t repeated = 0;
    while (repeated < cut && sl_same_symbol(p, repeated, p, right.period + repeated, form))
        repeated++;
    const sl_factorisation periodic = {cut, right.period, m - right.period};
    const sl_factorisation plain = {cut, (cut > m - cut ? cut : m - cut) + 1, 0};
    return repeated == cut ? periodic : plain;
}

/* How many of at most `most` bytes agree in whole words. */
SL_INLINE size_t sl_agreeing_words(const uint8_t *a, const uint8_t *b, size_t most) {
    size_t j = 0;
    while (j + 8 <= most && SL_EQUAL(memcmp(SL_TOUCH(a + j, 8), SL_TOUCH(b + j, 8), 8), 0))
        j += 8;
    return j;
}

/* Settles the starts from `start` to `last`. Nonzero: stop. `leaps` is for bytes, and not in the
 * paper: the right part is compared in words, and a match is followed by others for as long as the
 * text keeps its period. */
SL_INLINE int sl_two_way_leaping(sl_factorisation parts, const void *p, size_t m, const void *t,
                                 size_t start, size_t last, size_t form, int leaps, sl_hits *hits) {
    for (size_t known = 0; start <= last;) {
        size_t right = parts.cut > known ? parts.cut : known;
        if (leaps && sl_same_symbol(t, start + right, p, right, form))
            right += sl_agreeing_words((const uint8_t *)t + start + right,
                                       (const uint8_t *)p + right, m - right);
        while (right < m && sl_same_symbol(t, start + right, p, right, form))
            right++;
        if (right < m) {
            start += SL_SHIFT(right - parts.cut + 1);
            known = 0;
            continue;
        }
        size_t left = parts.cut;
        while (left > known && sl_same_symbol(t, start + left - 1, p, left - 1, form))
            left--;
        if (left <= known && sl_found(hits, start))
            return 1;
        if (leaps && left <= known && parts.kept > 0) {
            const uint8_t *after = (const uint8_t *)t + start + m;
            const size_t reach =
                start + sl_agreeing_words(after, after - parts.shift, last - start);
            while (start + parts.shift <= reach)
                if (sl_found(hits, start += SL_SHIFT(parts.shift)))
                    return 1;
        }
        start += SL_SHIFT(parts.shift);
        known = parts.kept;
    }
    return 0;
}

SL_INLINE int sl_two_way(sl_factorisation parts, const void *p, size_t m, const void *t,
                         size_t start, size_t last, size_t form, sl_hits *hits) {
    return sl_two_way_leaping(parts, p, m, t, start, last, form, 0, hits);
}

#endif
