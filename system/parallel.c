#include "system/parallel.h"

#include "system/console.h"

#include <sched.h>
#include <stdatomic.h>

typedef struct {
    const char *doing;
    size_t count;
    void (*work)(size_t index, void *data);
    void *data;
    atomic_size_t next;
    GMutex lock;
    size_t done;
} queue;

static void *drain(void *data) {
    queue *jobs = data;
    for (size_t index = jobs->next++; index < jobs->count; index = jobs->next++) {
        jobs->work(index, jobs->data);
        G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&jobs->lock);
        if (++jobs->done < jobs->count)
            sl_progress("%s: %zu of %zu", jobs->doing, jobs->done, jobs->count);
    }
    return NULL;
}

static size_t usable_cores(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed)
                                                               : g_get_num_processors();
}

void sl_in_parallel(const char *doing, size_t count, void (*work)(size_t index, void *data),
                    void *data) {
    queue jobs = {.doing = doing, .count = count, .work = work, .data = data};
    g_autoptr(GPtrArray) threads = g_ptr_array_new();
    for (size_t i = 1; i < MIN(usable_cores(), count); i++) {
        GThread *thread = g_thread_try_new(doing, drain, &jobs, NULL);
        if (thread)
            g_ptr_array_add(threads, thread);
    }
    drain(&jobs);
    for (guint i = 0; i < threads->len; i++)
        g_thread_join(threads->pdata[i]);
}
