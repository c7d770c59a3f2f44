#include "counters/calibration/calibration.h"

#include "counters/core/core_file.h"
#include "counters/machine/machine.h"
#include "counters/machine/width.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "system/process.h"

#include <glib/gstdio.h>
#include <sched.h>
#include <string.h>
#include <time.h>
#include <utime.h>

#define HELPER "skiploop-calibrate"

/* Parameters from a shared core stand this long, and then until the core is seen alone. */
enum { SHARED_CACHE_SECONDS = 60 };

static const double watch_seconds = 0.002;

/* The helper holds the probes and the model, so a new build measures again. */
static char *cache_path(int cpu) {
    g_auto(sl_machine_facts) machine = sl_machine_examine(cpu);
    g_autofree char *helper = sl_helper_path(HELPER);
    g_autofree char *build = sl_file_digest(helper);
    g_autofree char *name = g_strdup_printf("cores/%s-%s.json", machine.id, build ? build : "none");
    return sl_cache_path(name);
}

/* A cache that cannot be written only costs time. */
static void keep(const char *path, const char *text) {
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0777) == 0)
        g_file_set_contents(path, text, -1, NULL);
}

bool sl_core_supersedes(const sl_core *fresh, const sl_core *kept) {
    return !fresh->shared ||
           fresh->nop_width.value * SL_ALONE_SHARE_OF_WIDTH > kept->nop_width.value ||
           (kept->shared && fresh->width.value >= kept->width.value);
}

bool sl_calibrate(int cpu, sl_core *core, GError **error) {
    g_autofree char *helper = sl_helper_path(HELPER);
    g_autofree char *number = g_strdup_printf("%d", cpu);
    g_autofree char *path = cache_path(cpu);
    sl_core kept;
    const bool has_kept = sl_core_read(path, &kept, NULL);
    char width[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_dtostr(width, sizeof width, has_kept ? kept.nop_width.value : 0);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_program((const char *[]){helper, number, width, NULL}, &outcome, error))
        return false;
    g_autoptr(json_t) found = outcome.status == 0 ? json_loads(outcome.out, 0, NULL) : NULL;
    g_autoptr(GError) fault = NULL;
    if (!found || !sl_core_from_json(found, core, &fault)) {
        const char *cause = fault            ? fault->message
                            : outcome.signal ? g_strsignal(outcome.signal)
                                             : outcome.err;
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "the core's parameters cannot be measured: %.*s",
                       (int)strcspn(cause, "\n"), cause);
    }
    if (!has_kept || sl_core_supersedes(core, &kept)) {
        keep(path, outcome.out);
    } else {
        *core = kept;
        utime(path, NULL); /* so that the next try is not at once */
    }
    return true;
}

static sl_core_states watch(int cpu, double known_width) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 || !sl_pin(cpu, NULL))
        return sl_find_core_states(NULL, 0, known_width);
    const sl_core_states states = sl_watch_core(watch_seconds, known_width);
    sched_setaffinity(0, sizeof allowed, &allowed);
    return states;
}

/* A core that was shared throughout passes for a narrower one, until it is once seen alone. */
static bool could_do_better(int cpu, const sl_core *core, time_t measured) {
    const sl_core_states now = watch(cpu, core->nop_width.value);
    return now.threshold > core->nop_width.value ||
           (core->shared && !now.two_states && time(NULL) - measured > SHARED_CACHE_SECONDS);
}

bool sl_core_of(int cpu, sl_core *core, GError **error) {
    g_autofree char *path = cache_path(cpu);
    GStatBuf file;
    const bool usable = g_stat(path, &file) == 0 && sl_core_read(path, core, NULL) &&
                        !could_do_better(cpu, core, file.st_mtime);
    return usable || sl_calibrate(cpu, core, error);
}

double sl_known_full_width(int cpu) {
    g_autofree char *path = cache_path(cpu);
    sl_core core;
    return sl_core_read(path, &core, NULL) ? core.nop_width.value : 0;
}
