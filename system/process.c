#include "system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* A kernel that prints without end must not fill the memory. */
#define OUTPUT_LIMIT ((off_t)256 << 20)

double sl_seconds(void) {
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

bool sl_pin(int cpu, GError **error) {
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET((size_t)cpu, &only);
    return sched_setaffinity(0, sizeof only, &only) == 0 ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot run on CPU %d: %s", cpu, g_strerror(errno));
}

static struct {
    const int number;
    const sighandler_t ours;
    sighandler_t inherited;
} changed_signals[] = {
    {SIGCHLD, SIG_DFL, SIG_DFL}, {SIGALRM, SIG_DFL, SIG_DFL}, {SIGXFSZ, SIG_IGN, SIG_DFL}};
static sigset_t inherited_mask;

bool sl_reset_inherited_state(GError **error) {
    /* Open the wrong way round, so that using one still fails as if it were closed. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 &&
            open("/dev/null", O_CLOEXEC | (descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY)) !=
                descriptor)
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot open /dev/null: %s",
                           g_strerror(errno));
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < G_N_ELEMENTS(changed_signals); i++) {
        changed_signals[i].inherited = signal(changed_signals[i].number, changed_signals[i].ours);
        sigaddset(&signals, changed_signals[i].number);
    }
    sigprocmask(SIG_UNBLOCK, &signals, &inherited_mask);
    return true;
}

void sl_restore_inherited_state(void) {
    for (size_t i = 0; i < G_N_ELEMENTS(changed_signals); i++)
        signal(changed_signals[i].number, changed_signals[i].inherited);
    sigprocmask(SIG_SETMASK, &inherited_mask, NULL);
}

void sl_outcome_clear(sl_outcome *outcome) {
    g_clear_pointer(&outcome->out, g_free);
    g_clear_pointer(&outcome->err, g_free);
}

char *sl_read_descriptor(int descriptor) {
    const size_t size = (size_t)MAX(lseek(descriptor, 0, SEEK_CUR), 0);
    char *text = g_malloc(size + 1);
    const ssize_t got = pread(descriptor, text, size, 0);
    text[MAX(got, 0)] = '\0';
    return text;
}

static int open_output(void) {
    const int descriptor = memfd_create("output", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (descriptor >= 0 && ftruncate(descriptor, OUTPUT_LIMIT) == 0)
        fcntl(descriptor, F_ADD_SEALS, F_SEAL_GROW);
    return descriptor;
}

/* Between fork and exec: only async-signal-safe calls. */
G_GNUC_NORETURN static void become(const sl_child *child, pid_t parent, const char *program,
                                   const char *const *argv, const int *shared,
                                   size_t shared_count) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(127);
    /* A group of its own: Ctrl-C must not look like a crash of the kernel being measured. */
    setpgid(0, 0);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0)
        dup2(nothing, STDIN_FILENO);
    dup2(child->out, STDOUT_FILENO);
    dup2(child->err, STDERR_FILENO);
    for (size_t i = 0; i < shared_count; i++)
        fcntl(shared[i], F_SETFD, 0);
    execv(program, (char *const *)argv);
    _exit(127);
}

bool sl_child_start(sl_child *child, const char *const *argv, const int *shared,
                    size_t shared_count, GError **error) {
    g_autofree char *program = g_find_program_in_path(argv[0]);
    if (!program)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is not installed", argv[0]);
    const pid_t parent = getpid();
    *child = (sl_child){.pid = -1, .out = open_output(), .err = open_output()};
    if (child->out >= 0 && child->err >= 0)
        child->pid = fork();
    if (child->pid == 0)
        become(child, parent, program, argv, shared, shared_count);
    if (child->pid > 0)
        return true;
    sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot start %s: %s", argv[0], g_strerror(errno));
    close(child->out);
    close(child->err);
    return false;
}

static bool reap(sl_child *child, int flags, sl_outcome *outcome) {
    int status = 0;
    const long reaped = TEMP_FAILURE_RETRY(waitpid(child->pid, &status, flags));
    if (reaped == 0)
        return false;
    if (reaped < 0) {
        char *cause = g_strconcat("cannot learn how the process ended: ", g_strerror(errno), NULL);
        *outcome = (sl_outcome){.status = -1, .out = g_strdup(""), .err = cause};
    } else {
        *outcome = (sl_outcome){.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                                .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                                .out = sl_read_descriptor(child->out),
                                .err = sl_read_descriptor(child->err)};
    }
    close(child->out);
    close(child->err);
    return true;
}

bool sl_child_wait(sl_child *child, double seconds, sl_outcome *outcome) {
    if (isinf(seconds))
        return reap(child, 0, outcome);
    const double deadline = sl_seconds() + seconds;
    /* Without pidfd (before Linux 5.3), poll only sleeps, so it wakes often. */
    struct pollfd exit = {.fd = (int)syscall(SYS_pidfd_open, child->pid, 0), .events = POLLIN};
    bool ended = reap(child, WNOHANG, outcome);
    while (!ended && sl_seconds() < deadline) {
        poll(&exit, 1, exit.fd < 0 ? 2 : (int)CLAMP((deadline - sl_seconds()) * 1e3, 1, 1e6));
        ended = reap(child, WNOHANG, outcome);
    }
    if (exit.fd >= 0)
        close(exit.fd);
    return ended;
}

void sl_child_kill(sl_child *child, sl_outcome *outcome) {
    kill(-child->pid, SIGKILL);
    kill(child->pid, SIGKILL);
    reap(child, 0, outcome);
}

bool sl_run_program(const char *const *argv, sl_outcome *outcome, GError **error) {
    sl_child child;
    return sl_child_start(&child, argv, NULL, 0, error) && reap(&child, 0, outcome);
}
