/* Preloaded in front of search.c for one untimed run of `try`. It counts the program's calls, and
 * compares each answer of the search with libc's. */
#include "bench/preload/attach.h"

#include <gnu/lib-names.h>

static sl_crosscheck_counts *shared_counts(void) {
    return sl_attached_segment(SL_CROSSCHECK_VARIABLE, sizeof(sl_crosscheck_counts));
}

static void *in_libc[SL_LIBC_FUNCTIONS];

/* Loading is not safe before libc is ready, so earlier calls are counted but not compared. */
__attribute__((constructor)) static void start(void) {
    const int cause = errno;
    void *libc = dlopen(LIBC_SO, RTLD_LAZY | RTLD_NOLOAD);
    for (sl_libc_function function = 0; libc && function < SL_LIBC_FUNCTIONS; function++)
        in_libc[function] = dlsym(libc, sl_libc_function_name(function));
    shared_counts();
    errno = cause;
}

/* Before the search, which may crash. NULL if the answer is not to be compared. */
static void *count(sl_libc_function function) {
    sl_crosscheck_counts *counts = shared_counts();
    if (!counts)
        return NULL;
    if (function == SL_STRCASESTR && !sl_locale_folds_as_ascii())
        counts->other_locale_calls++;
    else
        counts->calls[function]++;
    return in_libc[function];
}

SL_INTERPOSED void *memmem(const void *text, size_t n, const void *pattern, size_t m) {
    const sl_memmem_function reference = (sl_memmem_function)count(SL_MEMMEM);
    void *match = sl_next_memmem()(text, n, pattern, m);
    if (reference && match != reference(text, n, pattern, m))
        shared_counts()->wrong[SL_MEMMEM]++;
    return match;
}

static char *checked(sl_libc_function function, sl_strstr_function search, const char *text,
                     const char *pattern) {
    const sl_strstr_function reference = (sl_strstr_function)count(function);
    char *match = search(text, pattern);
    if (reference && match != reference(text, pattern))
        shared_counts()->wrong[function]++;
    return match;
}

SL_INTERPOSED char *strstr(const char *text, const char *pattern) {
    return checked(SL_STRSTR, sl_next_strstr(), text, pattern);
}

SL_INTERPOSED char *strcasestr(const char *text, const char *pattern) {
    return checked(SL_STRCASESTR, sl_next_strcasestr(), text, pattern);
}
