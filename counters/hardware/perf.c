/* The kernel's generic events, which it maps for every CPU that it knows, and raw codes. */
#include "counters/hardware/pmu.h"

#include <errno.h>
#include <linux/perf_event.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define HARDWARE(event) PERF_TYPE_HARDWARE, PERF_COUNT_HW_##event
#define SOFTWARE(event) PERF_TYPE_SOFTWARE, PERF_COUNT_SW_##event
#define CACHE(cache, operation, result)                                                            \
    PERF_TYPE_HW_CACHE, PERF_COUNT_HW_CACHE_##cache | PERF_COUNT_HW_CACHE_OP_##operation << 8 |    \
                            PERF_COUNT_HW_CACHE_RESULT_##result << 16

/* Under the names that `perf list` gives them. */
static const struct {
    const char *name;
    uint32_t type;
    uint64_t config;
} generic[] = {
    {"cycles", HARDWARE(CPU_CYCLES)},
    {"cpu-cycles", HARDWARE(CPU_CYCLES)},
    {"ref-cycles", HARDWARE(REF_CPU_CYCLES)},
    {"instructions", HARDWARE(INSTRUCTIONS)},
    {"branches", HARDWARE(BRANCH_INSTRUCTIONS)},
    {"branch-instructions", HARDWARE(BRANCH_INSTRUCTIONS)},
    {"branch-misses", HARDWARE(BRANCH_MISSES)},
    {"cache-references", HARDWARE(CACHE_REFERENCES)},
    {"cache-misses", HARDWARE(CACHE_MISSES)},
    {"stalled-cycles-frontend", HARDWARE(STALLED_CYCLES_FRONTEND)},
    {"stalled-cycles-backend", HARDWARE(STALLED_CYCLES_BACKEND)},
    {"L1-dcache-loads", CACHE(L1D, READ, ACCESS)},
    {"L1-dcache-load-misses", CACHE(L1D, READ, MISS)},
    {"L1-dcache-stores", CACHE(L1D, WRITE, ACCESS)},
    {"L1-dcache-prefetches", CACHE(L1D, PREFETCH, ACCESS)},
    {"L1-icache-load-misses", CACHE(L1I, READ, MISS)},
    {"LLC-loads", CACHE(LL, READ, ACCESS)},
    {"LLC-load-misses", CACHE(LL, READ, MISS)},
    {"dTLB-loads", CACHE(DTLB, READ, ACCESS)},
    {"dTLB-load-misses", CACHE(DTLB, READ, MISS)},
    {"iTLB-load-misses", CACHE(ITLB, READ, MISS)},
    {"page-faults", SOFTWARE(PAGE_FAULTS)},
    {"task-clock", SOFTWARE(TASK_CLOCK)},
};

typedef struct {
    sl_pmu pmu;
    int descriptors[SL_MOST_EVENTS]; /* the first leads the group */
    size_t count;
} perf_group;

/* A generic name, or "r" and the hexadecimal code of a raw event. */
static bool encode(const char *name, struct perf_event_attr *event) {
    for (size_t i = 0; i < G_N_ELEMENTS(generic); i++) {
        if (strcmp(name, generic[i].name) == 0) {
            event->type = generic[i].type;
            event->config = generic[i].config;
            return true;
        }
    }
    guint64 code = 0;
    if (name[0] != 'r' || !g_ascii_string_to_unsigned(name + 1, 16, 0, UINT64_MAX, &code, NULL))
        return false;
    event->type = PERF_TYPE_RAW;
    event->config = code;
    return true;
}

static bool add_event(perf_group *group, const char *name, int cpu, GError **error) {
    const bool leads = group->count == 0;
    struct perf_event_attr event = {.size = sizeof event,
                                    .read_format = PERF_FORMAT_GROUP |
                                                   PERF_FORMAT_TOTAL_TIME_ENABLED |
                                                   PERF_FORMAT_TOTAL_TIME_RUNNING,
                                    .disabled = leads,
                                    .pinned = leads,
                                    .exclude_kernel = 1,
                                    .exclude_hv = 1};
    if (!encode(name, &event))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s is neither one of perf's generic events nor a raw one such as r01c2",
                       name);
    const long descriptor = syscall(SYS_perf_event_open, &event, 0, cpu,
                                    leads ? -1 : group->descriptors[0], PERF_FLAG_FD_CLOEXEC);
    if (descriptor < 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s was refused (%s)", name,
                       errno == ENOENT ? "this CPU has no such event" : g_strerror(errno));
    group->descriptors[group->count++] = (int)descriptor;
    return true;
}

static bool read_group(sl_pmu *pmu, double *totals) {
    const perf_group *group = (perf_group *)pmu;
    struct {
        uint64_t count, enabled_ns, running_ns, values[SL_MOST_EVENTS];
    } reading;
    if (read(group->descriptors[0], &reading, sizeof reading) <= 0 ||
        reading.count != group->count || reading.running_ns != reading.enabled_ns)
        return false;
    for (size_t i = 0; i < group->count; i++)
        totals[i] = (double)reading.values[i];
    return true;
}

static void close_group(sl_pmu *pmu) {
    perf_group *group = (perf_group *)pmu;
    while (group->count > 0)
        close(group->descriptors[--group->count]);
    g_free(group);
}

sl_pmu *sl_perf_open(const char *const *events, int cpu, GError **error) {
    perf_group *group = g_new0(perf_group, 1);
    group->pmu = (sl_pmu){.read = read_group, .close = close_group};
    for (; *events; events++) {
        if (!add_event(group, *events, cpu, error)) {
            close_group(&group->pmu);
            return NULL;
        }
    }
    ioctl(group->descriptors[0], PERF_EVENT_IOC_ENABLE, PERF_IOC_FLAG_GROUP);
    return &group->pmu;
}
