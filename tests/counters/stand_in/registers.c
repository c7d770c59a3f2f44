/* The model-specific registers of a Zen 3, for the real likwid library to program.
 *
 * All six counters start as Linux leaves them: stopped but not cleared, or running, for the NMI
 * watchdog. A running counter gains one each nanosecond and wraps at 48 bits, and the package uses
 * 10 W. STAND_IN_MSR is "dead" (counters stay at 0), "locked" (they cannot be read) or "denied"
 * (the device cannot be opened). */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <likwid.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* From AMD's Processor Programming Reference. A counter follows its control register. */
#define FIRST_CONTROL UINT32_C(0xc0010200)
#define POWER_UNIT UINT32_C(0xc0010299)
#define PACKAGE_ENERGY UINT32_C(0xc001029b)
#define ENABLED (UINT64_C(1) << 22)
#define USER_CYCLES UINT64_C(0x10076)
#define COUNTER_MASK ((UINT64_C(1) << 48) - 1)
enum { COUNTERS = 6, ENERGY_UNIT_BITS = 16, WATTS = 10 };

static int device = -1;
static struct {
    uint64_t control, since_ns;
    unsigned reads;
} counters[COUNTERS];

static bool is(const char *fault) {
    const char *chosen = getenv("STAND_IN_MSR");
    return chosen && strcmp(chosen, fault) == 0;
}

static uint64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

int topology_init(void) {
    const int status = ((int (*)(void))dlsym(RTLD_NEXT, "topology_init"))();
    CpuInfo *cpu = ((CpuInfo * (*)(void)) dlsym(RTLD_NEXT, "get_cpuInfo"))();
    cpu->family = 0x19;
    cpu->model = 1;
    cpu->isIntel = 0;
    cpu->short_name = "zen3";
    return status;
}

/* likwid would time its clock over a second. */
int nanosleep(const struct timespec *requested_time, struct timespec *remaining) {
    const struct timespec brief = {.tv_nsec = MIN(requested_time->tv_nsec, 10000000)};
    return clock_nanosleep(CLOCK_MONOTONIC, 0, &brief, remaining);
}

/* No real register is ever reached, even as root on a machine that has the devices. */
int open(const char *file, int oflag, ...) {
    va_list rest;
    va_start(rest, oflag);
    const unsigned mode = oflag & O_CREAT ? va_arg(rest, unsigned) : 0;
    va_end(rest);
    if (strncmp(file, "/dev/cpu/", strlen("/dev/cpu/")) != 0 &&
        strncmp(file, "/dev/msr", strlen("/dev/msr")) != 0)
        return openat(AT_FDCWD, file, oflag, mode);
    if (is("denied") || strcmp(strrchr(file, '/'), "/msr") != 0) {
        errno = is("denied") ? EACCES : ENOENT;
        return -1;
    }
    /* This likwid ignores it, but one that is built on perf_event needs it. */
    const char *counted = getenv("LIKWID_PERF_PID");
    if (!counted || strtol(counted, NULL, 10) != getppid())
        abort();
    for (size_t i = 0; device < 0 && i < COUNTERS; i++)
        counters[i].control = USER_CYCLES | (i == 0 ? ENABLED : 0);
    return device = memfd_create("msr", MFD_CLOEXEC);
}

static uint64_t read_counter(size_t index) {
    if (!(counters[index].control & ENABLED) || is("dead"))
        return 0;
    /* It starts just short of the top, and wraps between two early reads. */
    if (counters[index].reads++ < 3)
        return COUNTER_MASK - 3 + counters[index].reads;
    return (now_ns() - counters[index].since_ns) & COUNTER_MASK;
}

ssize_t pread(int fd, void *buf, size_t nbytes, off_t offset) {
    if (fd != device)
        return syscall(SYS_pread64, fd, buf, nbytes, offset);
    const uint32_t address = (uint32_t)offset, place = address - FIRST_CONTROL;
    uint64_t value = 0;
    if (place < 2 * COUNTERS && is("locked")) {
        errno = EIO;
        return -1;
    }
    if (place < 2 * COUNTERS)
        value = place % 2 ? read_counter(place / 2) : counters[place / 2].control;
    else if (address == POWER_UNIT)
        value = ENERGY_UNIT_BITS << 8;
    else if (address == PACKAGE_ENERGY && !is("dead"))
        value = (uint32_t)(uint64_t)((double)now_ns() * 1e-9 * (WATTS << ENERGY_UNIT_BITS));
    memcpy(buf, &value, sizeof value);
    return sizeof value;
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    if (fd != device)
        return syscall(SYS_pwrite64, fd, buf, n, offset);
    const uint32_t place = (uint32_t)offset - FIRST_CONTROL;
    if (place < 2 * COUNTERS && place % 2)
        counters[place / 2].since_ns = now_ns();
    else if (place < 2 * COUNTERS)
        memcpy(&counters[place / 2].control, buf, sizeof(uint64_t));
    return sizeof(uint64_t);
}
