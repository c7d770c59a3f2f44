/* The calls of likwid that skiploop-likwid makes, over a clock. A call out of order aborts.
 * FAKE_LIKWID is "dead" (all reads 0), "denied" (perfmon_init fails) or "exits" (it calls exit). */
#include <likwid.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CYCLES, DEAD_EVENT, ENERGY, UNREACHABLE, EVENTS };
static char *event_names[] = {"CPU_CLOCKS_UNHALTED", "RETIRED_MISP_BRANCH_INSTR", "RAPL_PKG_ENERGY",
                              "DRAM_CHANNEL_0"};

static enum { NEW, TOPOLOGY, INITIALISED, ADDED, SET_UP, STARTED } state;
static double nanoseconds, last_span;

static int is(const char *fault) {
    const char *chosen = getenv("FAKE_LIKWID");
    return chosen && strcmp(chosen, fault) == 0;
}

static int advance(unsigned from, unsigned to) {
    if (state != from)
        abort();
    state = to;
    return 0;
}

int topology_init(void) {
    return advance(NEW, TOPOLOGY);
}

int numa_init(void) {
    return advance(TOPOLOGY, TOPOLOGY);
}

void affinity_init(void) {}

void HPMmode(int mode) {
    (void)mode;
}

int perfmon_getGroups(char ***groups, char ***shortinfos, char ***longinfos) {
    static char *names[] = {"BRANCH", "ENERGY"};
    *groups = *shortinfos = *longinfos = names;
    return 2;
}

int perfmon_init(int nrThreads, const int *threadsToCpu) {
    if (is("exits") || nrThreads != 1 || *threadsToCpu < 0)
        exit(EXIT_FAILURE);
    return is("denied") ? -13 : advance(TOPOLOGY, INITIALISED);
}

int perfmon_addEventSet(const char *eventCString) {
    (void)eventCString;
    return advance(INITIALISED, ADDED);
}

int perfmon_setupCounters(int groupId) {
    return groupId + advance(ADDED, SET_UP);
}

int perfmon_startCounters(void) {
    return advance(SET_UP, STARTED);
}

int perfmon_readCounters(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double before = nanoseconds;
    nanoseconds = is("dead") ? 0 : (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
    last_span = nanoseconds - before;
    return advance(STARTED, STARTED);
}

int perfmon_stopCounters(void) {
    return advance(STARTED, SET_UP);
}

void perfmon_finalize(void) {
    advance(SET_UP, NEW);
}

int perfmon_getNumberOfEvents(int groupId) {
    return groupId + EVENTS;
}

char *perfmon_getEventName(int groupId, int eventId) {
    return event_names[groupId + eventId];
}

double perfmon_getResult(int groupId, int eventId, int threadId) {
    const double results[] = {
        [CYCLES] = nanoseconds, [ENERGY] = nanoseconds * 1e-8, [UNREACHABLE] = NAN};
    return results[groupId + eventId + threadId];
}

int perfmon_getNumberOfMetrics(int groupId) {
    return groupId + 1;
}

char *perfmon_getMetricName(int groupId, int metricId) {
    return groupId + metricId == 0 ? "Runtime [s]" : NULL;
}

double perfmon_getLastMetric(int groupId, int metricId, int threadId) {
    return groupId + metricId + threadId == 0 ? last_span * 1e-9 : (double)NAN;
}
