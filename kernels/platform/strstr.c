/* The C library's strstr. It finds the text's end as it goes; glibc has vector forms of it. */
#include <string.h>

#define K_ABOUT                                                                                    \
    .name = "strstr", .family = "c-string", .reference = "strstr(3) of the system's C library",    \
    .min_length = 1, .worst_case = SL_QUADRATIC, .uncounted = 1, .terminated = 1, .axes = ""

#define K_STRING_SEARCH strstr
#include "platform/string_search.h"
