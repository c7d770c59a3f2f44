#include "bench/verify/checker/fence.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

/* Wide, so that a long stride lands in it too; a multiple of every page size. */
#define GUARD_BYTES ((size_t)1 << 20)
#define GRAIN ((size_t)64 << 10)

/* Present when the sanitizer's library is loaded. */
// NOLINTBEGIN(bugprone-reserved-identifier)
__attribute__((weak)) void __asan_poison_memory_region(const volatile void *start, size_t bytes);
__attribute__((weak)) void __asan_unpoison_memory_region(const volatile void *start, size_t bytes);
// NOLINTEND(bugprone-reserved-identifier)

void sl_checker_fails(const char *doing) {
    fprintf(stderr, "it cannot %s: %s\n", doing, g_strerror(errno));
    _exit(SL_EXIT_UNAVAILABLE);
}

static char *map_view(int file, size_t size, int protection) {
    char *region = mmap(NULL, size + 2 * GUARD_BYTES, PROT_NONE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (region == MAP_FAILED ||
        mmap(region + GUARD_BYTES, size, protection, MAP_SHARED | MAP_FIXED, file, 0) == MAP_FAILED)
        sl_checker_fails("map memory");
    return region + GUARD_BYTES;
}

static void lift_poison(sl_fence *fence) {
    if (fence->poisoned > 0)
        __asan_unpoison_memory_region(fence->lent - fence->poisoned,
                                      fence->lent_bytes + 2 * fence->poisoned);
    fence->poisoned = 0;
}

void sl_fence_reserve(sl_fence *fence, size_t bytes) {
    lift_poison(fence);
    if (fence->size > 0 && bytes <= fence->size)
        return;
    if (fence->size > 0) {
        munmap(fence->writable - GUARD_BYTES, fence->size + 2 * GUARD_BYTES);
        munmap(fence->read_only - GUARD_BYTES, fence->size + 2 * GUARD_BYTES);
    }
    fence->size = (bytes + bytes / 2) / GRAIN * GRAIN + GRAIN;
    const int file = memfd_create(fence->name, MFD_CLOEXEC);
    if (file < 0 || ftruncate(file, (off_t)fence->size) != 0)
        sl_checker_fails("map memory");
    fence->writable = map_view(file, fence->size, PROT_READ | PROT_WRITE);
    fence->read_only = map_view(file, fence->size, PROT_READ);
    close(file);
}

void *sl_fence_lend(sl_fence *fence, size_t at, size_t bytes, bool writable, size_t margin) {
    char *start = (writable ? fence->writable : fence->read_only) + at;
    fence->lent = start;
    fence->lent_bytes = bytes;
    if (__asan_poison_memory_region && margin > 0) {
        __asan_poison_memory_region(start - margin, margin);
        __asan_poison_memory_region(start + bytes, margin);
        fence->poisoned = margin;
    }
    return start;
}

static bool near_view(const sl_fence *fence, const char *view, const char *address) {
    return view &&
           (uintptr_t)address - ((uintptr_t)view - GUARD_BYTES) < fence->size + 2 * GUARD_BYTES;
}

bool sl_fence_explain(const sl_fence *fence, const char *address, char *what, size_t room) {
    const char *view =
        near_view(fence, fence->writable, fence->lent) ? fence->writable : fence->read_only;
    if (!near_view(fence, view, address))
        return false;
    /* Whatever is mapped can be read. */
    const char *verb = address >= view && address < view + fence->size ? "writes" : "reaches";
    if (address < fence->lent)
        snprintf(what, room, "%s before the start of the %s", verb, fence->name);
    else if (address >= fence->lent + fence->lent_bytes)
        snprintf(what, room, "%s past the end of the %s", verb, fence->name);
    else
        snprintf(what, room, "writes to the %s", fence->name);
    return true;
}
