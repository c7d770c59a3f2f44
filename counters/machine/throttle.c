#include "counters/machine/throttle.h"

#include "counters/machine/loops.h"
#include "counters/machine/width.h"
#include "system/order.h"

#include <stdbool.h>

#if defined(__x86_64__)

enum { READING_LAPS = 600, RUN_UP_LAPS = 50 * READING_LAPS, READINGS = 5 };
static const int64_t run_up_ns = 4000000;
/* Zen 3's first step down is 9%. */
static const double held_back = 1.05;

/* Scalar and vector work, at least as much of each as any search has: either can be held back. */
static void busy_laps(size_t laps) {
    static _Alignas(32) const char line[] = "Pack my box with five dozen liquor jugs";
    uint64_t sum = 0;
    __asm__ volatile(".p2align 6; 1: .rept 12; vpaddb (%2), %%ymm1, %%ymm0;"
                     "vpand %%ymm1, %%ymm0, %%ymm2; mov (%2), %1; add %2, %1;"
                     ".endr; dec %0; jnz 1b; vzeroupper"
                     : "+r"(laps), "+&r"(sum)
                     : "r"(line)
                     : "cc", "xmm0", "xmm2");
}

static sl_busy_reading read_once(void) {
    const sl_width_reading core = sl_read_width();
    busy_laps(2);
    const int64_t start = sl_clock_ns();
    busy_laps(READING_LAPS);
    return (sl_busy_reading){(double)(sl_clock_ns() - start) / core.cycle_ns / (double)READING_LAPS,
                             core.width};
}

static sl_busy_reading read_median(void) {
    double laps[READINGS], widths[READINGS];
    for (size_t i = 0; i < READINGS; i++) {
        const sl_busy_reading reading = read_once();
        laps[i] = reading.lap_cycles;
        widths[i] = reading.width;
    }
    sl_sort_numbers(laps, READINGS);
    sl_sort_numbers(widths, READINGS);
    return (sl_busy_reading){laps[READINGS / 2], widths[READINGS / 2]};
}

static bool is_narrower(sl_busy_reading reading, sl_busy_reading other) {
    return reading.width < SL_ALONE_SHARE_OF_WIDTH * other.width;
}

/* A shared core slows the loop too, and no run-up helps. But if the core was shared when the loop's
 * full speed was read, that must be read again. */
static bool needs_run_up(sl_busy_reading now, sl_busy_reading free) {
    return is_narrower(free, now) ||
           (!is_narrower(now, free) && now.lap_cycles > held_back * free.lap_cycles);
}

void sl_lift_throttle(sl_throttle *throttle) {
    /* On some Intel cores the loop itself would lower the clock. */
    if (!__builtin_cpu_is("amd") || !__builtin_cpu_supports("avx2") ||
        !needs_run_up(read_once(), throttle->free))
        return;
    const int64_t start = sl_clock_ns();
    throttle->started_ns = throttle->started_ns ? throttle->started_ns : start;
    /* However erratic the readings are, run-ups take about half the time at most. */
    if (2 * throttle->spent_ns > start - throttle->started_ns + 2 * run_up_ns)
        return;
    for (sl_busy_reading now; needs_run_up(now = read_median(), throttle->free);) {
        if (sl_clock_ns() - start > run_up_ns) {
            throttle->free = now;
            break;
        }
        busy_laps(RUN_UP_LAPS);
    }
    throttle->spent_ns += sl_clock_ns() - start;
}

#else

void sl_lift_throttle(sl_throttle *throttle) {
    (void)throttle;
}

#endif
