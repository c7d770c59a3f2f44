/* Latencies by chasing pointers round a ring, and bandwidths by streaming through a buffer. */
#include "counters/calibration/probing_private.h"
#include "counters/machine/loops.h"
#include "counters/probes/probes.h"
#include "system/aligned.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define LINE_BYTES 64
#define CHASE_STEPS 4096

enum { STREAM_BYTES = 1 << 20, PAGES_BEYOND_TLB = 320 };

static void chase(void *probe) {
    sl_probe_work(probe).run(probe, 0, 1);
}

static double load_cycles(sl_probing *probing, size_t lines, size_t stride) {
    sl_probe ring = {
        .kind = SL_PROBE_CHASE, .steps = CHASE_STEPS, .lines = lines, .stride = stride};
    if (!sl_probe_init(&ring))
        return NAN;
    sl_probe_work(&ring).warm(&ring);
    const double cycles = sl_probe_cycles(probing, chase, &ring);
    sl_probe_clear(&ring);
    return cycles / CHASE_STEPS;
}

typedef struct {
    uint8_t *bytes;
    size_t size, passes;
} stream;

static void load_stream(void *context) {
    const stream *buffer = context;
    for (size_t pass = 0; pass < buffer->passes; pass++)
        sl_load_blocks(buffer->bytes, buffer->size / SL_BLOCK_BYTES);
}

static double line_cycles(sl_probing *probing, size_t size) {
    stream buffer = {sl_aligned_alloc(size, SL_BLOCK_BYTES), size, MAX(STREAM_BYTES / size, 1)};
    memset(buffer.bytes, 1, size);
    const double cycles = sl_probe_cycles(probing, load_stream, &buffer);
    free(buffer.bytes);
    return cycles * LINE_BYTES / (double)(size * buffer.passes);
}

/* One line in each page, and each in another set, so that all stay in the L1. */
static void probe_tlb(sl_probing *probing, sl_core *core) {
    static const size_t usual_sizes[] = {16, 32, 40, 48, 64, 72, 96, 128, 160, 256};
    const size_t stride = (size_t)sysconf(_SC_PAGESIZE) + LINE_BYTES;
    const double hit = core->load_latency.value;
    const double miss = load_cycles(probing, PAGES_BEYOND_TLB, stride) - hit;
    if (!(miss > 1))
        return;
    core->tlb_miss_latency = sl_measured_whole(miss);
    /* Two entries are left for the code's own data. */
    for (size_t i = 0; i < G_N_ELEMENTS(usual_sizes) &&
                       load_cycles(probing, usual_sizes[i] - 2, stride) < hit + miss / 4;
         i++)
        core->tlb_entries = sl_measured((double)usual_sizes[i]);
}

/* Well beyond the level before, and well inside this one. */
static void probe_level(sl_probing *probing, size_t inner, size_t size, sl_parameter *latency,
                        sl_parameter *line_interval) {
    const size_t bytes = MIN(4 * inner, size / 2) / SL_BLOCK_BYTES * SL_BLOCK_BYTES;
    if (inner == 0 || bytes < 2 * inner)
        return;
    *latency = sl_measured_whole(load_cycles(probing, bytes / LINE_BYTES, LINE_BYTES));
    *line_interval = sl_measured(line_cycles(probing, bytes));
}

void sl_probe_memory(sl_probing *probing, sl_cache_sizes caches, sl_core *core) {
    core->load_latency = sl_measured_whole(load_cycles(probing, 32, LINE_BYTES));
    probe_tlb(probing, core);
    probe_level(probing, caches.l1, caches.l2, &core->l2_latency, &core->l2_line_interval);
    probe_level(probing, caches.l2, caches.ll, &core->ll_latency, &core->ll_line_interval);
}
