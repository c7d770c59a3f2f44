/* skiploop-likwid SOCKET CPU GROUP: the only program that links likwid, which is under the GPL.
 *
 * likwid counts a CPU, whatever runs there, so this program only reads the counters on request.
 * It speaks in lines of tab-separated fields:
 *
 *   at the start   "events" NAME...,  or  "unknown" GROUP...,  or  "failed" STEP ACCESS,
 *                  where ACCESS is "msr" or "perf_event": how this likwid reaches the counters
 *   on 'r'         each event's running total
 *   on 'd'         NAME VALUE ..., the group's formulas between the last two reads
 */
#include <likwid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static AccessMode access_mode(void) {
    return init_configuration() == 0 ? get_configuration()->daemonMode : ACCESSMODE_DAEMON;
}

static int refuse(FILE *replies, const char *step) {
    fprintf(replies, "failed\t%s\t%s\n", step,
            access_mode() == ACCESSMODE_PERF ? "perf_event" : "msr");
    return -1;
}

/* Before perfmon_init, which takes a second. */
static int check_name(FILE *replies, const char *name) {
    char **groups = NULL, **summaries = NULL, **descriptions = NULL;
    const int count = perfmon_getGroups(&groups, &summaries, &descriptions);
    if (count <= 0)
        return refuse(replies, "perfmon_getGroups");
    for (int i = 0; i < count; i++)
        if (strcmp(groups[i], name) == 0)
            return 0;
    fputs("unknown", replies);
    for (int i = 0; i < count; i++)
        fprintf(replies, "\t%s", groups[i]);
    fputc('\n', replies);
    return -1;
}

static void choose_access(void) {
    /* Linux leaves its settings in a counter that it has stopped, and likwid would skip that
     * counter as in use. */
    setenv("LIKWID_FORCE", "1", 1);
    /* A likwid that was built on perf_event counts one process, unless it has special rights. */
    char parent[32];
    snprintf(parent, sizeof parent, "%ld", (long)getppid());
    setenv("LIKWID_PERF_PID", parent, 1);
    /* Only likwid's marker API reads LIKWID_MODE itself. Root needs no daemon, and Debian installs
     * that without the rights it needs. */
    const char *mode = getenv("LIKWID_MODE");
    if (mode)
        HPMmode((int)strtol(mode, NULL, 10));
    else if (geteuid() == 0)
        HPMmode(ACCESSMODE_DIRECT);
    /* With this set, likwid 5.4.1 looks for Intel's PCI counters on AMD too, and gives up. */
    if (access_mode() == ACCESSMODE_DIRECT && !get_cpuInfo()->isIntel)
        get_cpuInfo()->supportUncore = 0;
}

/* Returns the group's number, or -1. */
static int start(FILE *replies, int cpu, const char *name) {
    if (topology_init() != 0)
        return refuse(replies, "topology_init");
    numa_init();
    affinity_init();
    if (check_name(replies, name) != 0)
        return -1;
    choose_access();
    if (perfmon_init(1, &cpu) != 0)
        return refuse(replies, "perfmon_init");
    const int group = perfmon_addEventSet(name);
    if (group < 0)
        return refuse(replies, "perfmon_addEventSet");
    if (perfmon_setupCounters(group) != 0 || perfmon_startCounters() != 0)
        return refuse(replies, "perfmon_startCounters");
    fputs("events", replies);
    for (int i = 0; i < perfmon_getNumberOfEvents(group); i++)
        fprintf(replies, "\t%s", perfmon_getEventName(group, i));
    fputc('\n', replies);
    return group;
}

/* Hexadecimal floats are exact, and take the same work to print whatever their value. */
static void serve(FILE *replies, int group, char request) {
    if (request == 'r' && perfmon_readCounters() == 0)
        for (int i = 0; i < perfmon_getNumberOfEvents(group); i++)
            fprintf(replies, "%.13a\t", perfmon_getResult(group, i, 0));
    for (int i = 0; request == 'd' && i < perfmon_getNumberOfMetrics(group); i++)
        fprintf(replies, "%s\t%a\t", perfmon_getMetricName(group, i),
                perfmon_getLastMetric(group, i, 0));
    fputc('\n', replies);
}

int main(int argc, char **argv) {
    const int socket = argc == 4 ? (int)strtol(argv[1], NULL, 10) : -1;
    FILE *replies = socket >= 0 ? fdopen(socket, "w") : NULL;
    if (!replies) {
        fputs("skiploop-likwid is a part of skiploop: use `--counters likwid`\n", stderr);
        return 2;
    }
    setvbuf(replies, NULL, _IOLBF, BUFSIZ);
    const int group = start(replies, (int)strtol(argv[2], NULL, 10), argv[3]);
    if (group < 0)
        return 3;
    for (char request = 0; read(socket, &request, 1) == 1;)
        serve(replies, group, request);
    perfmon_stopCounters();
    perfmon_finalize();
    return 0;
}
