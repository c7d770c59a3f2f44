/* The shared object that puts libskiploop, or a tuned.c, in place of libc's searches. */
#ifndef SL_BENCH_TRY_SEARCH_LIBRARY_H
#define SL_BENCH_TRY_SEARCH_LIBRARY_H

#include "bench/calls/functions.h"
#include "system/error.h"

typedef struct {
    char *path;   /* absolute, and it stays there */
    char *source; /* the tuned.c, as the user would name it; NULL for libskiploop */
    bool takes[SL_LIBC_FUNCTIONS];
} sl_search_library;

/* `tuned` is NULL, a tuned.c or its folder. That is compiled into preload.so beside it, unless the
 * one there was made from the same sources. */
bool sl_search_library_init(sl_search_library *library, const char *tuned, GError **error);

void sl_search_library_clear(sl_search_library *library);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_search_library, sl_search_library_clear)

#endif
