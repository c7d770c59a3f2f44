/* How a preloaded library finds its segment. */
#ifndef SL_BENCH_PRELOAD_ATTACH_H
#define SL_BENCH_PRELOAD_ATTACH_H

#include "bench/preload/libc.h"
#include "bench/preload/segment.h"

#include <stdlib.h>
#include <sys/shm.h>
#include <unistd.h>

static inline sl_segment_head *sl_attach(const char *variable, size_t bytes) {
    const char *value = getenv(variable);
    if (!value)
        return NULL;
    char *rest = NULL;
    const int id = (int)strtol(value, &rest, 10);
    struct shmid_ds status;
    if (shmctl(id, IPC_STAT, &status) != 0 || status.shm_segsz != bytes)
        return NULL;
    sl_segment_head *head = shmat(id, NULL, 0);
    if ((intptr_t)head == -1)
        return NULL;
    if (head->token != strtoull(rest, NULL, 10)) {
        shmdt(head);
        return NULL;
    }
    head->programs++;
    return head;
}

static sl_segment_head *_Atomic sl_own_segment;

/* It tries once, as soon as libc has set up the environment. */
__attribute__((noinline)) static void *sl_attach_once(const char *variable, size_t bytes) {
    static atomic_bool tried;
    if (!tried && environ && !atomic_exchange(&tried, true)) {
        const int cause = errno;
        sl_own_segment = sl_attach(variable, bytes);
        errno = cause;
    }
    return sl_own_segment;
}

/* NULL if there is none. */
static inline void *sl_attached_segment(const char *variable, size_t bytes) {
    void *segment = sl_own_segment;
    return SL_UNLIKELY(!segment) ? sl_attach_once(variable, bytes) : segment;
}

#endif
