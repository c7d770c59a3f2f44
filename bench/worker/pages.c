#include "bench/worker/pages.h"

#include <glib.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* Linux 6.1; older ones refuse it */
#endif

/* SIZE_MAX if that cannot be found out. */
static size_t huge_bytes(const void *mapping) {
    static const char field[] = "\nAnonHugePages:";
    g_autofree char *maps = NULL;
    g_autofree char *heading = g_strdup_printf("\n%08jx-", (uintmax_t)(uintptr_t)mapping);
    const char *entry =
        g_file_get_contents("/proc/self/smaps", &maps, NULL, NULL) ? strstr(maps, heading) : NULL;
    const char *line = entry ? strstr(entry, field) : NULL;
    return line ? 1024 * g_ascii_strtoull(line + strlen(field), NULL, 10) : SIZE_MAX;
}

bool sl_obtain_pages(void *mapping, size_t bytes, size_t page_bytes) {
    const bool huge = page_bytes > (size_t)getpagesize();
    /* Advice counts only before the first touch, and succeeds whether or not it is followed. */
    madvise(mapping, bytes, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    for (size_t at = 0; at < bytes; at += page_bytes)
        ((volatile uint8_t *)mapping)[at] = 0;
    if (huge)
        madvise(mapping, bytes, MADV_COLLAPSE);
    return huge_bytes(mapping) == (huge ? bytes : 0);
}
