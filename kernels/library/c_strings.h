/* The front's calls for C strings. */

/* The windows grow, so that an early match costs little; the largest is still in the second cache
 * when it is searched. */
#define SL_LEAST_WINDOW ((size_t)2048)
#define SL_MOST_WINDOW ((size_t)128 << 10)

SL_INLINE const sl_choice *sl_choices_for_strings(int caseless) {
#if defined(SL_HAS_STRSTR) && defined(SL_HAS_STRCASESTR)
    return caseless ? SL_ON_THIS_CPU(SL_ITSELF, sl_caseless_first_on)
                    : SL_ON_THIS_CPU(SL_ITSELF, sl_first_on);
#elif defined(SL_HAS_STRSTR)
    return (void)caseless, SL_ON_THIS_CPU(SL_ITSELF, sl_first_on);
#else
    return (void)caseless, SL_ON_THIS_CPU(SL_ITSELF, sl_caseless_first_on);
#endif
}

/* Apart, or gcc warns that the unrolled look at one of two tables passes the end of the other. */
static SL_APART void *sl_first_in_window(const sl_choice *table, const char *text, size_t n,
                                         const char *pattern, size_t m) {
    return sl_first(table, text, n, pattern, m);
}

/* Seeks the NUL in a window, and then the pattern. memchr stops at the NUL, so the window may be
 * longer than the string. Windows overlap by m - 1 bytes, and move on by over 4m. */
SL_SHARED SL_APART char *sl_first_in_string(const char *text, const char *pattern, int caseless) {
    const sl_choice *choices = sl_choices_for_strings(caseless);
    const size_t m = strlen(pattern);
    for (size_t window = SL_LEAST_WINDOW;; window *= window < SL_MOST_WINDOW ? 4 : 1) {
        const size_t most = window + 5 * m;
        const char *nul = (const char *)memchr(text, 0, most);
        void *match =
            sl_first_in_window(choices, text, nul ? (size_t)(nul - text) : most, pattern, m);
        if (match || nul)
            return (char *)match;
        text += most - m + 1;
    }
}

#define SL_IN_STRING_BY(search) search(text, pattern)

#ifdef SL_HAS_STRSTR
char *sl_strstr(const char *text, const char *pattern) {
    return SL_ON_THIS_CPU(SL_IN_STRING_BY, sl_string_on);
}
#endif

#ifdef SL_HAS_STRCASESTR
char *sl_strcasestr(const char *text, const char *pattern) {
    return SL_ON_THIS_CPU(SL_IN_STRING_BY, sl_caseless_string_on);
}
#endif
