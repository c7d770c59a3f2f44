/* Searches before a preloaded library's constructor has run, as libselinux does. */
#include <stdlib.h>
#include <string.h>

const char *found_early;

__attribute__((constructor)) static void search_early(void) {
    if (getenv("SEARCH_EARLY"))
        found_early = strstr("very early", "early");
}
