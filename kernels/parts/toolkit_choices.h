/* What each choice of skip loop, match and shift needs, and which choices cannot go together. */
#ifndef K_TOOLKIT_CHOICES_H
#define K_TOOLKIT_CHOICES_H

#if defined(K_SKIP_UFAST) || defined(K_SKIP_LC)
#define K_SKIPS_UNROLLED
#endif
#if defined(K_SKIPS_UNROLLED) || defined(K_SKIP_FAST)
#define K_SKIPS_BY_TABLE
#endif

#if defined(K_MATCH_FWD_G) || defined(K_MATCH_REV_G) || defined(K_MATCH_MS_G) ||                   \
    defined(K_MATCH_FWDM_G)
#define K_USES_GUARD
#endif
#if defined(K_MATCH_FWDM) || defined(K_MATCH_FWDM_G)
#define K_USES_MEMCMP
#elif defined(K_MATCH_OM) || defined(K_MATCH_MS) || defined(K_MATCH_MS_G)
#define K_USES_ORDER
#endif

#if defined(K_SHIFT_SD1) || defined(K_SHIFT_SD1_MD2) || defined(K_SHIFT_SD1_SD2)
#define K_USES_SD1
#endif
#if defined(K_SHIFT_MD2) || defined(K_SHIFT_SD1_MD2)
#define K_USES_MD2
#endif
#if defined(K_SHIFT_D1) || defined(K_SHIFT_D1_D2)
#define K_USES_D1
#endif
#if defined(K_SHIFT_SD2) || defined(K_SHIFT_SD1_SD2)
#define K_USES_SD2
#endif

/* Under fwd, sd2 is the kmp shift, and under rev it is d2: both have linear builders. */
#if defined(K_SHIFT_KMP) || (defined(K_USES_SD2) && defined(K_MATCH_FWD))
#define K_USES_KMP
#elif defined(K_SHIFT_D2) || defined(K_SHIFT_D1_D2) || (defined(K_USES_SD2) && defined(K_MATCH_REV))
#define K_USES_D2
#elif defined(K_USES_SD2)
#define K_USES_TD2
#endif

#if defined(K_USES_MD2) && defined(K_SKIP_NONE)
#error "refused: md2 shifts by the skip loop's symbol, and skip=none has none"
#elif defined(K_USES_GUARD) &&                                                                     \
    (defined(K_USES_KMP) || defined(K_USES_D2) || defined(K_USES_TD2) || defined(K_SHIFT_GD2))
#error "refused: a failed guard is no mismatch in scan order, so this shift would lose matches"
#elif defined(K_USES_KMP) && !defined(K_MATCH_FWD)
#error "refused: the kmp shift needs the leftmost mismatch, which only match=fwd finds"
#elif (defined(K_USES_D2) || defined(K_SHIFT_GD2)) && !defined(K_MATCH_REV)
#error "refused: d2 and gd2 need the rightmost mismatch, which only match=rev finds"
#elif defined(K_USES_MEMCMP) && (defined(K_USES_D1) || defined(K_USES_TD2))
#error "refused: this shift needs the place of the mismatch, which memcmp does not tell"
#elif defined(K_SKIP_FAST) && defined(K_TABLE_CHAR)
#error "refused: the large entry of skip=fast does not fit a char table"
#elif !defined(K_SKIPS_UNROLLED) && K_UNROLL > 1 && K_UNROLL != 3
#error "refused: only skip=ufast and skip=lc can be unrolled"
#elif defined(K_BOUNDS_SENTINEL) &&                                                                \
    !(defined(K_SKIPS_UNROLLED) || defined(K_SKIP_SFC) || defined(K_SKIP_SLFC))
#error "refused: only skip=sfc, slfc, ufast and lc use a sentinel"
#elif (defined(K_TABLE_CHAR) || defined(K_TABLE_UNSIGNED)) &&                                      \
    !(defined(K_SKIPS_BY_TABLE) || defined(K_USES_SD1) || defined(K_USES_D1) ||                    \
      defined(K_SHIFT_GD2))
#error "refused: this skip loop and shift have no table of symbols to give a type"
#endif

#endif
