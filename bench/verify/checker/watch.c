#include "bench/verify/checker/watch.h"

#include "bench/verify/checker/fence.h"
#include "bench/verify/checker/layout.h"
#include "bench/verify/checker/sweep.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define OUTPUT_BYTES 4096
#define TICK_SECONDS 0.01
#define SECONDS_A_COMPARISON 5e-8 /* generous: unoptimised, or under a sanitizer */
#define LONGEST_WAIT 30.0

static sl_shared_state *watched;

static void *shared_memory(size_t bytes) {
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        sl_checker_fails("map memory");
    return memory;
}

void sl_subject_open(sl_subject *subject, const sl_kernel *kernel, const sl_checker_task *task,
                     size_t input_bytes) {
    *subject = (sl_subject){.kernel = kernel,
                            .task = task,
                            .shortest = MAX(MAX(kernel->min_length, 1), task->shortest),
                            .longest = MIN(kernel->max_length ? kernel->max_length : SIZE_MAX,
                                           task->longest ? task->longest : SIZE_MAX),
                            .shared = shared_memory(sizeof(sl_shared_state)),
                            .output = memfd_create("output", MFD_ALLOW_SEALING)};
    const size_t room = sl_sweep_room(subject) + input_bytes;
    subject->shared->trial.pattern.symbols = shared_memory(room * sizeof(uint32_t));
    subject->shared->trial.text.symbols = shared_memory(room * sizeof(uint32_t));
    if (ftruncate(subject->output, OUTPUT_BYTES) != 0 ||
        fcntl(subject->output, F_ADD_SEALS, F_SEAL_GROW) != 0)
        sl_checker_fails("collect output");
    subject->printed =
        mmap(NULL, OUTPUT_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, subject->output, 0);
    if (subject->printed == MAP_FAILED)
        sl_checker_fails("collect output");
}

static void on_bad_address(int number, siginfo_t *signal, void *context) {
    (void)context;
    sl_finding *finding = &watched->finding;
    if (sl_explain_address(signal->si_addr, finding->what, sizeof finding->what)) {
        finding->fault = SL_OVERRUN;
        _exit(EXIT_FAILURE);
    }
    raise(number);
}

static void become_runner(const sl_subject *subject) {
    static char stack[1 << 16];
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    watched = subject->shared;
    dup2(subject->output, STDOUT_FILENO);
    dup2(subject->output, STDERR_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    const struct sigaction action = {.sa_sigaction = on_bad_address,
                                     .sa_flags = (int)(SA_SIGINFO | SA_ONSTACK | SA_RESETHAND)};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
}

static double cpu_seconds(pid_t child) {
    clockid_t clock;
    struct timespec used = {0};
    if (clock_getcpuclockid(child, &clock) == 0)
        clock_gettime(clock, &used);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

static bool sleeps(pid_t child) {
    g_autofree char *path = g_strdup_printf("/proc/%d/stat", (int)child);
    g_autofree char *status = NULL;
    return g_file_get_contents(path, &status, NULL, NULL) && strstr(status, ") S ");
}

double sl_allowed_seconds(const sl_trial *trial, double patience) {
    const double m = (double)trial->pattern.length;
    return patience +
           MIN(LONGEST_WAIT, SECONDS_A_COMPARISON * (m + 8) * (m + (double)trial->text.length));
}

/* Waiting for a busy machine is not hanging, so the wall clock does not count. */
static bool ends(const sl_shared_state *shared, pid_t child, double patience, int *status) {
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGCHLD);
    sigprocmask(SIG_BLOCK, &endings, NULL);
    uint64_t beats = shared->beats;
    double since = 0;
    for (pid_t ended = 0; (ended = waitpid(child, status, WNOHANG)) != child;) {
        if (ended < 0)
            sl_checker_fails("wait for its process");
        if (sigtimedwait(&endings, NULL, &(struct timespec){0, (long)(TICK_SECONDS * 1e9)}) > 0)
            continue;
        const double used = cpu_seconds(child);
        if (shared->beats != beats) {
            beats = shared->beats;
            since = used;
        } else if (sleeps(child)) {
            since -= TICK_SECONDS;
        }
        if (used - since > sl_allowed_seconds(&shared->trial, patience)) {
            kill(child, SIGKILL);
            waitpid(child, status, 0);
            return false;
        }
    }
    return true;
}

/* The line that says most: a sanitizer's report opens with a rule. */
static void quote_output(const sl_subject *subject, sl_finding *finding) {
    g_autofree char *output = g_strndup(subject->printed, OUTPUT_BYTES);
    const char *line = strstr(output, "AddressSanitizer: ");
    const char *end = line ? strstr(line, " on ") : NULL;
    if (!line)
        line = output + strspn(output, "\n");
    const size_t used = strlen(finding->what);
    if (*line)
        snprintf(finding->what + used, sizeof finding->what - used, ": %.*s",
                 (int)(end ? (size_t)(end - line) : strcspn(line, "\n")), line);
}

static void name_ending(sl_finding *finding, bool ended, int status) {
    finding->fault = ended ? SL_CRASH : SL_HANG;
    if (!ended)
        snprintf(finding->what, sizeof finding->what, "hangs");
    else if (WIFSIGNALED(status))
        snprintf(finding->what, sizeof finding->what, "crashes (%s)",
                 g_strsignal(WTERMSIG(status)));
    else
        snprintf(finding->what, sizeof finding->what, "exits with status %d", WEXITSTATUS(status));
}

sl_finding sl_watch(const sl_subject *subject, void (*run)(const sl_subject *, const void *),
                    const void *argument, double patience) {
    sl_shared_state *shared = subject->shared;
    shared->finding = (sl_finding){.fault = SL_NO_FAULT};
    shared->finished = false;
    memset((char *)subject->printed, 0, OUTPUT_BYTES);
    lseek(subject->output, 0, SEEK_SET);
    const pid_t child = fork();
    if (child < 0)
        sl_checker_fails("start a process");
    if (child == 0) {
        become_runner(subject);
        run(subject, argument);
        shared->finished = true;
        _exit(EXIT_SUCCESS);
    }
    int status = 0;
    const bool ended = ends(shared, child, patience, &status);
    sl_finding finding = shared->finding;
    if (!shared->finished && finding.fault == SL_NO_FAULT)
        name_ending(&finding, ended, status);
    if (finding.fault == SL_PRINTS || finding.fault == SL_CRASH)
        quote_output(subject, &finding);
    return finding;
}
