#include "bench/worker/timing/sampler.h"

#include "bench/worker/caches.h"
#include "bench/worker/timing/gbench.h"
#include "counters/machine/loops.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>

/* The wall and CPU clocks are read a moment apart, so a smaller gap is no preemption. */
static const double least_lost_ns = 5000;

static double read_clock(clockid_t clock) {
    /* From a recent origin, since a double holds only 104 days of nanoseconds. */
    static time_t origin;
    struct timespec now;
    clock_gettime(clock, &now);
    if (clock == CLOCK_MONOTONIC) {
        origin = origin ? origin : now.tv_sec;
        now.tv_sec -= origin;
    }
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

double sl_now_ns(void) {
    return read_clock(CLOCK_MONOTONIC);
}

/* A kernel that spins on a process of its own looks preempted, and is not. */
static bool has_children(void) {
    siginfo_t child;
    return waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) == 0;
}

double sl_own_ns(void) {
    static struct {
        double own, wall, cpu;
        long waits;
    } last;
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    const bool waited = usage.ru_nvcsw != last.waits || has_children();
    const double cpu = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    const double wall = sl_now_ns();
    last.own += waited ? wall - last.wall : fmin(wall - last.wall, cpu - last.cpu);
    last.wall = wall;
    last.cpu = cpu;
    last.waits = usage.ru_nvcsw;
    return last.own;
}

/* Without the barriers, a short search would run in the shadow of the clock's own arithmetic, whose
 * cost is then taken out in full. */
static double start_span(void) {
    const double start = sl_now_ns();
    sl_await_instructions();
    return start;
}

static double end_span(double start) {
    sl_await_instructions();
    return sl_now_ns() - start;
}

typedef struct {
    const sl_runner *runner;
    sl_jobs jobs;
    uint64_t checksum;
    /* For manual timing. */
    double timed_ns, lost_ns;
    size_t spans;
} sample;

static double run_whole(void *context, size_t iterations) {
    sample *s = context;
    s->checksum = sl_runner_run(s->runner, s->jobs, iterations);
    return 0;
}

/* Warm, prepared once: tables are made for a batch of jobs, and then its searches are timed. */
static void run_batches(sample *s) {
    const sl_runner *runner = s->runner;
    for (size_t from = s->jobs.from; from < s->jobs.to; from += runner->slots) {
        const sl_jobs batch = {from, MIN(from + runner->slots, s->jobs.to)};
        for (size_t j = batch.from; j < batch.to; j++)
            sl_runner_prepare(runner, &runner->layout->jobs[j], j - from);
        const double start = start_span();
        s->checksum += sl_runner_run_prepared(runner, batch);
        s->timed_ns += end_span(start);
        s->spans++;
        for (size_t j = batch.from; j < batch.to; j++)
            sl_runner_release(runner, j - from);
    }
}

static void run_singly(sample *s, const sl_layout_job *job) {
    const sl_runner *runner = s->runner;
    const bool once = runner->fixture->prepare == SL_PREPARE_ONCE;
    if (once)
        sl_runner_prepare(runner, job, 0);
    for (size_t i = 0; i < job->text_count; i++) {
        runner->fixture->worker->heartbeat->beats++;
        sl_evict(runner, job, &job->texts[i]);
        sl_run_caller(runner, job, &job->texts[i]);
        const double start = start_span();
        if (!once)
            sl_runner_prepare(runner, job, 0);
        s->checksum += sl_runner_search(runner, job, 0, &job->texts[i], NULL);
        if (!once)
            sl_runner_release(runner, 0);
        s->timed_ns += end_span(start);
        s->spans++;
    }
    if (once)
        sl_runner_release(runner, 0);
}

static double run_in_spans(void *context, size_t iterations) {
    sample *s = context;
    const double cpu_start = sl_own_ns();
    const double start = sl_now_ns();
    for (size_t i = 0; i < iterations; i++) {
        if (!sl_searches_singly(s->runner->fixture))
            run_batches(s);
        else
            for (size_t j = s->jobs.from; j < s->jobs.to; j++)
                run_singly(s, &s->runner->layout->jobs[j]);
    }
    const double wall = sl_now_ns() - start;
    const double lost = wall - (sl_own_ns() - cpu_start);
    /* Lost time counts only if it cannot have fallen between the timed spans. */
    s->lost_ns = lost > wall - s->timed_ns ? lost : 0;
    return s->timed_ns;
}

static double do_nothing(void *context, size_t iterations) {
    (void)context, (void)iterations;
    return 0;
}

typedef struct {
    double sample_ns, span_ns;
} timer_cost;

/* The least seen, so that taking it out cannot flatter a kernel. */
static timer_cost cost_of_timing(void) {
    enum { TRIES = 12, SPANS = 64 };
    static timer_cost cost = {INFINITY, INFINITY};
    for (int left = isinf(cost.span_ns) ? TRIES : 0; left > 0; left--) {
        cost.sample_ns = fmin(cost.sample_ns, sl_gbench_sample(do_nothing, NULL, 1, false).real_ns);
        double total = 0;
        for (int i = 0; i < SPANS; i++)
            total += end_span(start_span());
        cost.span_ns = fmin(cost.span_ns, total / (double)SPANS);
    }
    return cost;
}

sl_timing sl_take_sample(const sl_runner *runner, sl_jobs jobs, size_t iterations) {
    const timer_cost cost = cost_of_timing();
    const bool manual =
        sl_searches_singly(runner->fixture) || runner->fixture->prepare != SL_PREPARE_EACH;
    sample s = {.runner = runner, .jobs = jobs};
    const double own_start = sl_own_ns();
    const double start = sl_now_ns();
    const sl_gbench_time time =
        sl_gbench_sample(manual ? run_in_spans : run_whole, &s, iterations, manual);
    const double preempted = sl_now_ns() - start - (sl_own_ns() - own_start);
    const double overhead = manual ? (double)s.spans * cost.span_ns : cost.sample_ns;
    /* The timer's cost is known only to a few percent, and that bounds what it can resolve. */
    const double ns = fmax(time.real_ns - overhead, fmax(overhead / 32, 1));
    const double lost = fmin(manual ? s.lost_ns : time.real_ns - time.cpu_ns, preempted);
    return (sl_timing){ns, lost > least_lost_ns && lost < ns ? lost : 0, s.checksum};
}

static double time_preparations(const sl_runner *runner, size_t count) {
    const double start = sl_own_ns();
    for (size_t i = 0, job = 0; i < count; i++) {
        sl_runner_prepare(runner, &runner->layout->jobs[job], 0);
        sl_runner_release(runner, 0);
        job = job + 1 < runner->fixture->job_count ? job + 1 : 0;
    }
    return sl_own_ns() - start;
}

double sl_time_preparation(const sl_runner *runner) {
    const double long_enough_ns = 20000;
    const size_t patterns = runner->fixture->replay ? 1 : runner->fixture->set_jobs;
    for (size_t sets = 1;; sets *= 4) {
        const double ns = time_preparations(runner, sets * patterns) - time_preparations(runner, 0);
        if (ns > long_enough_ns)
            return ns / (double)sets;
    }
}
