#include "bench/fleet/fleet.h"

#include "bench/fleet/engine.h"
#include "bench/fleet/split.h"
#include "bench/store/store.h"
#include "system/console.h"
#include "system/quantity.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define DEFAULT_OUTPUT "skiploop-fleet"

typedef struct {
    const sl_fleet_request *request;
    const sl_engine *engine;
    GPtrArray *shards;
    GArray *only; /* of uint64_t: the shards that were named, or NULL */
    char *database;
    char *folder;   /* of the shards' folders; absolute */
    char *complete; /* a file that exists once they are all merged */
    int lock;
} fleet;

static void fleet_clear(fleet *self) {
    g_clear_pointer(&self->shards, g_ptr_array_unref);
    g_clear_pointer(&self->only, g_array_unref);
    g_free(self->database);
    g_free(self->folder);
    g_free(self->complete);
    if (self->lock >= 0)
        close(self->lock);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(fleet, fleet_clear)

static bool choose_engine(fleet *self, GError **error) {
    const sl_fleet_request *request = self->request;
    self->engine = request->slurm ? &sl_slurm : &sl_gnu_parallel;
    if (!request->slurm == !request->parallel)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "fleet needs either --slurm or --parallel");
    for (char **place = request->places; place && *place; place++)
        if (!**place || g_strv_contains((const char *const *)place + 1, *place))
            return sl_fail(error, SL_EXIT_BAD_INPUT, "--on: '%s' is empty, or given twice", *place);
    g_autofree char *program = g_find_program_in_path(self->engine->program);
    return program || request->dry_run ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is not installed; Debian has it in %s",
                   self->engine->program, self->engine->package);
}

static bool parse_only(fleet *self, GError **error) {
    if (!self->request->only)
        return true;
    self->only = sl_parse_sizes("--only", self->request->only, SL_MOST_SHARDS, error);
    for (guint i = 0; self->only && i < self->only->len; i++) {
        const uint64_t number = g_array_index(self->only, uint64_t, i);
        if (number == 0 || number > self->shards->len)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "--only: there is no shard %" PRIu64 "; this plan has %u", number,
                           self->shards->len);
    }
    return self->only != NULL;
}

/* Each plan has a folder of its own, so that plans can share an output. */
static bool lay_out(fleet *self, GError **error) {
    g_autofree char *digest = NULL;
    self->shards = sl_fleet_split(self->request, &digest, error);
    if (!self->shards)
        return false;
    const char *output = self->request->output ? self->request->output : DEFAULT_OUTPUT;
    if (!*output)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "-o: the name is empty");
    const bool is_file =
        g_str_has_suffix(output, ".db") || g_file_test(output, G_FILE_TEST_IS_REGULAR);
    g_autofree char *start = g_get_current_dir();
    g_autofree char *folder = g_strconcat(output, is_file ? ".shards/" : "/shards/", digest, NULL);
    self->database = is_file ? g_strdup(output) : g_build_filename(output, "results.db", NULL);
    self->folder = g_build_filename(g_path_is_absolute(folder) ? "/" : start, folder, NULL);
    self->complete = g_build_filename(self->folder, "complete", NULL);
    for (guint i = 0; i < self->shards->len; i++) {
        sl_shard *shard = self->shards->pdata[i];
        shard->folder = g_strdup_printf("%s/%zu", self->folder, shard->number);
        sl_shard_judge(shard);
    }
    return true;
}

static bool claim_output(fleet *self, GError **error) {
    size_t copied = 0;
    g_autoptr(GPtrArray) nothing = g_ptr_array_new();
    const bool exists = g_file_test(self->database, G_FILE_TEST_EXISTS);
    if (exists && !sl_store_add(self->database, nothing, &copied, error))
        return false;
    g_autofree char *lock = g_build_filename(self->folder, "lock", NULL);
    if (g_mkdir_with_parents(self->folder, 0777) != 0 ||
        (self->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write in %s: %s", self->folder,
                       g_strerror(errno));
    /* Some cluster file systems have no locks, which is no reason to stop. */
    return flock(self->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "another fleet is running this plan for %s",
                   self->database);
}

static bool is_due(const fleet *self, const sl_shard *shard, bool afresh) {
    if (shard->started)
        return false;
    for (guint i = 0; self->only && i < self->only->len; i++)
        if (g_array_index(self->only, uint64_t, i) == shard->number)
            return true;
    return !self->only && (afresh || !sl_shard_is_done(shard));
}

static bool run_due_shards(fleet *self, GError **error) {
    const sl_engine *engine = self->engine;
    if (engine->adopt && !engine->adopt(self->folder, self->shards, error))
        return false;
    const bool afresh = unlink(self->complete) == 0;
    g_autoptr(GPtrArray) batches =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    const sl_shard *last = NULL;
    for (guint i = 0; i < self->shards->len; i++) {
        sl_shard *shard = self->shards->pdata[i];
        sl_shard_judge(shard); /* it may have ended just before the engine was asked */
        if (!is_due(self, shard, afresh))
            continue;
        if (!sl_shard_prepare(shard, self->request->program, error))
            return false;
        if (!last || last->place != shard->place)
            g_ptr_array_add(batches, g_ptr_array_new());
        g_ptr_array_add(batches->pdata[batches->len - 1], shard);
        shard->started = true;
        last = shard;
    }
    return engine->run(self->folder, batches, self->shards, error);
}

/* An unfinished shard stays out, and resumes in its own folder. */
static bool merge_finished(fleet *self, GError **error) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < self->shards->len; i++) {
        sl_shard_judge(self->shards->pdata[i]);
        if (sl_shard_is_done(self->shards->pdata[i]))
            g_ptr_array_add(paths, sl_shard_results(self->shards->pdata[i]));
    }
    const guint done = paths->len;
    g_ptr_array_add(paths, NULL);
    size_t copied = 0;
    return (done == 0 ||
            sl_store_merge(self->database, (const char *const *)paths->pdata, &copied, error)) &&
           (done < self->shards->len || g_file_set_contents(self->complete, "", 0, error));
}

/* If every shard was refused for one kind of reason, that is the plan's status too. */
static sl_exit exit_status(const GPtrArray *shards) {
    const int first = ((const sl_shard *)shards->pdata[0])->exit_status;
    bool refused = first == SL_EXIT_BAD_INPUT || first == SL_EXIT_UNAVAILABLE;
    bool negative = false;
    for (guint i = 0; i < shards->len; i++) {
        const sl_shard *shard = shards->pdata[i];
        refused &= shard->exit_status == first;
        negative |= shard->state == SL_SHARD_FAILED || shard->state == SL_SHARD_NEGATIVE;
    }
    return refused ? (sl_exit)first : negative ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

void sl_fleet_result_clear(sl_fleet_result *result) {
    g_clear_pointer(&result->database, g_free);
    g_clear_pointer(&result->shards, g_ptr_array_unref);
}

bool sl_fleet_run(const sl_fleet_request *request, sl_fleet_result *result, GError **error) {
    g_auto(fleet) self = {.request = request, .lock = -1};
    if (!choose_engine(&self, error) || !lay_out(&self, error) || !parse_only(&self, error))
        return false;
    if (!request->dry_run && (!claim_output(&self, error) || !run_due_shards(&self, error) ||
                              !merge_finished(&self, error)))
        return false;
    sl_progress_end();
    *result = (sl_fleet_result){g_strdup(self.database), g_ptr_array_ref(self.shards),
                                request->dry_run ? SL_EXIT_DONE : exit_status(self.shards)};
    return true;
}
