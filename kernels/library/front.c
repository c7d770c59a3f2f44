/* The front: settles the edge cases, asks the CPU, and follows a table of choices to a kernel. */
#include "library/choice.h"
#include "library/isa.h"
#include "library/letters.h"
#include "library/skiploop.h"

#include "choices.h"

#include <stdlib.h>
#include <string.h>

/* The compiler's run-time library reads the CPU's features as the program starts. Before that it
 * reports none, which leaves SSE2. */
SL_INLINE const sl_choice *sl_choices(sl_mode mode) {
#if defined(SL_WITH_AVX512) && defined(SL_WITH_AVX2)
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
          __builtin_cpu_supports("bmi2")))
        return mode == SL_FIRST ? sl_first_on_sse2 : sl_count_on_sse2;
    if (!(__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
          __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("gfni")))
        return mode == SL_FIRST ? sl_first_on_avx2 : sl_count_on_avx2;
#endif
#if defined(SL_WITH_AVX512)
    return mode == SL_FIRST ? sl_first_on_avx512 : sl_count_on_avx512;
#elif defined(SL_WITH_AVX2)
    return mode == SL_FIRST ? sl_first_on_avx2 : sl_count_on_avx2;
#elif defined(SL_WITH_SSE2)
    return mode == SL_FIRST ? sl_first_on_sse2 : sl_count_on_sse2;
#elif defined(SL_WITH_NEON)
    return mode == SL_FIRST ? sl_first_on_neon : sl_count_on_neon;
#else
    return mode == SL_FIRST ? sl_first_on_portable : sl_count_on_portable;
#endif
}

SL_SHARED size_t sl_hand_over(sl_mode mode, const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              size_t resume) {
    const int fits = resume <= n - m;
    if (mode == SL_COUNT)
        return fits ? SL_LINEAR_COUNT(t + resume, n - resume, p, m, NULL) : 0;
    const size_t first = fits ? SL_LINEAR_FIRST(t + resume, n - resume, p, m, NULL) : SL_NONE;
    return first == SL_NONE ? SL_NONE : resume + first;
}

/* Follows the table from `choice` on. `tables` is NULL, or has an entry for each choice. */
static size_t sl_follow(const sl_choice *choice, const uint8_t *t, size_t n, const uint8_t *p,
                        size_t m, void *const *tables) {
    size_t letters = 0; /* counted only if a choice asks */
    for (size_t i = 0;; i++) {
        if (m > choice[i].max_length || n > choice[i].max_text)
            continue;
        if (letters == 0 && choice[i].max_letters != SL_ANY)
            letters = sl_sample_letters(t, n);
        if (letters > choice[i].max_letters)
            continue;
        const size_t result = choice[i].search(t, n, p, m, tables ? tables[i] : NULL);
        if (result != SL_DECLINED)
            return result;
    }
}

SL_INLINE void *sl_first_match(const sl_choice *choices, const void *text, size_t n,
                               const void *pattern, size_t m, void *const *tables) {
    const uint8_t *t = (const uint8_t *)text;
    if (m == 0 || m > n)
        return m == 0 ? (void *)(uintptr_t)t : NULL;
    const size_t first = sl_follow(choices, t, n, (const uint8_t *)pattern, m, tables);
    return first == SL_NONE ? NULL : (void *)(uintptr_t)(t + first);
}

SL_INLINE size_t sl_count_matches(const sl_choice *choices, const void *text, size_t n,
                                  const void *pattern, size_t m, void *const *tables) {
    if (m == 0 || m > n)
        return m == 0 ? n + 1 : 0;
    return sl_follow(choices, (const uint8_t *)text, n, (const uint8_t *)pattern, m, tables);
}

void *sl_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return sl_first_match(sl_choices(SL_FIRST), text, n, pattern, m, NULL);
}

size_t sl_count(const void *text, size_t n, const void *pattern, size_t m) {
    return sl_count_matches(sl_choices(SL_COUNT), text, n, pattern, m, NULL);
}

