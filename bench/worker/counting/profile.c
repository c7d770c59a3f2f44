/* The task "profile": finds where each cell spends its time, by interrupting it on a timer.
 * Replies {"samples" (in all), "object" (the file with most), "at": [its addresses]}. */
#include "bench/worker/counting/searches.h"
#include "system/process.h"

#include <dlfcn.h>
#include <link.h>
#include <signal.h>
#include <sys/time.h>
#include <ucontext.h>

enum { MOST_SAMPLES = 1500, INTERVAL_MICROSECONDS = 97 };
static const double most_seconds = 0.5;

static uintptr_t samples[MOST_SAMPLES];
static volatile sig_atomic_t sample_count, searching;

static void take_sample(int signal, siginfo_t *info, void *context) {
    (void)signal, (void)info;
    const mcontext_t *registers = &((ucontext_t *)context)->uc_mcontext;
    if (!searching || sample_count == MOST_SAMPLES)
        return;
#if defined(__x86_64__)
    samples[sample_count++] = (uintptr_t)registers->gregs[REG_RIP];
#else
    samples[sample_count++] = (uintptr_t)registers->pc;
#endif
}

static void interrupt_every(long microseconds) {
    const struct itimerval interval = {{0, microseconds}, {0, microseconds}};
    sigaction(SIGALRM,
              &(struct sigaction){.sa_sigaction = take_sample, .sa_flags = SA_SIGINFO | SA_RESTART},
              NULL);
    setitimer(ITIMER_REAL, &interval, NULL);
}

static void sample_work(const sl_work *work) {
    const double deadline = sl_seconds() + most_seconds;
    sample_count = 0;
    interrupt_every(INTERVAL_MICROSECONDS);
    for (size_t turn = 0; sample_count < MOST_SAMPLES && sl_seconds() < deadline; turn++) {
        const size_t piece = turn % (work->sets * work->pieces);
        if (work->settle)
            work->settle(work->context, piece);
        searching = 1;
        work->run(work->context, piece, 1);
        searching = 0;
    }
    interrupt_every(0);
}

/* NULL for the worker's own code, which has no name there. */
static const struct link_map *module_of(uintptr_t address) {
    Dl_info symbol;
    struct link_map *module = NULL;
    dladdr1((void *)address, &symbol, (void **)&module, RTLD_DL_LINKMAP);
    return module && *module->l_name ? module : NULL;
}

static json_t *describe_samples(void) {
    const struct link_map *modules[MOST_SAMPLES], *hottest = NULL;
    for (int i = 0; i < sample_count; i++)
        modules[i] = module_of(samples[i]);
    for (int i = 0, most = 0; i < sample_count; i++) {
        int alike = 0;
        for (int j = i; modules[i] && j < sample_count; j++)
            alike += modules[j] == modules[i];
        hottest = alike > most ? modules[i] : hottest;
        most = MAX(most, alike);
    }
    json_t *addresses = json_array();
    for (int i = 0; hottest && i < sample_count; i++)
        if (modules[i] == hottest)
            json_array_append_new(addresses,
                                  json_integer((json_int_t)(samples[i] - hottest->l_addr)));
    /* A path need not be UTF-8. */
    g_autofree char *path = hottest ? g_strescape(hottest->l_name, NULL) : NULL;
    return json_pack("{si ss? so}", "samples", (int)sample_count, "object", path, "at", addresses);
}

void sl_task_profile(sl_worker *worker) {
    for (size_t cell = 0; cell < json_array_size(worker->cells); cell++) {
        sl_searches searches = {0};
        g_autofree char *reason = sl_runner_load(&searches.runner, worker, cell, 0);
        if (reason)
            sl_worker_fail(worker, "%s", reason);
        const sl_work work = sl_searches_work(&searches);
        sample_work(&work);
        sl_searches_end(&searches);
        sl_worker_reply(worker, (int64_t)cell, describe_samples());
    }
}
