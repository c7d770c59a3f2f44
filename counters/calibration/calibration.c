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

#define HELPER "skiploop-calibrate"

/* How long parameters stand that were measured on a shared core. */
enum { SHARED_CACHE_SECONDS = 600 };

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
static void keep(int cpu, const char *text) {
    g_autofree char *path = cache_path(cpu);
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0777) == 0)
        g_file_set_contents(path, text, -1, NULL);
}

bool sl_calibrate(int cpu, sl_core *core, GError **error) {
    g_autofree char *helper = sl_helper_path(HELPER);
    g_autofree char *number = g_strdup_printf("%d", cpu);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_program((const char *[]){helper, number, NULL}, &outcome, error))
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
    keep(cpu, outcome.out);
    return true;
}

/* A core that was shared throughout passes for a narrower one, until it is once seen alone. */
static bool looks_wider(int cpu, const sl_core *core) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 || !sl_pin(cpu, NULL))
        return false;
    const double threshold = sl_watch_core(watch_seconds, 0).threshold;
    sched_setaffinity(0, sizeof allowed, &allowed);
    return threshold > core->nop_width.value;
}

bool sl_core_of(int cpu, sl_core *core, GError **error) {
    g_autofree char *path = cache_path(cpu);
    GStatBuf file;
    const bool usable = g_stat(path, &file) == 0 && sl_core_read(path, core, NULL) &&
                        !(core->shared && time(NULL) - file.st_mtime > SHARED_CACHE_SECONDS) &&
                        !looks_wider(cpu, core);
    return usable || sl_calibrate(cpu, core, error);
}

double sl_known_full_width(int cpu) {
    g_autofree char *path = cache_path(cpu);
    sl_core core;
    return sl_core_read(path, &core, NULL) ? core.nop_width.value : 0;
}
