/* The front: settles the edge cases, asks the CPU, and follows a table of choices to a kernel. */
#include "accessors.h"
#include "library/choice.h"
#include "library/isa.h"
#include "library/letters.h"
#include "library/skiploop.h"
#include "linear/hand_over.h"

#include "choices.h"

#include <string.h>

SL_INLINE int sl_admits(const sl_choice *choice, size_t n, size_t m) {
    return n <= choice->max_text && m <= choice->max_length;
}

SL_INLINE const sl_choice *sl_choose(const uint8_t *t, size_t n, size_t m,
                                     const sl_choice *choice) {
    size_t letters = 0; /* counted only if a choice asks */
    for (;; choice++) {
        if (!sl_admits(choice, n, m))
            continue;
        if (letters == 0 && choice->max_letters != SL_ANY)
            letters = sl_sample_letters(t, n);
        if (letters <= choice->max_letters)
            return choice;
    }
}

SL_SHARED SL_APART uintptr_t sl_follow(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                       const sl_choice *choice, sl_hits *list) {
    choice = sl_choose(t, n, m, choice);
    return choice->search(t, n, p, m, choice, list);
}

/* A loop over all matches asks for the first one in a long text again and again, and finds it
 * early. So the head goes to the table's first choice, which is for short texts, before a kernel
 * that is slow to start is prepared for the rest. A choice with a near step is made for this, and
 * takes all that it admits, unless the pattern is so long that others skip most of the text. */
#define SL_LONG_PATTERN 96
#define SL_HEAD_BYTES ((size_t)4096)
#define SL_LONG_TEXT (16 * SL_HEAD_BYTES)

static SL_APART uintptr_t sl_head_then_rest(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                            const sl_choice *choice) {
    const int whole = (choice->near && m < SL_LONG_PATTERN) || choice->max_text < SL_HEAD_BYTES;
    const size_t head = whole ? choice->max_text : SL_HEAD_BYTES;
    if (m > head / 16 || m > choice->max_length)
        return sl_follow(t, n, p, m, choice, NULL);
    if (choice->near && !choice->tables) { /* its near step is past; more must be prepared */
        const sl_choice *const rest = sl_choose(t, n, m, choice);
        if (!whole || rest->search == choice->search)
            return rest->search(t, n, p, m, rest, NULL);
    }
    const uintptr_t early = sl_follow(t, head, p, m, choice, NULL);
    const size_t done = head - m + 1;
    return early ? early : sl_follow(t + done, n - done, p, m, choice + 1, NULL);
}

/* As sl_follow, with the edge cases. Short texts get to their kernel with no frame and no call. */
SL_INLINE uintptr_t sl_search(sl_mode mode, const sl_choice *choice, const void *text, size_t n,
                              const void *pattern, size_t m) {
    const uint8_t *t = (const uint8_t *)text, *p = (const uint8_t *)pattern;
    if (SL_SELDOM(m - 1 >= n))
        return m > 0 ? 0 : mode == SL_FIRST ? (uintptr_t)t : n + 1;
    if (!SL_SELDOM(!sl_admits(choice, n, m) || choice->max_letters != SL_ANY))
        return choice->search(t, n, p, m, choice, NULL);
    if (mode == SL_FIRST && n > choice->max_text && (n > SL_LONG_TEXT || choice->near))
        return sl_head_then_rest(t, n, p, m, choice);
    while (!sl_admits(choice, n, m))
        choice++;
    return (choice->max_letters == SL_ANY ? choice->search : sl_follow)(t, n, p, m, choice, NULL);
}

SL_SHARED void *sl_first_from(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              const sl_choice *choice) {
    return (void *)sl_search(SL_FIRST, choice, t, n, p, m);
}

/* A search begins at the first choice that admits it, or that has a near step for its pattern.
 * With a constant table, the compiler turns each of the leading choices into a direct jump. */
#define SL_LEADING_CHOICES 4

SL_INLINE void *sl_first(const sl_choice *table, const void *text, size_t n, const void *pattern,
                         size_t m) {
    const uint8_t *t = (const uint8_t *)text, *p = (const uint8_t *)pattern;
#pragma GCC unroll 4
    for (size_t i = 0; i < SL_LEADING_CHOICES; i++) {
        if (table[i].near && m - 1 < table[i].max_length)
            return table[i].near(t, n, p, m, table + i);
        if (!SL_SELDOM(!sl_admits(table + i, n, m)))
            return (void *)sl_search(SL_FIRST, table + i, t, n, p, m);
        if (table[i].max_text == SL_ANY)
            break;
    }
    return sl_first_from(t, n, p, m, table);
}

SL_INLINE void *sl_first_byte(const void *t, size_t n, const void *p) {
    return n > 0 ? (void *)(uintptr_t)memchr(t, *(const uint8_t *)p, n) : NULL;
}

#define SL_ITSELF(table) table
#define SL_FIRST_BY(table) sl_first(table, text, n, pattern, m)

#ifdef SL_HAS_MEMMEM
void *sl_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    if (SL_SELDOM(m == 1))
        return sl_first_byte(text, n, pattern);
    /* In a loop over a run, as of zeros, this answers before a kernel could start. */
    if (n > 256 && SL_SELDOM(m == 2) && memcmp(text, pattern, 2) == 0)
        return (void *)(uintptr_t)text;
    return SL_ON_THIS_CPU(SL_FIRST_BY, sl_first_on);
}
#endif

#ifdef SL_HAS_MEMCASEMEM
void *sl_memcasemem(const void *text, size_t n, const void *pattern, size_t m) {
    return SL_ON_THIS_CPU(SL_FIRST_BY, sl_caseless_first_on);
}
#endif

#ifdef SL_HAS_COUNT
size_t sl_count(const void *text, size_t n, const void *pattern, size_t m) {
    return sl_search(SL_COUNT, SL_ON_THIS_CPU(SL_ITSELF, sl_count_on), text, n, pattern, m);
}
#endif

#if defined(SL_HAS_STRSTR) || defined(SL_HAS_STRCASESTR)
#include "library/c_strings.h"
#endif

#ifdef SL_HAS_FINDER_FREE
#include "library/finder.h"
#endif
