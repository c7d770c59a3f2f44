#include "true_counts.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <valgrind/callgrind.h>

/* The columns of callgrind's totals. */
enum { IR, DR, DW, I1MR, D1MR, D1MW, ILMR, DLMR, DLMW, BC, BCM, BI, BIM, COLUMNS };

static uint64_t totals[COLUMNS];

#define CACHE(cache, result)                                                                       \
    (PERF_COUNT_HW_CACHE_##cache | PERF_COUNT_HW_CACHE_RESULT_##result << 16)

/* glibc gives constructors the program's arguments. */
__attribute__((constructor)) static void restart_under_callgrind(int argc, char **argv) {
    const char *folder = getenv("STAND_IN_TRUE"), *name = program_invocation_short_name;
    char *output = NULL;
    if (!folder || RUNNING_ON_VALGRIND ||
        (strcmp(name, "skiploop-probe") != 0 && strcmp(name, "skiploop-counter") != 0) ||
        asprintf(&output, "--callgrind-out-file=%s/%%p", folder) < 0)
        return;
    char *const start[] = {"valgrind",
                           "--command-line-only=yes",
                           "--tool=callgrind",
                           "--quiet",
                           "--vgdb=no",
                           "--cache-sim=yes",
                           "--branch-sim=yes",
                           "--instr-atstart=no",
                           "--dump-line=no",
                           "--I1=32768,8,64",
                           "--D1=32768,8,64",
                           "--LL=131072,16,64",
                           output};
    const size_t words = sizeof start / sizeof *start;
    char **command = calloc(words + (size_t)argc + 1, sizeof *command);
    memcpy(command, start, sizeof start);
    memcpy(command + words, argv, (size_t)argc * sizeof *argv);
    execvp(command[0], command);
    abort();
}

/* Each dump holds what was counted since the last. */
static void add_dump(const char *path) {
    static const char label[] = "totals:";
    static char line[4096];
    FILE *dump = fopen(path, "r");
    if (!dump)
        abort();
    /* The totals are on its last line. */
    fseek(dump, -200, SEEK_END);
    while (fgets(line, sizeof line, dump)) {
        char *next = line + strlen(label);
        for (size_t i = 0; i < COLUMNS && strncmp(line, label, strlen(label)) == 0; i++)
            totals[i] += strtoull(next, &next, 10);
    }
    fclose(dump);
    unlink(path);
}

bool update_true_counts(void) {
    static unsigned dumps;
    if (!RUNNING_ON_VALGRIND)
        return false;
    if (dumps == 0)
        CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_DUMP_STATS;
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%ld.%u", getenv("STAND_IN_TRUE"), (long)getpid(), ++dumps);
    add_dump(path);
    CALLGRIND_TOGGLE_COLLECT;
    return true;
}

uint64_t true_count(uint32_t type, uint64_t code) {
    const uint64_t l1 = totals[D1MR] + totals[D1MW], last = totals[DLMR] + totals[DLMW];
    const uint64_t mispredicted = totals[BCM] + totals[BIM];
    const struct {
        uint64_t zen3;
        uint32_t type;
        uint64_t generic, count;
    } events[] = {
        {0x0076, PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES,
         totals[IR] + 10 * l1 + 15 * mispredicted},
        {0x00c0, PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS, totals[IR]},
        {0x00c2, PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_INSTRUCTIONS, totals[BC] + totals[BI]},
        {0x00c3, PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES, mispredicted},
        {0x0129, PERF_TYPE_HW_CACHE, CACHE(L1D, ACCESS), totals[DR]},
        {0xe060, PERF_TYPE_HW_CACHE, CACHE(L1D, MISS), l1},
        {0x0864, PERF_TYPE_MAX, 0, (l1 + last) / 2},
        {0x4844, PERF_TYPE_HW_CACHE, CACHE(LL, MISS), last},
        {0xf045, PERF_TYPE_HW_CACHE, CACHE(DTLB, MISS), last / 2},
    };
    for (size_t i = 0; i < sizeof events / sizeof *events; i++)
        if (type == PERF_TYPE_RAW ? code == events[i].zen3
                                  : type == events[i].type && code == events[i].generic)
            return events[i].count;
    return 0;
}
