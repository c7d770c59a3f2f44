/* Puts a skiploop search in place of libc's, under LD_PRELOAD. SL_SEARCH_MEMMEM, SL_SEARCH_STRSTR
 * and SL_SEARCH_STRCASESTR name the functions that take over; any may be left undefined.
 *
 * A tuned.c may hand a call back to libc. Link with --wrap for each of the three names, so that
 * such a call does not come round to this file again. */
#include "libc.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
void *__wrap_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return sl_next_memmem()(text, n, pattern, m);
}

char *__wrap_strstr(const char *text, const char *pattern) {
    return sl_next_strstr()(text, pattern);
}

char *__wrap_strcasestr(const char *text, const char *pattern) {
    return sl_next_strcasestr()(text, pattern);
}
/* NOLINTEND(bugprone-reserved-identifier) */

#ifdef SL_SEARCH_MEMMEM
void *SL_SEARCH_MEMMEM(const void *text, size_t n, const void *pattern, size_t m);

SL_INTERPOSED void *memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return SL_SEARCH_MEMMEM(text, n, pattern, m);
}
#endif

#ifdef SL_SEARCH_STRSTR
char *SL_SEARCH_STRSTR(const char *text, const char *pattern);

SL_INTERPOSED char *strstr(const char *text, const char *pattern) {
    return SL_SEARCH_STRSTR(text, pattern);
}
#endif

#ifdef SL_SEARCH_STRCASESTR
char *SL_SEARCH_STRCASESTR(const char *text, const char *pattern);

/* Apart, so that the usual path needs no stack frame. */
__attribute__((noinline)) static char *in_this_locale(const char *text, const char *pattern) {
    return (sl_locale_folds_as_ascii() ? SL_SEARCH_STRCASESTR : sl_next_strcasestr())(text,
                                                                                      pattern);
}

SL_INTERPOSED char *strcasestr(const char *text, const char *pattern) {
    if (SL_UNLIKELY(!sl_locale_is_known_ascii()))
        return in_this_locale(text, pattern);
    return SL_SEARCH_STRCASESTR(text, pattern);
}
#endif
