#include "bench/worker/timing/gauges.h"

#include "bench/worker/timing/sampler.h"
#include "counters/machine/loops.h"

enum { STEPS = 40000 };

/* Keeps a value in a register, and hides it from the compiler. */
#define OPAQUE(value) __asm__ volatile("" : "+r"(value))

static double latency_ns(void) {
    const double start = sl_now_ns();
    sl_add_chain(STEPS);
    return (sl_now_ns() - start) / (double)STEPS;
}

/* Independent operations: this one slows down when a neighbour shares the core. */
__attribute__((aligned(64), noinline)) static double throughput_ns(void) {
    uint64_t lanes[8] = {0};
    uint64_t addend = 3;
    OPAQUE(addend);
    const double start = sl_now_ns();
    for (int i = 0; i < STEPS / 2; i++) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < G_N_ELEMENTS(lanes); lane++) {
            lanes[lane] += addend;
            OPAQUE(lanes[lane]);
        }
    }
    return (sl_now_ns() - start) / ((double)STEPS / 2);
}

static size_t find_nothing(const void *tables, const void *pattern, size_t m, const void *text,
                           size_t n) {
    (void)tables, (void)pattern, (void)m, (void)text, (void)n;
    return 0;
}

static void list_nothing(const void *tables, const void *pattern, size_t m, const void *text,
                         size_t n, sl_hits *hits) {
    (void)tables, (void)pattern, (void)m, (void)text, (void)n, (void)hits;
}

static double floor_ns(sl_fixture *fixture) {
    static const sl_kernel empty = {
        .wildcards = 1, .count = find_nothing, .first = find_nothing, .all = list_nothing};
    sl_runner runner;
    g_free(sl_runner_open(&runner, fixture, &empty));
    runner.seeks_nul = false;
    sl_jobs jobs = {0, 0};
    size_t searches = 0;
    while (jobs.to < fixture->job_count && searches < 256)
        searches += runner.layout->jobs[jobs.to++].text_count;
    const size_t iterations = 1 + 2048 / MAX(searches, 1);
    sl_runner_run(&runner, jobs, 1 + iterations / 8);
    const double start = sl_now_ns();
    sl_runner_run(&runner, jobs, iterations);
    return (sl_now_ns() - start) / (double)(searches * iterations);
}

static json_t *load_ns(sl_fixture *fixture) {
    const sl_memory text = sl_fixture_layout(fixture, 1, false)->text;
    const size_t skip = -(uintptr_t)text.start % 64;
    if (sl_searches_singly(fixture) || text.bytes < skip + 2 * SL_BLOCK_BYTES)
        return json_null();
    const size_t blocks = (text.bytes - skip) / SL_BLOCK_BYTES;
    const size_t passes = 1 + (2 << 20) / text.bytes;
    if (passes > 1)
        sl_load_blocks(text.start + skip, blocks);
    const double start = sl_now_ns();
    for (size_t i = 0; i < passes; i++)
        sl_load_blocks(text.start + skip, blocks);
    return json_real((sl_now_ns() - start) / (double)(passes * blocks * SL_BLOCK_BYTES));
}

json_t *sl_read_gauges(sl_fixture *fixture) {
    sl_worker_blame(fixture->worker, SL_NO_CELL);
    const double latency = latency_ns();
    const double throughput = throughput_ns();
    const double floor = floor_ns(fixture);
    return json_pack("{so so so so}", "latency_ns", sl_json_number(latency), "throughput_ns",
                     sl_json_number(throughput), "floor_ns", sl_json_number(floor), "load_ns",
                     load_ns(fixture));
}
