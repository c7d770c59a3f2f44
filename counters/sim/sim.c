#include "counters/sim/sim.h"

#include "counters/count.h"
#include "counters/sim/geometry.h"
#include "system/process.h"
#include "system/words.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <valgrind/callgrind.h>

/* Sums of callgrind's events. Instruction fetches are in none of the misses. */
static const char *const metrics[][2] = {{"instructions", "Ir"},      {"loads", "Dr"},
                                         {"l1d_misses", "D1mr+D1mw"}, {"llc_misses", "DLmr+DLmw"},
                                         {"branches", "Bc+Bi"},       {"branch_misses", "Bcm+Bim"}};

/* Addresses a `stride` apart share a set in both caches, and `ways` of them fill it. */
static struct {
    const char *memory;
    size_t stride, ways, line_bytes;
} evictor;

static volatile char loaded; /* valgrind drops a load whose value is unused */

static char *cache_flag(const char *name, sl_geometry cache) {
    return g_strdup_printf("--%s=%" PRIu64 ",%" PRIu64 ",%" PRIu64, name, cache.bytes, cache.ways,
                           cache.line_bytes);
}

GStrv sl_sim_command(const json_t *counters, const char *const *program) {
    const sl_geometry l1 = sl_geometry_at(counters, "l1");
    g_autofree char *code = cache_flag("I1", (sl_geometry){32 << 10, 8, l1.line_bytes});
    g_autofree char *data = cache_flag("D1", l1);
    g_autofree char *last = cache_flag("LL", sl_geometry_at(counters, "ll"));
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    /* The first flag keeps the user's .valgrindrc and VALGRIND_OPTS out of the counts. Each process
     * writes its counts to whatever it has as descriptor 0 when it ends, so no file is left. */
    SL_ADD_WORDS(command, "valgrind", "--command-line-only=yes", "--tool=callgrind",
                 "--callgrind-out-file=/proc/self/fd/0", "--quiet", "--vgdb=no", "--cache-sim=yes",
                 "--branch-sim=yes", "--instr-atstart=no", "--collect-atstart=no", "--dump-line=no",
                 code, data, last);
    sl_add_word_list(command, (const char *const *)program);
    return g_strv_builder_end(command);
}

/* The memory is only ever read, so it is all the one page of zeros. */
static bool reserve_evictor(const json_t *counters) {
    const sl_geometry l1 = sl_geometry_at(counters, "l1"), ll = sl_geometry_at(counters, "ll");
    evictor.stride = MAX(l1.bytes / l1.ways, ll.bytes / ll.ways);
    /* The L1 must pass every one of them on, even when it held them all from the last time. */
    evictor.ways = MAX(l1.ways + 1, ll.ways);
    evictor.line_bytes = l1.line_bytes;
    const char *memory = mmap(NULL, (evictor.ways + 1) * evictor.stride, PROT_READ,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory != MAP_FAILED)
        evictor.memory = memory + (-(uintptr_t)memory & (evictor.stride - 1));
    return evictor.memory != NULL;
}

void sl_sim_evict(sl_range range) {
    const uintptr_t start = (uintptr_t)range.start, end = start + MIN(range.bytes, evictor.stride);
    char sum = 0;
    for (uintptr_t at = start - start % evictor.line_bytes; at < end; at += evictor.line_bytes)
        for (size_t way = 0; way < evictor.ways; way++)
            sum = (char)(sum | evictor.memory[way * evictor.stride + (at & (evictor.stride - 1))]);
    loaded = sum;
}

__attribute__((always_inline)) static inline void run_counted(const sl_work *work, size_t first,
                                                              size_t count) {
    const sl_work loaded_before = *work;
    CALLGRIND_TOGGLE_COLLECT;
    loaded_before.run(loaded_before.context, first, count);
    CALLGRIND_TOGGLE_COLLECT;
}

G_GNUC_NORETURN __attribute__((noinline)) static void simulate(const sl_work *work, int dump) {
    /* The work's stack starts at the top of a page, as under the tracer. Otherwise its misses would
     * move with the size of the environment. */
    _Alignas(4096) const volatile char anchor = 0;
    (void)anchor;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(dump, STDIN_FILENO);
    CALLGRIND_START_INSTRUMENTATION;
    if (work->warm)
        work->warm(work->context);
    if (!work->settle)
        run_counted(work, 0, work->pieces);
    for (size_t piece = 0; work->settle && piece < work->pieces; piece++) {
        work->settle(work->context, piece);
        run_counted(work, piece, 1);
    }
    _exit(0);
}

static GStrv words_after(const char *dump, const char *label) {
    const char *found = strstr(dump, label);
    if (!found)
        return NULL;
    found += strlen(label);
    g_autofree char *line = g_strndup(found, strcspn(found, "\n"));
    return g_strsplit(g_strstrip(line), " ", -1);
}

static json_t *read_dump(const char *dump, GError **error) {
    g_auto(GStrv) events = words_after(dump, "\nevents:");
    g_auto(GStrv) totals = words_after(dump, "\ntotals:");
    if (!events || !totals) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "callgrind wrote no totals");
        return NULL;
    }
    json_t *counts = json_object();
    for (size_t i = 0; i < G_N_ELEMENTS(metrics); i++) {
        g_auto(GStrv) terms = g_strsplit(metrics[i][1], "+", -1);
        uint64_t sum = 0;
        for (size_t j = 0; events[j] && totals[j]; j++) /* final zeros are left out */
            if (g_strv_contains((const char *const *)terms, events[j]))
                sum += strtoull(totals[j], NULL, 10);
        sl_count_exact(counts, metrics[i][0], (double)sum, "sim", metrics[i][1]);
    }
    return counts;
}

static bool ended_well(int status, GError **error) {
    if (!WIFSIGNALED(status))
        return WEXITSTATUS(status) == 0 ||
               sl_fail(error, SL_EXIT_UNAVAILABLE, "the simulation ended with status %d",
                       WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGILL)
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "valgrind cannot run an instruction of this code");
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "the simulation crashed: %s",
                   g_strsignal(WTERMSIG(status)));
}

json_t *sl_sim_count(const json_t *counters, const sl_work *work, GError **error) {
    const int file = memfd_create("callgrind", MFD_CLOEXEC);
    const pid_t child = file >= 0 && (evictor.memory || reserve_evictor(counters)) ? fork() : -1;
    if (child == 0)
        simulate(work, file);
    int status = 0;
    if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot start a simulation: %s", g_strerror(errno));
        close(file);
        return NULL;
    }
    lseek(file, 0, SEEK_END);
    g_autofree char *dump = sl_read_descriptor(file);
    close(file);
    return ended_well(status, error) ? read_dump(dump, error) : NULL;
}
