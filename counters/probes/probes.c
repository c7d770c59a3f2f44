#include "counters/probes/probes.h"

#include "counters/machine/loops.h"
#include "system/random.h"

#include <sys/mman.h>

static void spin(uint64_t steps) {
#if defined(__x86_64__)
    __asm__ volatile("1: dec %0\n jnz 1b" : "+r"(steps) : : "cc");
#elif defined(__aarch64__)
    __asm__ volatile("1: subs %0, %0, #1\n b.ne 1b" : "+r"(steps) : : "cc");
#else
    do
        __asm__ volatile("" : "+r"(steps));
    while (--steps);
#endif
}

static void flip_coins(sl_probe *probe) {
    sl_random random = {probe->coins};
    for (uint64_t step = probe->steps; step > 0; step--)
        if (sl_random_next(&random) >> 63)
            __asm__ volatile("nop"); /* keeps it a branch */
    probe->coins = random.state;
}

static void chase(sl_probe *probe, uint64_t steps) {
    void *at = probe->at;
    while (steps--)
        at = *(void **)at;
    probe->at = at;
}

static void **line_of(const sl_probe *probe, size_t line) {
    return (void **)((char *)probe->ring + line * probe->stride);
}

/* Sattolo's shuffle makes one cycle, so a line comes back only after all the others. */
static void link_ring(sl_probe *probe) {
    const size_t lines = probe->lines;
    sl_random random = {1};
    for (size_t line = 0; line < lines; line++)
        *line_of(probe, line) = line_of(probe, line);
    for (size_t line = lines - 1; line > 0; line--) {
        void **other = line_of(probe, sl_random_below(&random, line));
        void *const next = *other;
        *other = *line_of(probe, line);
        *line_of(probe, line) = next;
    }
    probe->at = probe->ring;
}

bool sl_probe_init(sl_probe *probe) {
    if (probe->kind != SL_PROBE_CHASE)
        return true;
    const size_t bytes = probe->lines * probe->stride;
    void *ring = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (ring == MAP_FAILED)
        return false;
    /* A flushed ring is there to miss everything, the TLB too. */
    madvise(ring, bytes, probe->flushed ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
    probe->ring = ring;
    link_ring(probe);
    return true;
}

void sl_probe_clear(sl_probe *probe) {
    if (probe->ring)
        munmap(probe->ring, probe->lines * probe->stride);
    probe->ring = NULL;
}

static void warm(void *context) {
    sl_probe *probe = context;
    if (probe->ring && !probe->flushed)
        chase(probe, probe->lines);
}

static void flush(void *context, size_t piece) {
    (void)piece;
    const sl_probe *probe = context;
    for (size_t line = 0; line < probe->lines; line++)
        sl_flush((uintptr_t)line_of(probe, line), 1);
    sl_await_flushes();
}

static void run(void *context, size_t first, size_t count) {
    (void)first;
    sl_probe *probe = context;
    while (count--) {
        if (probe->kind == SL_PROBE_LOOP)
            spin(probe->steps);
        else if (probe->kind == SL_PROBE_COINS)
            flip_coins(probe);
        else
            chase(probe, probe->steps);
    }
}

sl_work sl_probe_work(sl_probe *probe) {
    return (sl_work){.pieces = 1,
                     .sets = 1,
                     .warm = warm,
                     .settle = probe->flushed ? flush : NULL,
                     .run = run,
                     .context = probe};
}
