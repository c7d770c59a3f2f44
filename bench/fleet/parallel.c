/* One GNU parallel for each place, with one shard at a time on each machine. For another
 * machine it sends the script over ssh, and brings the shard's folder back. */
#include "bench/fleet/engine.h"

#include "system/console.h"
#include "system/process.h"
#include "system/words.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define THIS_MACHINE ":"

typedef struct {
    GPid pid;     /* 0 once it has ended */
    int messages; /* a memory file */
} child;

/* Not sl_child_start, whose SIGKILL would leave the shards running: on SIGTERM parallel ends them.
 */
static void end_with_parent(void *unused G_GNUC_UNUSED) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

/* Only numbers pass through parallel's own quoting. */
static GStrv compose_command(const GPtrArray *batch) {
    const char *place = ((const sl_shard *)batch->pdata[0])->place;
    g_autoptr(GStrvBuilder) argv = g_strv_builder_new();
    SL_ADD_WORDS(argv, "parallel", "--jobs", "1");
    const char *const script = "{}/" SL_SHARD_SCRIPT;
    if (place && strcmp(place, THIS_MACHINE) != 0)
        SL_ADD_WORDS(argv, "--sshlogin", place, "--workdir", "...", "--transferfile", script,
                     "--return", "{}/", "--cleanup");
    SL_ADD_WORDS(argv, "sh", script, ":::");
    for (guint i = 0; i < batch->len; i++) {
        g_autofree char *number =
            g_strdup_printf("%zu", ((const sl_shard *)batch->pdata[i])->number);
        g_strv_builder_add(argv, number);
    }
    return g_strv_builder_end(argv);
}

static void start(child *self, const char *folder, const GPtrArray *batch) {
    g_auto(GStrv) argv = compose_command(batch);
    g_autoptr(GError) error = NULL;
    self->messages = memfd_create("messages", MFD_CLOEXEC);
    if (!g_spawn_async_with_fds(folder, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                                end_with_parent, NULL, &self->pid, -1, self->messages,
                                self->messages, &error))
        sl_shards_blame(batch, error->message);
}

static bool is_running(child *self, const GPtrArray *batch) {
    if (self->pid == 0 || waitpid(self->pid, NULL, WNOHANG) == 0)
        return self->pid != 0;
    self->pid = 0;
    g_autofree char *messages = sl_read_descriptor(self->messages);
    g_strchug(messages)[strcspn(messages, "\r\n")] = 0;
    if (*messages)
        sl_shards_blame(batch, messages);
    return false;
}

static size_t count_unended(const GPtrArray *shards) {
    size_t count = 0;
    for (guint i = 0; i < shards->len; i++)
        count += !sl_shard_has_ended(shards->pdata[i]);
    return count;
}

static bool run(const char *folder, const GPtrArray *batches, const GPtrArray *shards,
                GError **error G_GNUC_UNUSED) {
    g_autofree child *children = g_new0(child, batches->len);
    for (guint i = 0; i < batches->len; i++)
        start(&children[i], folder, batches->pdata[i]);
    for (bool running = true; running;) {
        /* Seldom, since a shard may be timing on this machine. */
        g_usleep(G_USEC_PER_SEC / 4);
        size_t waiting = 0;
        running = false;
        for (guint i = 0; i < batches->len; i++) {
            running |= is_running(&children[i], batches->pdata[i]);
            waiting += count_unended(batches->pdata[i]);
        }
        if (running && waiting > 0)
            sl_progress("waiting for %zu of %u shards", waiting, shards->len);
    }
    for (guint i = 0; i < batches->len; i++)
        close(children[i].messages);
    return true;
}

const sl_engine sl_gnu_parallel = {"parallel", "parallel", NULL, run};
