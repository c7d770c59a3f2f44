#include "bench/record/record.h"

#include "bench/record/collect.h"
#include "bench/record/preloading.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define LARGEST_FILE ((uint64_t)24 << 20)

enum {
    PAGES_MADE_BYTES = 6 << 20, /* about what one busy needle fills */
    PAGES_STEP_BYTES = 128 << 10,
};

static bool check_path(const char *const *command, const char *path, GError **error) {
    if (strcmp(path, "-") == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "standard output belongs to the command; give -o a file's name");
    sl_note_input("-");
    for (; *command; command++)
        sl_note_input(*command);
    return sl_check_output(path, error);
}

static uint64_t room_for_file(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? MIN(limit.rlim_cur, LARGEST_FILE) : LARGEST_FILE;
}

/* Making the log's pages would slow a short command by a tenth, so this process makes them while it
 * waits. It takes short steps, so as to see at once when the command ends. */
static void make_more_pages(const sl_call_log *log, size_t *made) {
    for (const size_t end = *made + PAGES_STEP_BYTES; *made < end; *made += SL_SMALLEST_PAGE)
        (void)*(const volatile char *)&log->records[*made];
}

/* A signal that is meant for the command must not end this process before the file is written. */
static bool run_relaying_signals(const char *const *command, const sl_preloading *preloading,
                                 const sl_call_log *log, sl_ending *ending, GError **error) {
    static const int awaited[] = {SIGCHLD, SIGHUP,  SIGINT,  SIGQUIT,
                                  SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < G_N_ELEMENTS(awaited); i++)
        sigaddset(&signals, awaited[i]);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    sl_started_command started;
    if (!sl_start_command(&started, command, preloading, NULL, error))
        return false;
    /* Nor must a broken standard error hide how the command ended. */
    signal(SIGPIPE, SIG_IGN);
    for (size_t made = 0; !sl_reap_command(&started, WNOHANG, ending);) {
        if (made < PAGES_MADE_BYTES) {
            make_more_pages(log, &made);
            continue;
        }
        siginfo_t sent;
        if (sigwaitinfo(&signals, &sent) < 0 || sent.si_signo == SIGCHLD)
            continue;
        /* The terminal sends its keys to the command as well. */
        const bool typed =
            sent.si_code == SI_KERNEL && (sent.si_signo == SIGINT || sent.si_signo == SIGQUIT);
        if (!typed && sent.si_pid != started.pid)
            kill(started.pid, sent.si_signo);
    }
    return true;
}

/* With threads side by side, the recorder's time is spread over them. Both it and libc's time are
 * estimates, so the run is never left shorter than its searches. */
static void set_times(sl_recording *recording, const sl_ending *ending, double recorder_ns) {
    double libc_ns = 0;
    for (guint i = 0; i < recording->needles->len; i++)
        libc_ns += g_array_index(recording->needles, sl_needle, i).libc_ns;
    const double run_ns = fmax(ending->wall_ns, ending->cpu_ns);
    const double own_ns = CLAMP(recorder_ns, 0, fmax(run_ns - fmax(libc_ns, 1), 0));
    recording->wall_ns = ending->wall_ns * (1 - own_ns / run_ns);
    recording->cpu_ns = fmax(ending->cpu_ns - own_ns, 0);
}

bool sl_record_command(const char *const *command, const char *path, sl_recorded *recorded,
                       GError **error) {
    g_autofree char *recorder = sl_helper_path("skiploop-recorder.so");
    g_auto(sl_preloading) preloading = {0};
    g_auto(sl_segment) segment = {0};
    sl_ending ending = {0};
    if (!check_path(command, path, error) ||
        !sl_preloading_init(&preloading, (const char *[]){recorder, NULL}, error) ||
        !sl_segment_init(&segment, sizeof(sl_call_log), &preloading, SL_RECORDER_VARIABLE, error) ||
        !run_relaying_signals(command, &preloading, segment.memory, &ending, error))
        return false;

    sl_call_log *log = segment.memory;
    g_autofree char *program = g_path_get_basename(command[0]);
    *recorded = (sl_recorded){.wait_status = ending.wait_status,
                              .still_running = sl_segment_users(&segment),
                              .other_locale = log->other_locale != 0};
    recorded->recording = sl_collect(log, program, room_for_file(), &recorded->calls);
    set_times(recorded->recording, &ending, (double)log->recorder_ns);
    if (recorded->calls == 0)
        recorded->why_no_calls = sl_why_no_calls(command[0], log->head.programs);
    if (recorded->recording->needles->len == 0)
        return true;
    g_autoptr(GBytes) file = sl_recording_encode(recorded->recording);
    recorded->file_bytes = g_bytes_get_size(file);
    return sl_write_binary(path, file, SL_FOR_OWNER, error);
}

void sl_recorded_clear(sl_recorded *recorded) {
    g_clear_pointer(&recorded->recording, sl_recording_free);
    g_clear_pointer(&recorded->why_no_calls, g_free);
}
