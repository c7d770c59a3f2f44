/* The front: settles the edge cases, asks the CPU, and follows a table of choices to a kernel. */
#include "accessors.h"
#include "library/choice.h"
#include "library/isa.h"
#include "library/letters.h"
#include "library/skiploop.h"

#include "choices.h"

#include <stdlib.h>
#include <string.h>

/* The compiler's run-time library reads the CPU's features as the program starts. Before that it
 * reports none, which leaves SSE2. */
#define SL_LACKS(feature) SL_SELDOM(!__builtin_cpu_supports(feature))

SL_INLINE const sl_choice *sl_choices(sl_mode mode) {
#if defined(SL_WITH_AVX512) && defined(SL_WITH_AVX2)
    if (SL_LACKS("avx2") || SL_LACKS("bmi") || SL_LACKS("bmi2"))
        return mode == SL_FIRST ? sl_first_on_sse2 : sl_count_on_sse2;
    if (SL_LACKS("avx512bw") || SL_LACKS("avx512vl") || SL_LACKS("avx512vbmi") || SL_LACKS("gfni"))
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

SL_SHARED uintptr_t sl_hand_over(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                 size_t resume, sl_mode mode) {
    static const sl_choice unprepared = {SL_ANY, SL_ANY, SL_ANY, NULL, NULL, NULL};
    sl_search_step *linear = mode == SL_FIRST ? SL_LINEAR_FIRST : SL_LINEAR_COUNT;
    return resume > n - m ? 0 : linear(t + resume, n - resume, p, m, &unprepared);
}

SL_INLINE int sl_admits(const sl_choice *choice, size_t n, size_t m) {
    return n <= choice->max_text && m <= choice->max_length;
}

SL_SHARED SL_APART uintptr_t sl_follow(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                       const sl_choice *choice) {
    size_t letters = 0; /* counted only if a choice asks */
    for (;; choice++) {
        if (!sl_admits(choice, n, m))
            continue;
        if (letters == 0 && choice->max_letters != SL_ANY)
            letters = sl_sample_letters(t, n);
        if (letters <= choice->max_letters)
            return choice->search(t, n, p, m, choice);
    }
}

/* A loop over all matches asks for the first one in a long text again and again, and finds it
 * early. So the head goes to the table's first choice, which is for short texts, before a kernel
 * that is slow to start is prepared for the rest. */
#define SL_HEAD_BYTES ((size_t)4096)
#define SL_LONG_TEXT (16 * SL_HEAD_BYTES)

static SL_APART uintptr_t sl_head_then_rest(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                            const sl_choice *choice) {
    const size_t head = choice->max_text < SL_HEAD_BYTES ? choice->max_text : SL_HEAD_BYTES;
    if (m > head / 16 || m > choice->max_length)
        return sl_follow(t, n, p, m, choice);
    const uintptr_t early = sl_follow(t, head, p, m, choice);
    const size_t done = head - m + 1;
    return early ? early : sl_follow(t + done, n - done, p, m, choice + 1);
}

/* As sl_follow, with the edge cases. Short texts get to their kernel with no frame and no call. */
SL_INLINE uintptr_t sl_search(sl_mode mode, const sl_choice *choice, const void *text, size_t n,
                              const void *pattern, size_t m) {
    const uint8_t *t = (const uint8_t *)text, *p = (const uint8_t *)pattern;
    if (SL_SELDOM(m - 1 >= n))
        return m > 0 ? 0 : mode == SL_FIRST ? (uintptr_t)t : n + 1;
    if (!SL_SELDOM(!sl_admits(choice, n, m) || choice->max_letters != SL_ANY))
        return choice->search(t, n, p, m, choice);
    if (mode == SL_FIRST && n > SL_LONG_TEXT && n > choice->max_text)
        return sl_head_then_rest(t, n, p, m, choice);
    while (!sl_admits(choice, n, m))
        choice++;
    return (choice->max_letters == SL_ANY ? choice->search : sl_follow)(t, n, p, m, choice);
}

void *sl_memmem(const void *text, size_t n, const void *pattern, size_t m) {
#if defined(SL_WITH_AVX512) && defined(SL_WITH_AVX2)
    /* With a constant table, the compiler turns the first row into a direct jump. */
    if (sl_choices(SL_FIRST) == sl_first_on_avx512)
        return (void *)sl_search(SL_FIRST, sl_first_on_avx512, text, n, pattern, m);
    if (sl_choices(SL_FIRST) == sl_first_on_avx2)
        return (void *)sl_search(SL_FIRST, sl_first_on_avx2, text, n, pattern, m);
#endif
    return (void *)sl_search(SL_FIRST, sl_choices(SL_FIRST), text, n, pattern, m);
}

size_t sl_count(const void *text, size_t n, const void *pattern, size_t m) {
    return sl_search(SL_COUNT, sl_choices(SL_COUNT), text, n, pattern, m);
}

/* The choice also depends on the text, so a finder keeps every choice that its pattern can reach.
 * Their tables and the pattern follow it, in the same allocation. */
struct sl_finder {
    const uint8_t *pattern;
    size_t m;
    sl_choice choices[2][SL_MOST_CHOICES]; /* by mode; the unused ones are zero */
};

static size_t sl_room_for(const sl_choice *choice, size_t m) {
    const size_t bytes = choice->prepare(NULL, NULL, m);
    return (bytes + SL_TABLE_ALIGNMENT - 1) / SL_TABLE_ALIGNMENT * SL_TABLE_ALIGNMENT;
}

static void sl_keep_reachable(sl_choice *kept, const sl_choice *choice, size_t m) {
    for (;; choice++) {
        if (m > choice->max_length || choice->prepare(NULL, NULL, m) == SL_DECLINED)
            continue;
        *kept++ = *choice;
        if (choice->max_text == SL_ANY && choice->max_letters == SL_ANY)
            return;
    }
}

/* The first of the finder's choices with this kernel. The others share its tables. */
static const sl_choice *sl_owner(const sl_finder *finder, sl_preparer *prepare) {
    size_t i = 0;
    while (finder->choices[i % 2][i / 2].prepare != prepare)
        i++;
    return &finder->choices[i % 2][i / 2];
}

/* Gives the size of all the finder's tables; and prepares them in `memory`, unless that is NULL. */
static size_t sl_prepare_all(sl_finder *finder, uint8_t *memory) {
    size_t bytes = 0;
    for (size_t i = 0; i < 2 * SL_MOST_CHOICES; i++) {
        sl_choice *choice = &finder->choices[i % 2][i / 2];
        if (!choice->prepare)
            continue;
        const sl_choice *owner = sl_owner(finder, choice->prepare);
        choice->tables = owner->tables;
        if (owner != choice)
            continue;
        if (memory) {
            choice->prepare(memory + bytes, finder->pattern, finder->m);
            choice->tables = memory + bytes;
        }
        bytes += sl_room_for(choice, finder->m);
    }
    return bytes;
}

sl_finder *sl_finder_new(const void *pattern, size_t m) {
    sl_finder draft;
    memset(&draft, 0, sizeof draft);
    draft.m = m;
    if (m > 0) {
        sl_keep_reachable(draft.choices[SL_COUNT], sl_choices(SL_COUNT), m);
        sl_keep_reachable(draft.choices[SL_FIRST], sl_choices(SL_FIRST), m);
    }
    const size_t table_bytes = sl_prepare_all(&draft, NULL);
    const size_t bytes = sizeof draft + SL_TABLE_ALIGNMENT + table_bytes;
    sl_finder *finder = m < SIZE_MAX / 2 - bytes ? (sl_finder *)malloc(bytes + m) : NULL;
    if (!finder)
        return NULL;
    *finder = draft;
    if (m > 0) {
        uint8_t *memory = (uint8_t *)(finder + 1);
        memory += SL_TABLE_ALIGNMENT - (uintptr_t)memory % SL_TABLE_ALIGNMENT;
        finder->pattern = (const uint8_t *)memcpy(memory + table_bytes, pattern, m);
        sl_prepare_all(finder, memory);
    }
    return finder;
}

void *sl_finder_find(const sl_finder *finder, const void *text, size_t n) {
    return (void *)sl_search(SL_FIRST, finder->choices[SL_FIRST], text, n, finder->pattern,
                             finder->m);
}

size_t sl_finder_count(const sl_finder *finder, const void *text, size_t n) {
    return sl_search(SL_COUNT, finder->choices[SL_COUNT], text, n, finder->pattern, finder->m);
}

void sl_finder_free(sl_finder *finder) {
    free(finder);
}
