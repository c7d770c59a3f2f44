#include "bench/launch/corunner.h"

#include "counters/machine/loops.h"
#include "counters/machine/machine.h"
#include "system/process.h"

#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/mman.h>

enum { CHUNK_BYTES = 1 << 20, LEAST_BUFFER_BYTES = 64 << 20, MOST_BUFFER_BYTES = 1 << 30 };

struct sl_corunner {
    GThread *thread;
    const uint8_t *buffer;
    sl_corunner_record record;
    GError *error;
    int started, stopping; /* atomic */
};

/* Whether a list of CPUs in sysfs is the same for both. */
static bool share(int cpu, int other, const char *list) {
    g_autofree char *mine = sl_read_setting("/sys/devices/system/cpu/cpu%d/%s", cpu, list);
    g_autofree char *theirs = sl_read_setting("/sys/devices/system/cpu/cpu%d/%s", other, list);
    return mine && g_strcmp0(mine, theirs) == 0;
}

/* On another core, and under the same L3 if possible; or -1. */
static int neighbour_of(int cpu) {
    cpu_set_t allowed;
    int found = -1;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return found;
    for (int other = CPU_SETSIZE - 1; other >= 0; other--) {
        if (other == cpu || !CPU_ISSET((size_t)other, &allowed) ||
            share(cpu, other, "topology/thread_siblings_list"))
            continue;
        if (share(cpu, other, "cache/index3/shared_cpu_list"))
            return other;
        found = MAX(found, other);
    }
    return found;
}

const char *sl_corunner_lack(int cpu) {
    return neighbour_of(cpu) < 0 ? "--beside stream needs a second core, and this process has one"
                                 : NULL;
}

/* Four times the last cache, so that its reads come from memory. It is kept for the next round. */
static bool find_buffer(sl_corunner *self, GError **error) {
    static uint8_t *buffer;
    static size_t bytes;
    if (!buffer) {
        g_auto(sl_machine_facts) machine = sl_machine_examine(self->record.cpu);
        const uint64_t cache = machine.caches[MAX(machine.cache_count, 1) - 1].bytes;
        bytes = CLAMP(4 * cache, LEAST_BUFFER_BYTES, MOST_BUFFER_BYTES) / CHUNK_BYTES * CHUNK_BYTES;
        void *mapped =
            mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (mapped == MAP_FAILED)
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "--beside: cannot get %zu bytes: %s", bytes,
                           g_strerror(errno));
        madvise(mapped, bytes, MADV_DONTFORK);
        buffer = memset(mapped, 1, bytes); /* unwritten pages would all be one page of zeros */
    }
    self->buffer = buffer;
    self->record.buffer_bytes = bytes;
    return true;
}

static void *stream(void *data) {
    sl_corunner *self = data;
    const bool pinned = sl_pin(self->record.cpu, &self->error);
    const double start = sl_seconds();
    g_atomic_int_set(&self->started, 1);
    uint64_t bytes = 0;
    for (; pinned && !g_atomic_int_get(&self->stopping); bytes += CHUNK_BYTES)
        sl_load_blocks(self->buffer + bytes % self->record.buffer_bytes,
                       CHUNK_BYTES / SL_BLOCK_BYTES);
    self->record.gbps = (double)bytes / (sl_seconds() - start) * 1e-9;
    return NULL;
}

sl_corunner *sl_corunner_start(int beside_cpu, GError **error) {
    g_autofree sl_corunner *self = g_new0(sl_corunner, 1);
    self->record.cpu = neighbour_of(beside_cpu);
    if (self->record.cpu < 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", sl_corunner_lack(beside_cpu));
        return NULL;
    }
    if (!find_buffer(self, error))
        return NULL;
    g_autoptr(GError) refusal = NULL;
    self->thread = g_thread_try_new("co-runner", stream, self, &refusal);
    if (!self->thread) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "--beside: %s", refusal->message);
        return NULL;
    }
    while (!g_atomic_int_get(&self->started))
        g_usleep(50);
    if (!self->error)
        return g_steal_pointer(&self);
    g_thread_join(self->thread);
    g_propagate_error(error, self->error);
    return NULL;
}

sl_corunner_record sl_corunner_stop(sl_corunner *corunner) {
    g_autofree sl_corunner *self = corunner;
    g_atomic_int_set(&self->stopping, 1);
    g_thread_join(self->thread);
    return self->record;
}
