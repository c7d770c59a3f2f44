/* The C library's strcasestr, in the C locale: the baseline for ignoring case. */
#define K_ABOUT                                                                                    \
    .name = "strcasestr", .family = "c-string",                                                    \
    .reference = "strcasestr(3) of the system's C library", .min_length = 1,                       \
    .worst_case = SL_QUADRATIC, .uncounted = 1, .letter_case = SL_CASE_IGNORED, .terminated = 1,   \
    .axes = ""

/* <string.h> shows it only under _GNU_SOURCE, which a kernel comes too late to define. */
char *strcasestr(const char *text, const char *pattern);

#define K_STRING_SEARCH strcasestr
#include "platform/string_search.h"
