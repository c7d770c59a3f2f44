#include "bench/try/rerun.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <xxhash.h>

enum { BUFFER_BYTES = 64 << 10, MESSAGE_BYTES = 300, POLL_MS = 20 };

struct sl_rerunner {
    const char *const *command;
    int streams[3]; /* files, so that nothing has to run beside the command to feed or drain it */
    off_t input_start;
};

static bool fail_on(const char *what, GError **error) {
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot keep the command's %s in %s: %s", what,
                   g_get_tmp_dir(), g_strerror(errno));
}

static int nameless_file(void) {
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "skiploop-XXXXXX", NULL);
    const int file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (file >= 0)
        unlink(path);
    return file;
}

/* New files each time: a process that the last run left behind may still write to the old. */
static bool start(sl_rerunner *self, const sl_preloading *preloading, int input,
                  sl_started_command *started, GError **error) {
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        if (self->streams[stream] >= 0)
            close(self->streams[stream]);
        if ((self->streams[stream] = nameless_file()) < 0)
            return fail_on("output", error);
    }
    const int streams[] = {input, self->streams[STDOUT_FILENO], self->streams[STDERR_FILENO]};
    return sl_start_command(started, self->command, preloading, streams, error);
}

/* Copies standard input to the command and to `saved`, and closes `to_command` at its end. Many a
 * pipe is neither written nor closed, so this stops when the command does. */
static bool relay_input(int to_command, int saved, const sl_started_command *started,
                        sl_ending *ending, GError **error) {
    char buffer[BUFFER_BYTES];
    ssize_t held = 0, sent = 0;
    bool flowing = true, ended = false, kept = true;
    const sighandler_t usual = signal(SIGPIPE, SIG_IGN);
    fcntl(to_command, F_SETFL, O_NONBLOCK);
    while (flowing && kept && !(ended = sl_reap_command(started, WNOHANG, ending))) {
        struct pollfd ready = sent < held ? (struct pollfd){to_command, POLLOUT, 0}
                                          : (struct pollfd){STDIN_FILENO, POLLIN, 0};
        if (poll(&ready, 1, POLL_MS) <= 0)
            continue;
        if (sent < held) {
            const ssize_t written = write(to_command, buffer + sent, (size_t)(held - sent));
            flowing = written >= 0 || errno == EAGAIN;
            sent += MAX(written, 0);
            continue;
        }
        held = read(STDIN_FILENO, buffer, sizeof buffer);
        sent = 0;
        flowing = held > 0;
        errno = ENOSPC; /* a short write sets none */
        kept = !flowing || write(saved, buffer, (size_t)held) == held || fail_on("input", error);
    }
    close(to_command);
    signal(SIGPIPE, usual);
    if (!ended)
        sl_reap_command(started, 0, ending);
    return kept;
}

static bool run_on_pipe(sl_rerunner *self, const sl_preloading *preloading, sl_ending *ending,
                        GError **error) {
    int ends[2];
    if ((self->streams[STDIN_FILENO] = nameless_file()) < 0 || pipe2(ends, O_CLOEXEC) != 0)
        return fail_on("input", error);
    sl_started_command started;
    const bool running = start(self, preloading, ends[0], &started, error);
    close(ends[0]);
    if (!running)
        close(ends[1]);
    return running && relay_input(ends[1], self->streams[STDIN_FILENO], &started, ending, error);
}

sl_rerunner *sl_rerunner_new(const char *const *command, const sl_preloading *preloading,
                             double *wall_ns, GError **error) {
    g_autoptr(sl_rerunner) self = g_new(sl_rerunner, 1);
    *self = (sl_rerunner){command, {-1, -1, -1}, 0};
    struct stat input = {0};
    fstat(STDIN_FILENO, &input);
    const bool piped = S_ISFIFO(input.st_mode) || S_ISSOCK(input.st_mode);
    if (!piped) {
        self->streams[STDIN_FILENO] = isatty(STDIN_FILENO)
                                          ? open("/dev/null", O_RDONLY | O_CLOEXEC)
                                          : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
        self->input_start = MAX(lseek(STDIN_FILENO, 0, SEEK_CUR), 0);
    }
    sl_rerun first = {0};
    if (!(piped ? run_on_pipe(self, preloading, &first.ending, error)
                : sl_run_again(self, preloading, &first, error)))
        return NULL;
    *wall_ns = first.ending.wall_ns;
    return g_steal_pointer(&self);
}

static uint64_t hash_of(int file) {
    char buffer[BUFFER_BYTES];
    uint64_t hash = 0;
    ssize_t got = 0;
    for (off_t at = 0; (got = pread(file, buffer, sizeof buffer, at)) > 0; at += got)
        hash = XXH3_64bits_withSeed(buffer, (size_t)got, hash);
    return hash;
}

bool sl_run_again(sl_rerunner *rerunner, const sl_preloading *preloading, sl_rerun *run,
                  GError **error) {
    const int input = rerunner->streams[STDIN_FILENO];
    lseek(input, rerunner->input_start, SEEK_SET);
    sl_started_command started;
    if (!start(rerunner, preloading, input, &started, error))
        return false;
    sl_reap_command(&started, 0, &run->ending);
    run->hashes[SL_STANDARD_OUTPUT] = hash_of(rerunner->streams[STDOUT_FILENO]);
    run->hashes[SL_STANDARD_ERROR] = hash_of(rerunner->streams[STDERR_FILENO]);
    run->hashes[SL_EXIT_STATUS] = (uint64_t)run->ending.wait_status;
    return true;
}

char *sl_last_message(const sl_rerunner *rerunner) {
    const int file = rerunner->streams[STDERR_FILENO];
    char tail[MESSAGE_BYTES + 1] = "";
    const off_t size = lseek(file, 0, SEEK_END);
    if (pread(file, tail, MESSAGE_BYTES, MAX(size - MESSAGE_BYTES, 0)) <= 0 || !*g_strchomp(tail))
        return NULL;
    const char *newline = strrchr(tail, '\n');
    return g_strdup(newline ? newline + 1 : tail);
}

void sl_rerunner_free(sl_rerunner *rerunner) {
    for (size_t i = 0; rerunner && i < G_N_ELEMENTS(rerunner->streams); i++)
        if (rerunner->streams[i] >= 0)
            close(rerunner->streams[i]);
    g_free(rerunner);
}