/* The choice also depends on the text, so a finder holds the tables of every kernel that might be
 * chosen for its pattern. They and the pattern follow it, in the same allocation. */
struct sl_finder {
    const uint8_t *pattern;
    size_t m;
    const sl_choice *choices[2]; /* by mode */
    void *tables[2][SL_MOST_CHOICES];
};

typedef struct {
    size_t count, bytes;
    sl_preparer *prepare[2 * SL_MOST_CHOICES];
    size_t offset[2 * SL_MOST_CHOICES];
} sl_layout;

/* The place of a kernel's tables, which all its choices share; SL_NONE if it declines. */
static size_t sl_place(sl_layout *layout, sl_preparer *prepare, size_t m) {
    for (size_t i = 0; i < layout->count; i++)
        if (layout->prepare[i] == prepare)
            return layout->offset[i];
    const size_t bytes = prepare(NULL, NULL, m), offset = layout->bytes;
    if (bytes == SL_DECLINED)
        return SL_NONE;
    layout->prepare[layout->count] = prepare;
    layout->offset[layout->count++] = offset;
    layout->bytes += (bytes + SL_TABLE_ALIGNMENT - 1) / SL_TABLE_ALIGNMENT * SL_TABLE_ALIGNMENT;
    return offset;
}

/* Places the tables of each choice that m can reach, and points `tables` there if it is given. */
static void sl_lay_out(sl_layout *layout, const sl_choice *choice, size_t m, uint8_t *memory,
                       void **tables) {
    for (size_t i = 0;; i++) {
        const size_t offset =
            m > choice[i].max_length ? SL_NONE : sl_place(layout, choice[i].prepare, m);
        if (offset == SL_NONE)
            continue;
        if (tables)
            tables[i] = memory + offset;
        if (choice[i].max_text == SL_ANY && choice[i].max_letters == SL_ANY)
            return;
    }
}

sl_finder *sl_finder_new(const void *pattern, size_t m) {
    sl_finder head;
    sl_layout layout;
    memset(&head, 0, sizeof head);
    layout.count = layout.bytes = 0;
    head.m = m;
    head.choices[SL_COUNT] = sl_choices(SL_COUNT);
    head.choices[SL_FIRST] = sl_choices(SL_FIRST);
    for (int mode = 0; mode < 2 && m > 0; mode++)
        sl_lay_out(&layout, head.choices[mode], m, NULL, NULL);

    const size_t bytes = sizeof head + SL_TABLE_ALIGNMENT + layout.bytes;
    sl_finder *finder = m < SIZE_MAX / 2 ? (sl_finder *)malloc(bytes + m) : NULL;
    if (!finder)
        return NULL;
    *finder = head;
    if (m == 0)
        return finder;
    uint8_t *memory = (uint8_t *)(finder + 1);
    memory += SL_TABLE_ALIGNMENT - (uintptr_t)memory % SL_TABLE_ALIGNMENT;
    finder->pattern = (const uint8_t *)memcpy(memory + layout.bytes, pattern, m);
    for (int mode = 0; mode < 2; mode++)
        sl_lay_out(&layout, finder->choices[mode], m, memory, finder->tables[mode]);
    for (size_t i = 0; i < layout.count; i++)
        layout.prepare[i](memory + layout.offset[i], finder->pattern, m);
    return finder;
}

void *sl_finder_find(const sl_finder *finder, const void *text, size_t n) {
    return sl_first_match(finder->choices[SL_FIRST], text, n, finder->pattern, finder->m,
                          finder->tables[SL_FIRST]);
}

size_t sl_finder_count(const sl_finder *finder, const void *text, size_t n) {
    return sl_count_matches(finder->choices[SL_COUNT], text, n, finder->pattern, finder->m,
                            finder->tables[SL_COUNT]);
}

void sl_finder_free(sl_finder *finder) {
    free(finder);
}
