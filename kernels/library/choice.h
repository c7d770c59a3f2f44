/* What the front knows of kernels: strategies, and tables that choose among them. */
#ifndef SL_CHOICE_H
#define SL_CHOICE_H

#include "interface.h"

/* The library shares these names among its files. An export is one file, and keeps them static. */
#if defined(SL_ONE_FILE) && defined(__GNUC__)
#define SL_SHARED static __attribute__((unused))
#elif defined(SL_ONE_FILE)
#define SL_SHARED static
#elif defined(__GNUC__) && defined(__ELF__)
#define SL_SHARED __attribute__((visibility("hidden")))
#else
#define SL_SHARED
#endif

typedef struct sl_choice sl_choice;

/* Gives the count, or the first match's address or 0: the final answer, so that the front can jump
 * here and do nothing after. Needs 1 <= m <= n, and `choice` to be the one that names it. */
typedef uintptr_t sl_search_step(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                 const sl_choice *choice);

/* Gives the size of the tables, or SL_DECLINED; and fills `tables`, unless that is NULL. */
typedef size_t sl_preparer(void *tables, const uint8_t *p, size_t m);

/* A search takes the first choice whose bounds admit it and whose kernel takes its length.
 * Every table ends in Two-Way, with no bounds. */
struct sl_choice {
    size_t max_length, max_text, max_letters;
    sl_search_step *search;
    sl_preparer *prepare;
    const void *tables; /* a finder's; if NULL, each search prepares its own on the stack */
};

#define SL_ANY SL_NONE /* a bound that admits everything */

/* A kernel declines a pattern whose tables would take more stack than this. */
#define SL_MAX_TABLE_BYTES ((size_t)64 * 1024)

#if defined(__GNUC__)
#define SL_ALIGNED __attribute__((aligned(SL_TABLE_ALIGNMENT)))
#define SL_APART __attribute__((noinline))
#else
#define SL_APART
#define SL_ALIGNED /* portable kernels need only their types' own alignment */
#endif

/* How much a kernel may verify, beyond SL_WORK_RATE a byte passed, before Two-Way takes over.
 * A count passes the whole text, so it can afford an early burst; a first match may end soon. */
SL_INLINE size_t sl_allowance(sl_mode mode, size_t n, size_t m) {
    return 2 * m + 2048 + (mode == SL_COUNT ? n / 8 : 0);
}

/* The byte frequencies that kernels expect of a text. */
SL_SHARED const sl_hints *sl_expected_text(void);

/* Searches by the first choice that fits, from `choice` on. */
SL_SHARED uintptr_t sl_follow(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              const sl_choice *choice);

/* Finishes by Two-Way a search that a kernel gave up at the start `resume`. */
SL_SHARED uintptr_t sl_hand_over(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                 size_t resume, sl_mode mode);

/* Whether there is a match is hard to predict, so this does not branch on it. */
SL_INLINE uintptr_t sl_address_of(const uint8_t *t, size_t first) {
    return ((uintptr_t)t + first) & (0 - (uintptr_t)(first != SL_NONE));
}

#endif
