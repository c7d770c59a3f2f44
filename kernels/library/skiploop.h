/* Exact search in bytes, in time linear in the text and the pattern on every input.
 * Every function may be called from any thread. A pointer may be NULL if its length is 0.
 * Only a new finder allocates. */
#ifndef SL_SEARCH_H
#define SL_SEARCH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As memmem(3): the first match, or NULL. With m = 0 it is the text. */
void *sl_memmem(const void *text, size_t n, const void *pattern, size_t m);

/* How many matches there are, overlaps included. With m = 0 it is n + 1. */
size_t sl_count(const void *text, size_t n, const void *pattern, size_t m);

/* As memmem(3), but an ASCII letter matches itself in either case, whatever the locale. */
void *sl_memcasemem(const void *text, size_t n, const void *pattern, size_t m);

/* As strstr(3). Like libc's, it may read past either NUL, though never into a further page. It does
 * not if it is compiled with a sanitizer, or with SL_NO_OVERREAD defined. */
char *sl_strstr(const char *text, const char *pattern);

/* As strcasestr(3) in the C locale. It may read past either NUL, as the search with case does. */
char *sl_strcasestr(const char *text, const char *pattern);

/* A pattern, prepared once for many texts. Searching never changes it, so threads may share it. */
typedef struct sl_finder sl_finder;

/* Copies the pattern. NULL if there is no memory. */
sl_finder *sl_finder_new(const void *pattern, size_t m);

/* Copies a pattern whose ASCII letters match in either case. NULL if there is no memory. */
sl_finder *sl_finder_new_caseless(const void *pattern, size_t m);

/* The first match, or NULL. */
void *sl_finder_find(const sl_finder *finder, const void *text, size_t n);

/* How many matches there are, overlaps included. */
size_t sl_finder_count(const sl_finder *finder, const void *text, size_t n);

/* Writes the offsets of the next matches that start at or after *from: rising, overlaps included,
 * at most `capacity`. Moves *from on for the next call. Returns how many; 0 only when none is left,
 * or `capacity` is 0. The rest of the `capacity` entries may be overwritten too. */
size_t sl_finder_list(const sl_finder *finder, const void *text, size_t n, size_t *from,
                      size_t *offsets, size_t capacity);

/* Takes NULL too. */
void sl_finder_free(sl_finder *finder);

#ifdef __cplusplus
}
#endif

#endif
