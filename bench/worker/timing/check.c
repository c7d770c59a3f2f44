/* The check: every search of the workload against a plain reference, and a first, rough time. */
#include "bench/worker/caches.h"
#include "bench/worker/timing/reference.h"
#include "bench/worker/timing/sampler.h"

#include <inttypes.h>

typedef struct {
    uint64_t matches;
    uint64_t sum;    /* of the results */
    uint64_t digest; /* of the results in order, and in SL_ALL of every offset */
} answer;

static void take_result(answer *so_far, sl_mode mode, size_t result) {
    so_far->matches += mode == SL_FIRST ? MIN(result, 1) : result;
    so_far->sum += result;
    so_far->digest = sl_mix_in(so_far->digest, result);
}

static const answer *reference_answers(const sl_runner *runner, sl_fixture *fixture) {
    static struct {
        size_t fixture;
        answer *answers;
    } known[3];
    const size_t width = runner->layout->symbol_bytes / 2;
    if (known[width].answers && known[width].fixture == fixture->index)
        return known[width].answers;
    answer *answers =
        (answer *)sl_fixture_memory(fixture, fixture->job_count * sizeof *answers).start;
    for (size_t j = 0; j < fixture->job_count; j++) {
        const sl_layout_job *job = &runner->layout->jobs[j];
        g_autoptr(sl_reference) reference = sl_reference_new(runner, job->pattern);
        for (size_t i = 0; i < job->text_count; i++)
            take_result(&answers[j], fixture->mode,
                        sl_reference_search(reference, job->texts[i], &answers[j].digest));
    }
    known[width].fixture = fixture->index;
    return known[width].answers = answers;
}

/* False if the kernel declines the pattern. */
static bool ask_kernel(const sl_runner *runner, const sl_layout_job *job, answer *got) {
    size_t result = 0;
    sl_runner_prepare(runner, job, 0);
    for (size_t i = 0; i < job->text_count && result != SL_DECLINED; i++) {
        runner->fixture->worker->heartbeat->beats++;
        result = sl_runner_search(runner, job, 0, &job->texts[i], &got->digest);
        take_result(got, runner->fixture->mode, result);
    }
    sl_runner_release(runner, 0);
    return result != SL_DECLINED;
}

static json_t *verdict(const char *status, char *reason) {
    json_t *reply = json_pack("{ss so}", "status", status, "reason", sl_json_text(reason));
    g_free(reason);
    return reply;
}

static char *describe_miss(const sl_runner *runner, size_t job, answer got, answer expected) {
    const sl_string pattern = runner->layout->jobs[job].pattern;
    const size_t bytes = pattern.length * runner->layout->symbol_bytes;
    g_autofree char *shown = sl_escape_bytes(pattern.symbols, MIN(bytes, 40));
    g_autofree char *fault = got.matches == expected.matches
                                 ? g_strdup("matches at the wrong offsets")
                                 : g_strdup_printf("%" PRIu64 " matches, not %" PRIu64 ",",
                                                   got.matches, expected.matches);
    return g_strdup_printf("found %s for the pattern '%s%s'", fault, shown,
                           bytes > 40 ? "..." : "");
}

/* How long a pass takes, with any untimed work. A first pass is cold, so a quick one is redone. */
static double pass_ns(const sl_runner *runner, double first_pass_ns) {
    const sl_jobs all = {0, runner->fixture->job_count};
    const bool singly = sl_searches_singly(runner->fixture);
    /* A guess at what a caller adds, which that pass did not have. */
    first_pass_ns += (double)runner->fixture->caller.bytes / 64 * (double)all.to *
                     (double)runner->layout->jobs[0].text_count;
    const bool prepares_more =
        runner->fixture->prepare == SL_PREPARE_EACH && runner->layout->jobs[0].text_count > 1;
    if (first_pass_ns > 4e6 && !singly && !prepares_more)
        return first_pass_ns;
    const sl_jobs some = {0, first_pass_ns > 1e6 ? (all.to + 15) / 16 : all.to};
    const double share = (double)some.to / (double)all.to;
    const size_t iterations = (size_t)CLAMP(1e5 / (first_pass_ns * share + 1), 1, 1000);
    sl_take_sample(runner, (sl_jobs){0, 0}, 1);
    const double start = sl_own_ns();
    const sl_timing timing = sl_take_sample(runner, some, iterations);
    const double ns = singly || runner->fixture->prepare == SL_PREPARE_ONCE
                          ? sl_own_ns() - start
                          : timing.ns - timing.lost_ns;
    return ns / (double)iterations / share;
}

static json_t *check_cell(sl_worker *worker, size_t cell) {
    sl_runner runner;
    char *reason = sl_runner_load(&runner, worker, cell, 0);
    if (reason)
        return verdict("skipped", reason);
    sl_fixture *fixture = sl_fixture_of(worker, cell);
    sl_worker_blame(worker, SL_NO_CELL);
    const answer *expected = reference_answers(&runner, fixture);
    sl_warm_texts(&runner, (sl_jobs){0, fixture->job_count});
    sl_worker_blame(worker, (int64_t)cell);

    answer total = {0};
    size_t table_bytes = 0;
    const double start = sl_own_ns();
    for (size_t j = 0; j < fixture->job_count; j++) {
        const sl_layout_job *job = &runner.layout->jobs[j];
        answer got = {0};
        if (!ask_kernel(&runner, job, &got))
            return verdict("skipped", g_strdup_printf("it declines patterns of %zu bytes",
                                                      job->pattern.length));
        if (got.digest != expected[j].digest)
            return verdict("wrong", describe_miss(&runner, j, got, expected[j]));
        total.sum += got.sum;
        if (j < fixture->set_jobs) {
            total.matches += got.matches;
            if (runner.kernel->table_bytes && (j == 0 || !fixture->replay))
                table_bytes += runner.kernel->table_bytes(job->pattern.length);
        }
    }
    return json_pack(
        "{ss sI sI sf so}", "status", "ok", "matches", (json_int_t)total.matches, "checksum",
        (json_int_t)total.sum, "pass_ns", pass_ns(&runner, sl_own_ns() - start), "table_bytes",
        runner.kernel->uncounted ? json_null() : json_integer((json_int_t)table_bytes));
}

void sl_task_check(sl_worker *worker) {
    for (size_t cell = 0; cell < json_array_size(worker->cells); cell++)
        sl_worker_reply(worker, (int64_t)cell, check_cell(worker, cell));
}
