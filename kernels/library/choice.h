/* What the front knows of kernels: ways to search, and tables that choose among them. */
#ifndef SL_CHOICE_H
#define SL_CHOICE_H

#include "interface.h"

/* The library shares these names among its files. An export is one file, and keeps them static. */
#if defined(SL_ONE_FILE) && defined(__GNUC__)
#define SL_SHARED static __attribute__((unused))
#elif defined(SL_ONE_FILE)
#define SL_SHARED static
#else
#define SL_SHARED
#endif

/* Gives the first offset or SL_NONE, or the count; or SL_DECLINED if its kernel does not take this
 * pattern length. Needs 1 <= m <= n. Without `tables` it prepares its own, on the stack. */
typedef size_t sl_searcher(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                           const void *tables);

/* Gives the size of the tables, or SL_DECLINED; and fills `tables`, unless that is NULL. */
typedef size_t sl_preparer(void *tables, const uint8_t *p, size_t m);

/* A search takes the first choice whose bounds admit it and whose kernel does not decline.
 * Every table ends in Two-Way, with no bounds. */
typedef struct {
    size_t max_length, max_text, max_letters;
    sl_searcher *search;
    sl_preparer *prepare;
} sl_choice;

#define SL_ANY SL_NONE /* a bound that admits everything */

/* A kernel declines a pattern whose tables would take more stack than this. */
#define SL_MAX_TABLE_BYTES ((size_t)64 * 1024)

#if defined(__GNUC__)
#define SL_ALIGNED __attribute__((aligned(SL_TABLE_ALIGNMENT)))
#else
#define SL_ALIGNED /* portable kernels need only their types' own alignment */
#endif

/* How much a kernel may verify, beyond SL_WORK_RATE a byte passed, before Two-Way takes over.
 * A count passes the whole text, so it can afford an early burst; a first match may end soon. */
SL_INLINE size_t sl_allowance(sl_mode mode, size_t n, size_t m) {
    return 2 * m + 2048 + (mode == SL_COUNT ? n / 8 : 0);
}

/* The byte frequencies that kernels expect of a text. */
SL_SHARED const sl_hints *sl_expected_text(void);

/* Finishes by Two-Way a search that a kernel gave up at the start `resume`. */
SL_SHARED size_t sl_hand_over(sl_mode mode, const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              size_t resume);

#endif
