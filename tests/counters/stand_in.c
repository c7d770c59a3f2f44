/* Stands in for a PMU by turning hardware events into software ones, so that PAPI and the kernel
 * run for real. What it counts is nanoseconds. The environment sets its faults:
 *
 *   STAND_IN_ERRNO=N     every hardware event is refused with it
 *   STAND_IN_COUNTERS=N  a group holds no more events
 *   STAND_IN_DEAD=CODE   that event, or "all", is accepted and reads 0
 *   STAND_IN_LACKS=CODE  that event does not exist
 *
 * A CODE is an event's config in hexadecimal, which for a raw event is its low 16 bits. */
#include <dlfcn.h>
#include <errno.h>
#include <linux/perf_event.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ARGUMENTS = 6, MOST_DESCRIPTORS = 1024 };

static long real_syscall(long number, const long *a) {
    long (*next)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
    return next(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

static long setting(const char *name) {
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : 0;
}

static bool names(const char *name, const struct perf_event_attr *event) {
    const char *code = getenv(name);
    const __u64 config = event->type == PERF_TYPE_RAW ? event->config & 0xffff : event->config;
    return code && (strcmp(code, "all") == 0 || strtoull(code, NULL, 16) == config);
}

static int refusal(const struct perf_event_attr *event, long members) {
    const long counters = setting("STAND_IN_COUNTERS");
    return names("STAND_IN_LACKS", event)    ? ENOENT
           : counters && members >= counters ? EINVAL
                                             : (int)setting("STAND_IN_ERRNO");
}

static long open_event(long *arguments) {
    static long members[MOST_DESCRIPTORS]; /* by the leader's descriptor */
    struct perf_event_attr event = {0};
    memcpy(&event, (const void *)arguments[0], PERF_ATTR_SIZE_VER0); /* PAPI leaves its size 0 */
    const int leader = (int)arguments[3];
    if (event.type != PERF_TYPE_SOFTWARE) {
        if ((errno = refusal(&event, leader < 0 ? 0 : members[leader % MOST_DESCRIPTORS])))
            return -1;
        event.config =
            names("STAND_IN_DEAD", &event) ? PERF_COUNT_SW_DUMMY : PERF_COUNT_SW_TASK_CLOCK;
        event.type = PERF_TYPE_SOFTWARE;
    }
    event.size = PERF_ATTR_SIZE_VER0;
    arguments[0] = (long)&event;
    const long descriptor = real_syscall(SYS_perf_event_open, arguments);
    if (descriptor >= 0 && leader < 0)
        members[descriptor % MOST_DESCRIPTORS] = 1;
    else if (descriptor >= 0)
        members[leader % MOST_DESCRIPTORS]++;
    return descriptor;
}

long syscall(long sysno, ...) {
    long arguments[ARGUMENTS];
    va_list given;
    va_start(given, sysno);
    for (size_t i = 0; i < ARGUMENTS; i++)
        arguments[i] = va_arg(given, long);
    va_end(given);
    return sysno == SYS_perf_event_open ? open_event(arguments) : real_syscall(sysno, arguments);
}
