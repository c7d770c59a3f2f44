/* A round: the rivals of one workload take turns, in random order, at all four code offsets. */
#include "bench/results/results.h"
#include "bench/worker/caches.h"
#include "bench/worker/timing/gauges.h"
#include "bench/worker/timing/sampler.h"
#include "counters/machine/throttle.h"
#include "counters/machine/width.h"
#include "toolchain/catalog/variant.h"

#include <math.h>

/* A sample this long does not notice that its code began cold. */
static const double self_warming_ns = 400e3;
/* Long enough to load the code and train the predictor. */
static const double warming_ns = 30e3;

typedef struct {
    size_t cell;
    sl_runner runners[SL_CODE_OFFSETS];
    size_t parts, iterations, steps;
    double last_job_ns;
    uint64_t checksum;
    json_t *samples;
} rival;

static void load_rival(sl_worker *worker, size_t cell, rival *loaded) {
    const json_t *request = json_array_get(worker->cells, cell);
    *loaded = (rival){.cell = cell,
                      .parts = sl_request_size(request, "parts"),
                      .iterations = sl_request_size(request, "iterations"),
                      .steps = sl_request_size(request, "steps"),
                      .samples = json_array()};
    for (size_t offset = 0; offset < SL_CODE_OFFSETS; offset++) {
        const char *reason = sl_runner_load(&loaded->runners[offset], worker, cell, offset);
        if (reason && !loaded->runners[offset].layout->unusable)
            sl_worker_fail(worker, "a checked kernel changed: %s", reason);
        if (reason) { /* huge pages can run out after the check */
            sl_worker_reply(worker, (int64_t)cell, json_pack("{ss}", "skipped", reason));
            sl_worker_end(worker);
        }
    }
}

/* Searches the last `share` of a job's text. The end stays the end, for kernels with a sentinel. */
static void search_tail(const sl_runner *runner, const sl_layout_job *job, double share) {
    const size_t texts = (size_t)ceil(share * (double)job->text_count);
    sl_runner_prepare(runner, job, 0);
    for (size_t i = job->text_count - texts; i < job->text_count; i++) {
        const sl_string whole = job->texts[i];
        const double skipped = 1 - share * (double)job->text_count / (double)texts;
        const size_t alignment = runner->layout->padding ? SL_TABLE_ALIGNMENT : 1; /* as promised */
        const size_t skip = (size_t)(skipped * (double)whole.length) / alignment * alignment;
        const sl_string tail = {(uint8_t *)whole.symbols + skip * runner->layout->symbol_bytes,
                                whole.length - skip};
        sl_runner_search(runner, job, 0, &tail, NULL);
    }
    sl_runner_release(runner, 0);
}

/* Preparing for each of a job's lines could take a hundred times as long as searching them. */
static void search_prepared(const sl_runner *runner, sl_jobs jobs) {
    for (size_t j = jobs.from; j < jobs.to; j++) {
        sl_runner_prepare(runner, &runner->layout->jobs[j], 0);
        sl_runner_run_prepared(runner, (sl_jobs){j, j + 1});
        sl_runner_release(runner, 0);
    }
}

/* Warms the code on the jobs before the timed ones, since a predictor would learn those. */
static void warm_code(const sl_runner *runner, sl_jobs timed, double job_ns) {
    const size_t end = timed.from > 0 ? timed.from : runner->fixture->job_count;
    const size_t count = MIN(end, (timed.to - timed.from + 7) / 8);
    const sl_jobs before = {end - count, end};
    if (runner->layout->padding)
        sl_warm_texts(runner, before);
    /* A tail may lack the first match, and take far longer than the whole. */
    if (job_ns > warming_ns && runner->fixture->mode != SL_FIRST)
        search_tail(runner, &runner->layout->jobs[end - 1], warming_ns / job_ns);
    else if (runner->fixture->prepare == SL_PREPARE_ONCE)
        search_prepared(runner, before);
    else
        sl_runner_run(runner, before, 1);
}

/* An interrupt in the wrong place leaves no reading. A clock too coarse for any gives zeros. */
static sl_width_reading read_width(void) {
    for (int tries = 0; tries < 4; tries++) {
        const sl_width_reading reading = sl_read_width();
        if (isfinite(reading.width))
            return reading;
    }
    return (sl_width_reading){0, 0};
}

static void take_turn(sl_worker *worker, rival *r, size_t step, size_t offset, size_t position) {
    const sl_runner *runner = &r->runners[offset];
    const size_t jobs = runner->fixture->job_count;
    const size_t part = step % r->parts;
    const sl_jobs timed = {jobs * part / r->parts, jobs * (part + 1) / r->parts};
    sl_worker_blame(worker, (int64_t)r->cell);
    const sl_width_reading before = read_width();
    if (r->last_job_ns < self_warming_ns)
        warm_code(runner, timed, r->last_job_ns);
    sl_warm_texts(runner, timed);
    const sl_timing timing = sl_take_sample(runner, timed, r->iterations);
    const sl_width_reading after = read_width();
    r->last_job_ns =
        (timing.ns - timing.lost_ns) / (double)((timed.to - timed.from) * r->iterations);
    r->checksum += timing.checksum;
    json_array_append_new(r->samples,
                          json_pack("[iiiffff]", (int)position, (int)step, (int)offset, timing.ns,
                                    timing.lost_ns, fmin(before.width, after.width),
                                    (before.cycle_ns + after.cycle_ns) / 2));
}

static void shuffle(sl_random *random, rival *rivals, size_t count) {
    for (size_t i = count; i > 1; i--) {
        const size_t other = sl_random_below(random, i);
        const rival moved = rivals[i - 1];
        rivals[i - 1] = rivals[other];
        rivals[other] = moved;
    }
}

void sl_task_round(sl_worker *worker) {
    const size_t count = json_array_size(worker->cells);
    const size_t turn = sl_request_size(worker->task, "turn");
    g_autofree rival *rivals = g_new0(rival, count);
    size_t steps = 0;
    for (size_t cell = 0; cell < count; cell++) {
        load_rival(worker, cell, &rivals[cell]);
        steps = MAX(steps, rivals[cell].steps);
    }

    json_t *gauges = json_array();
    size_t position = 0;
    sl_throttle throttle = {0};
    for (size_t step = 0; step < steps; step++) {
        /* A Latin square: every four steps use all offsets, and a part meets each in turn. */
        const size_t offset = (step + step / SL_CODE_OFFSETS + turn) % SL_CODE_OFFSETS;
        shuffle(&worker->random, rivals, count);
        for (size_t i = 0; i < count; i++) {
            if (step >= rivals[i].steps)
                continue;
            sl_lift_throttle(&throttle);
            take_turn(worker, &rivals[i], step, offset, position++);
        }
        if (step % 5 == 2)
            json_array_append_new(gauges, sl_read_gauges(sl_fixture_of(worker, 0)));
    }

    for (const rival *r = rivals; r < rivals + count; r++) {
        const sl_runner *runner = &r->runners[turn % SL_CODE_OFFSETS];
        sl_worker_blame(worker, (int64_t)r->cell);
        json_t *prepare = runner->kernel->prepare ? json_real(sl_time_preparation(runner)) : NULL;
        sl_worker_reply(worker, (int64_t)r->cell,
                        json_pack("{so sI so?}", "samples", r->samples, "checksum",
                                  (json_int_t)r->checksum, "prepare_ns", prepare));
    }
    sl_worker_reply(worker, SL_NO_CELL, json_pack("{so}", "gauges", gauges));
}
