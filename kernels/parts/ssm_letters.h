/* The letters of an SSM variant's name, as Pakalen, Tarhio and Watson define them.
 *
 *   pivot        A any index    F the rarest symbol    U, V the last 4 or 8 bytes
 *                W the first 4 and last 4              M the whole pattern, by memcmp
 *   loop shift   S Sunday's     B Berry and Ravindran's    X by the last symbol and the next
 *   match        C with the good suffix shift          G with a guard
 *   memchr       L as the loop                         Z only for a symbol rarer than "m"
 *
 * RUN, which has no letter there, pivots on the end of the longest run of equal symbols. */
#ifndef K_SSM_LETTERS_H
#define K_SSM_LETTERS_H

#if defined(K_VARIANT_ASC) || defined(K_VARIANT_ASGC)
#define K_PIVOT_ANYWHERE
#elif defined(K_VARIANT_AFSC) || defined(K_VARIANT_L)
#define K_PIVOT_RAREST
#elif defined(K_VARIANT_USC) || defined(K_VARIANT_UBC) || defined(K_VARIANT_UXC)
#define K_PIVOT_TAIL 4
#elif defined(K_VARIANT_VBC) || defined(K_VARIANT_VXC)
#define K_PIVOT_TAIL 8
#elif defined(K_VARIANT_WB) || defined(K_VARIANT_WX) || defined(K_VARIANT_WBZ)
#define K_PIVOT_HEAD 4
#define K_PIVOT_TAIL 4
#endif

#if defined(K_VARIANT_ASC) || defined(K_VARIANT_AFSC) || defined(K_VARIANT_ASGC) ||                \
    defined(K_VARIANT_USC)
#define K_LOOP_S
#elif defined(K_VARIANT_UBC) || defined(K_VARIANT_VBC) || defined(K_VARIANT_MB) ||                 \
    defined(K_VARIANT_WB) || defined(K_VARIANT_WBZ)
#define K_LOOP_B
#elif defined(K_VARIANT_UXC) || defined(K_VARIANT_VXC) || defined(K_VARIANT_WX)
#define K_LOOP_X
#endif

#if defined(K_LOOP_S) || (defined(K_PIVOT_TAIL) && !defined(K_PIVOT_HEAD))
#define K_WITH_GOOD_SUFFIX
#endif

#if defined(K_VARIANT_L) && defined(K_BOUNDS_SENTINEL)
#error "refused: memchr takes a length, so variant=L uses no sentinel"
#endif

#endif
