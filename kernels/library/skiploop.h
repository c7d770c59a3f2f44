/* Exact search in bytes, in time linear in the text and the pattern on every input.
 * Every function may be called from any thread. A pointer may be NULL if its length is 0. */
#ifndef SL_SEARCH_H
#define SL_SEARCH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As memmem(3): the first match, or NULL. With m = 0 it is the text. Never allocates. */
void *sl_memmem(const void *text, size_t n, const void *pattern, size_t m);

/* How many matches there are, overlaps included. With m = 0 it is n + 1. Never allocates. */
size_t sl_count(const void *text, size_t n, const void *pattern, size_t m);

/* A pattern, prepared once for many texts. Searching never changes it, so threads may share it. */
typedef struct sl_finder sl_finder;

/* Copies the pattern. NULL if there is no memory. */
sl_finder *sl_finder_new(const void *pattern, size_t m);

void *sl_finder_find(const sl_finder *finder, const void *text, size_t n);
size_t sl_finder_count(const sl_finder *finder, const void *text, size_t n);

/* Takes NULL too. */
void sl_finder_free(sl_finder *finder);

#ifdef __cplusplus
}
#endif

#endif
