/* One job array for each place, on exclusive nodes. Jobs outlive this process, and are found
 * again by their name. */
#include "bench/fleet/engine.h"

#include "system/console.h"
#include "system/disk/files.h"
#include "system/process.h"

#include <string.h>

static const double first_pause = 0.25, longest_pause = 15;
/* A busy controller often fails to answer for a while. */
static const double longest_silence = 300;

static char *name_option(const char *option, const char *folder) {
    g_autofree char *digest = sl_digest(folder, strlen(folder));
    return g_strconcat(option, "skiploop-", digest, NULL);
}

static bool call(const char *const *argv, sl_outcome *outcome, GError **error) {
    return sl_run_program(argv, outcome, error) &&
           (outcome->status == 0 || sl_fail(error, SL_EXIT_UNAVAILABLE, "%s failed: %s", argv[0],
                                            g_strdelimit(g_strchomp(outcome->err), "\n", ' ')));
}

static bool has_ended(const char *state) {
    return g_strv_contains((const char *[]){"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE",
                                            "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED",
                                            "REVOKED", "TIMEOUT", NULL},
                           state);
}

/* Marks the shards that wait or run as started, counts them, and notes how the others ended. */
static bool look(const char *folder, const GPtrArray *shards, size_t *active, GError **error) {
    g_autofree char *name = name_option("--name=", folder);
    const char *const argv[] = {"squeue",   "--noheader",     "--all", "--array", "--states=all",
                                "--sort=i", "--format=%K %T", name,    NULL};
    g_auto(sl_outcome) outcome = {0};
    if (!call(argv, &outcome, error))
        return false;
    *active = 0;
    g_auto(GStrv) lines = g_strsplit(outcome.out, "\n", -1);
    for (char **line = lines; *line; line++) {
        char *state = NULL;
        const guint64 number = g_ascii_strtoull(*line, &state, 10);
        if (number == 0 || number > shards->len || *state++ != ' ')
            continue;
        sl_shard *shard = shards->pdata[number - 1];
        g_free(shard->engine_says);
        shard->engine_says = g_strconcat("Slurm says ", state, NULL);
        shard->started |= !has_ended(state);
        *active += !has_ended(state);
    }
    return true;
}

static bool adopt(const char *folder, const GPtrArray *shards, GError **error) {
    size_t active = 0;
    if (!look(folder, shards, &active, error))
        return false;
    if (active > 0)
        sl_say("%zu shard%s still with Slurm", active, active == 1 ? " is" : "s are");
    return true;
}

static bool submit(const char *folder, const GPtrArray *batch, GError **error) {
    const char *place = ((const sl_shard *)batch->pdata[0])->place;
    g_autoptr(GString) array = g_string_new("--array");
    for (guint i = 0; i < batch->len; i++)
        g_string_append_printf(array, "%c%zu", i ? ',' : '=',
                               ((const sl_shard *)batch->pdata[i])->number);
    g_autofree char *name = name_option("--job-name=", folder);
    g_autofree char *chdir = g_strconcat("--chdir=", folder, NULL);
    g_autofree char *where =
        place ? g_strconcat(strchr(place, '=') ? "--" : "--nodelist=", place, NULL) : NULL;
    const char *const wrap = "--wrap=exec sh \"$SLURM_ARRAY_TASK_ID\"/" SL_SHARD_SCRIPT;
    const char *const argv[] = {
        "sbatch", "--parsable", "--exclusive", "--nodes=1", "--output=/dev/null", array->str, name,
        chdir,    wrap,         where,         NULL};
    g_auto(sl_outcome) outcome = {0};
    if (!call(argv, &outcome, error))
        return false;
    sl_say("Slurm job %s has %u shard%s; it runs on if this command is stopped",
           g_strchomp(outcome.out), batch->len, batch->len == 1 ? "" : "s");
    return true;
}

static bool wait_for_all(const char *folder, const GPtrArray *shards, GError **error) {
    double answered = sl_seconds();
    double pause = first_pause;
    for (size_t active = 1;;) {
        const bool patient = sl_seconds() - answered < longest_silence;
        if (look(folder, shards, &active, patient ? NULL : error))
            answered = sl_seconds();
        else if (!patient)
            return false;
        if (active == 0)
            return true;
        sl_progress("waiting for %zu of %u shards", active, shards->len);
        g_usleep((gulong)(pause * G_USEC_PER_SEC));
        pause = MIN(1.2 * pause, longest_pause);
    }
}

static bool run(const char *folder, const GPtrArray *batches, const GPtrArray *shards,
                GError **error) {
    /* A place that Slurm refuses costs only its own shards. */
    g_autofree GError **refusals = g_new0(GError *, batches->len);
    for (guint i = 0; i < batches->len; i++)
        submit(folder, batches->pdata[i], &refusals[i]);
    const bool waited = wait_for_all(folder, shards, error);
    for (guint i = 0; i < batches->len; i++) {
        if (refusals[i])
            sl_shards_blame(batches->pdata[i], refusals[i]->message);
        g_clear_error(&refusals[i]);
    }
    return waited;
}

const sl_engine sl_slurm = {"sbatch", "slurm-client", adopt, run};
