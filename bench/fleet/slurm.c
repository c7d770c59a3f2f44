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

/* The clusters that sbatch is told to use for a shard; NULL for the local one. */
static const char *clusters_of(const sl_shard *shard) {
    static const char *const options[] = {"clusters=", "cluster="};
    for (size_t i = 0; shard->place && i < G_N_ELEMENTS(options); i++)
        if (g_str_has_prefix(shard->place, options[i]))
            return shard->place + strlen(options[i]);
    return g_getenv("SBATCH_CLUSTERS");
}

/* With a variable such as SQUEUE_PARTITION, squeue would hide jobs that are still running. */
static void clear_squeue_variables(void) {
    g_auto(GStrv) names = g_listenv();
    for (char **name = names; *name; name++)
        if (g_str_has_prefix(*name, "SQUEUE_"))
            g_unsetenv(*name);
}

/* An array of the shards of each cluster. */
static GPtrArray *group_by_cluster(const GPtrArray *shards) {
    GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < shards->len; i++) {
        guint group = 0;
        while (group < groups->len &&
               g_strcmp0(clusters_of(((GPtrArray *)groups->pdata[group])->pdata[0]),
                         clusters_of(shards->pdata[i])) != 0)
            group++;
        if (group == groups->len)
            g_ptr_array_add(groups, g_ptr_array_new());
        g_ptr_array_add(groups->pdata[group], shards->pdata[i]);
    }
    return groups;
}

static sl_shard *shard_numbered(const GPtrArray *shards, guint64 number) {
    for (guint i = 0; i < shards->len; i++)
        if (((const sl_shard *)shards->pdata[i])->number == number)
            return shards->pdata[i];
    return NULL;
}

/* Of the shards of one cluster: marks those that wait or run as started, adds them to `active`,
 * and notes how the others ended. */
static bool look(const char *folder, const GPtrArray *shards, size_t *active, GError **error) {
    g_autofree char *name = name_option("--name=", folder);
    const char *clusters = clusters_of(shards->pdata[0]);
    g_autofree char *where = clusters ? g_strconcat("--clusters=", clusters, NULL) : NULL;
    const char *const argv[] = {"squeue",   "--noheader",     "--all", "--array", "--states=all",
                                "--sort=i", "--format=%K %T", name,    where,     NULL};
    g_auto(sl_outcome) outcome = {0};
    if (!call(argv, &outcome, error))
        return false;
    g_auto(GStrv) lines = g_strsplit(outcome.out, "\n", -1);
    for (char **line = lines; *line; line++) {
        char *state = NULL;
        sl_shard *shard = shard_numbered(shards, g_ascii_strtoull(*line, &state, 10));
        if (!shard || *state++ != ' ')
            continue;
        g_free(shard->engine_says);
        shard->engine_says = g_strconcat("Slurm says ", state, NULL);
        shard->started |= !has_ended(state);
        *active += !has_ended(state);
    }
    return true;
}

static bool adopt(const char *folder, const GPtrArray *shards, GError **error) {
    clear_squeue_variables();
    g_autoptr(GPtrArray) clusters = group_by_cluster(shards);
    size_t active = 0;
    for (guint i = 0; i < clusters->len; i++) {
        /* One cluster of several that does not answer is left for sbatch to refuse. */
        const bool alone = clusters->len == 1;
        if (!look(folder, clusters->pdata[i], &active, alone ? error : NULL) && alone)
            return false;
    }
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

static bool wait_for(const char *folder, const GPtrArray *queued, guint total, GError **error) {
    g_autoptr(GPtrArray) clusters = group_by_cluster(queued);
    double answered = sl_seconds();
    for (double pause = first_pause;;) {
        const bool patient = sl_seconds() - answered < longest_silence;
        size_t active = 0;
        bool seen = true;
        for (guint i = 0; seen && i < clusters->len; i++)
            seen = look(folder, clusters->pdata[i], &active, patient ? NULL : error);
        if (seen ? active == 0 : !patient)
            return seen;
        if (seen) {
            answered = sl_seconds();
            sl_progress("waiting for %zu of %u shards", active, total);
        }
        g_usleep((gulong)(pause * G_USEC_PER_SEC));
        pause = MIN(1.2 * pause, longest_pause);
    }
}

static bool run(const char *folder, const GPtrArray *batches, const GPtrArray *shards,
                GError **error) {
    g_autoptr(GPtrArray) queued = g_ptr_array_new();
    for (guint i = 0; i < shards->len; i++)
        if (((const sl_shard *)shards->pdata[i])->started)
            g_ptr_array_add(queued, shards->pdata[i]);
    for (guint i = 0; i < batches->len; i++) {
        const GPtrArray *batch = batches->pdata[i];
        g_autoptr(GError) refusal = NULL;
        if (submit(folder, batch, &refusal))
            continue;
        /* A place that Slurm refuses costs only its own shards. */
        sl_shards_blame(batch, refusal->message);
        for (guint j = 0; j < batch->len; j++)
            g_ptr_array_remove(queued, batch->pdata[j]);
    }
    return wait_for(folder, queued, shards->len, error);
}

const sl_engine sl_slurm = {"sbatch", "slurm-client", adopt, run};
