/* What a preloaded library needs of libc: the functions that it hides, and the locale's cases.
 * The program may call before any constructor has run, so nothing here waits for one. */
#ifndef SL_BENCH_PRELOAD_LIBC_H
#define SL_BENCH_PRELOAD_LIBC_H

#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SL_INTERPOSED __attribute__((visibility("default")))
#define SL_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
/* Any other model may allocate on first use, which a signal handler must not. */
#define SL_PER_THREAD static __thread __attribute__((tls_model("initial-exec")))

typedef void *(*sl_memmem_function)(const void *, size_t, const void *, size_t);
typedef char *(*sl_strstr_function)(const char *, const char *);

__attribute__((cold, noinline)) static void *sl_look_up(void **known, const char *name) {
    const int cause = errno;
    void *function = dlsym(RTLD_NEXT, name);
    __atomic_store_n(known, function, __ATOMIC_RELAXED);
    errno = cause;
    return function;
}

static inline void *sl_next_definition(void **known, const char *name) {
    void *function = __atomic_load_n(known, __ATOMIC_RELAXED);
    return function ? function : sl_look_up(known, name);
}

static inline sl_memmem_function sl_next_memmem(void) {
    static void *known;
    return (sl_memmem_function)sl_next_definition(&known, "memmem");
}

static inline sl_strstr_function sl_next_strstr(void) {
    static void *known;
    return (sl_strstr_function)sl_next_definition(&known, "strstr");
}

static inline sl_strstr_function sl_next_strcasestr(void) {
    static void *known;
    return (sl_strstr_function)sl_next_definition(&known, "strcasestr");
}

/* dlsym is not safe in a signal handler, and it clears what dlerror would say. */
__attribute__((constructor)) static void sl_find_next_definitions(void) {
    sl_next_memmem();
    sl_next_strstr();
    sl_next_strcasestr();
}

/* The thread's table for tolower(), where libc keeps it; and the last to be judged each way. */
SL_PER_THREAD const int32_t *const *sl_current_lower;
SL_PER_THREAD const int32_t *sl_ascii_lower, *sl_other_lower;

/* A freed locale's address can pass to another, so three entries are read each time. Turkish
 * differs at I, and the 8-bit character sets have a capital at one of the others. */
static inline bool sl_looks_like_ascii(const int32_t *lower) {
    return lower['I'] == 'i' && lower[0xc4] == 0xc4 && lower[0xe4] == 0xe4;
}

/* The quick test, which calls nothing. False may also mean that the locale is new. */
static inline bool sl_locale_is_known_ascii(void) {
    const int32_t *lower = sl_ascii_lower;
    return lower && *sl_current_lower == lower && sl_looks_like_ascii(lower);
}

/* Whether this thread's locale changes the case of ASCII letters alone, and as ASCII does. */
static inline bool sl_locale_folds_as_ascii(void) {
    if (sl_locale_is_known_ascii())
        return true;
    sl_current_lower = __ctype_tolower_loc();
    const int32_t *lower = *sl_current_lower;
    if (lower == sl_other_lower || !sl_looks_like_ascii(lower))
        return false;
    bool same = true;
    for (int32_t byte = 0; byte < 256; byte++)
        same &= lower[byte] == (byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
    *(same ? &sl_ascii_lower : &sl_other_lower) = lower;
    return same;
}

#endif
