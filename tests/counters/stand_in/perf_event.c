/* Stands in for a PMU by turning hardware events into software ones, so that PAPI and the kernel
 * run for real. It counts nanoseconds, or what true_counts.h says. The environment sets its faults:
 *
 *   STAND_IN_ERRNO=N      every hardware event is refused with it
 *   STAND_IN_COUNTERS=N   a group of more events is refused
 *   STAND_IN_SCHEDULES=N  a group of more events opens, and then reads nothing
 *   STAND_IN_KEEPS=N      in a group of more events, the first reads 0
 *   STAND_IN_STOPS=NAME   in the program of that name, every event reads 0
 *   STAND_IN_DEAD=CODE    that event, or "all", is accepted and reads 0
 *   STAND_IN_LACKS=CODE   that event does not exist
 *   STAND_IN_HYBRID=1     an event that names no CPU is for another kind of core, and reads 0
 *
 * A CODE is an event's config in hexadecimal, which for a raw event is its low 16 bits. */
#include "true_counts.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ARGUMENTS = 6, MOST_DESCRIPTORS = 256, MOST_MEMBERS = 32 };
enum { ATTRIBUTES, PROCESS, CPU, LEADER }; /* the arguments of perf_event_open */

typedef struct {
    size_t size;
    uint64_t read_format;
    struct {
        uint32_t type;
        uint64_t code;
        bool dead;
    } members[MOST_MEMBERS];
} group;

static group groups[MOST_DESCRIPTORS]; /* by the leader's descriptor */

static long real_syscall(long number, const long *a) {
    long (*next)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
    return next(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

static size_t setting(const char *name) {
    const char *value = getenv(name);
    return value ? strtoul(value, NULL, 10) : 0;
}

static bool exceeds(size_t size, const char *name) {
    return setting(name) > 0 && size > setting(name);
}

static bool names(const char *name, uint64_t code) {
    const char *value = getenv(name);
    return value && (strcmp(value, "all") == 0 || strtoull(value, NULL, 16) == code);
}

static group *group_led_by(long descriptor) {
    return descriptor >= 0 && descriptor < MOST_DESCRIPTORS && groups[descriptor].size > 0
               ? &groups[descriptor]
               : NULL;
}

static long open_event(long *arguments) {
    struct perf_event_attr event = {0};
    memcpy(&event, (const void *)arguments[ATTRIBUTES],
           PERF_ATTR_SIZE_VER0); /* PAPI sets no size */
    const uint32_t type = event.type;
    const uint64_t code = type == PERF_TYPE_RAW ? event.config & 0xffff : event.config;
    group *joined = group_led_by((int)arguments[LEADER]);
    if (type != PERF_TYPE_SOFTWARE) {
        errno = names("STAND_IN_LACKS", code) ? ENOENT
                : joined && exceeds(joined->size + 1, "STAND_IN_COUNTERS")
                    ? EINVAL
                    : (int)setting("STAND_IN_ERRNO");
        if (errno)
            return -1;
        event.type = PERF_TYPE_SOFTWARE;
        event.config = PERF_COUNT_SW_TASK_CLOCK;
    }
    event.size = PERF_ATTR_SIZE_VER0;
    arguments[ATTRIBUTES] = (long)&event;
    const long descriptor = real_syscall(SYS_perf_event_open, arguments);
    if (descriptor < 0 || descriptor >= MOST_DESCRIPTORS)
        return descriptor;
    if (!joined)
        *(joined = &groups[descriptor]) = (group){.read_format = event.read_format};
    const char *stopped = getenv("STAND_IN_STOPS");
    joined->members[joined->size].type = type;
    joined->members[joined->size].code = code;
    joined->members[joined->size++].dead =
        names("STAND_IN_DEAD", code) || (setting("STAND_IN_HYBRID") && (int)arguments[CPU] < 0) ||
        (stopped && strcmp(stopped, program_invocation_short_name) == 0);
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

/* See "Reading results" in perf_event_open(2). */
static size_t word_of(const group *read, size_t member) {
    const uint64_t format = read->read_format;
    const size_t times = (size_t)__builtin_popcountll(
        format & (PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING));
    return format & PERF_FORMAT_GROUP ? 1 + times + member * (format & PERF_FORMAT_ID ? 2 : 1) : 0;
}

ssize_t read(int fd, void *buf, size_t nbytes) {
    const ssize_t got = real_syscall(SYS_read, (long[ARGUMENTS]){fd, (long)buf, (long)nbytes});
    const group *events = group_led_by(fd);
    if (!events || got <= 0)
        return got;
    if (exceeds(events->size, "STAND_IN_SCHEDULES"))
        return 0;
    const bool counts_truly = update_true_counts();
    for (size_t i = 0; i < events->size && word_of(events, i) < (size_t)got / 8; i++) {
        uint64_t *value = (uint64_t *)buf + word_of(events, i);
        if (events->members[i].dead || (i == 0 && exceeds(events->size, "STAND_IN_KEEPS")))
            *value = 0;
        else if (counts_truly)
            *value = true_count(events->members[i].type, events->members[i].code);
    }
    return got;
}

int close(int fd) {
    if (group_led_by(fd))
        groups[fd].size = 0;
    return (int)real_syscall(SYS_close, (long[ARGUMENTS]){fd});
}
