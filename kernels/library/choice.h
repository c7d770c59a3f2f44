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

/* An export defines those of these for which it has a call. */
#ifndef SL_ONE_FILE
#define SL_HAS_MEMMEM 1
#define SL_HAS_COUNT 1
#define SL_HAS_MEMCASEMEM 1
#define SL_HAS_STRSTR 1
#define SL_HAS_STRCASESTR 1
#define SL_HAS_FINDER_NEW 1
#define SL_HAS_FINDER_NEW_CASELESS 1
#define SL_HAS_FINDER_FIND 1
#define SL_HAS_FINDER_COUNT 1
#define SL_HAS_FINDER_LIST 1
#define SL_HAS_FINDER_FREE 1
#endif

typedef struct sl_choice sl_choice;

/* Gives the count, or the first match's address or 0: the final answer, so that the front can jump
 * here and do nothing after. A list fills `list`, which is otherwise NULL.
 * Needs 1 <= m <= n, and `choice` to be the one that names it. */
typedef uintptr_t sl_search_step(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                                 const sl_choice *choice, sl_hits *list);

/* A first match, for any n: it looks at the first starts, and leaves the rest to sl_first_from. */
typedef void *sl_near_step(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                           const sl_choice *choice);

/* Gives the size of the tables, or SL_DECLINED; and fills `tables`, unless that is NULL. */
typedef size_t sl_preparer(void *tables, const uint8_t *p, size_t m);

/* A search takes the first choice whose bounds admit it and whose kernel takes its length.
 * Every table ends in a choice that takes every search. */
struct sl_choice {
    size_t max_length, max_text, max_letters;
    sl_search_step *search;
    sl_near_step *near; /* or NULL; if the first choice has one, every search begins with it */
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

/* The byte frequencies that kernels expect of a text. */
#ifndef SL_ONE_FILE
extern SL_SHARED const sl_hints sl_expected_text;
#endif

/* Searches by the first choice that fits, from `choice` on. */
SL_SHARED uintptr_t sl_follow(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              const sl_choice *choice, sl_hits *list);

/* The first match, where `choice` is the first of its table and m >= 1. */
SL_SHARED void *sl_first_from(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                              const sl_choice *choice);

#if defined(SL_HAS_STRSTR) || defined(SL_HAS_STRCASESTR)
/* The first match in a C string, of which it reads no byte past the NUL. */
SL_SHARED char *sl_first_in_string(const char *text, const char *pattern, int caseless);
#endif

/* Whether there is a match is hard to predict, so this does not branch on it. */
SL_INLINE uintptr_t sl_address_of(const uint8_t *t, size_t first) {
    return ((uintptr_t)t + first) & (0 - (uintptr_t)(first != SL_NONE));
}

#endif
